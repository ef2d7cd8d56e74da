#include <algorithm>

#include "app/settings.hpp"
#include "options/bundled.hpp"
#include "problem/exact.hpp"
#include "problem/formula.hpp"
#include "problem/riemann.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using Names = std::vector<std::string>;

Names with_prefix(const std::string& prefix, Names names) {
  for (std::string& name : names) name.insert(0, prefix);
  return names;
}

Layer top_layer(const Options& options, const Names& names) {
  Layer top = Layer::none;
  for (const std::string& name : names) top = std::max(top, options.layer(name));
  return top;
}

std::shared_ptr<const Model> read_model(Options& options, const Models& models) {
  if (!options.has("equation")) {
    refuse("nothing to solve: give -problem NAME, or -equation with initial data; -help lists both");
  }
  const auto& model = models[options.choice_as<std::size_t>("equation")];
  for (const Parameter& parameter : model->parameters()) {
    *parameter.value =
        options.number_above(concat(model->description().name, "_", parameter.name), parameter.above);
  }
  model->prepare();
  return model;
}

Boundary read_boundary(Options& options, const std::string& side, const Description& equation, Boundary usual) {
  const std::string name =
      options.has(side) && options.layer(side) >= options.layer("boundary") ? side : "boundary";
  const Boundary kind = options.has(name) ? options.choice_as<Boundary>(name) : usual;
  if (kind == Boundary::wall && equation.wall_signs.empty()) {
    options.reject(name, equation.name + " has no reflection, so it cannot have a wall");
  }
  options.resolve(side, std::array{"periodic", "outflow", "wall", "fixed"}[static_cast<int>(kind)]);
  return kind;
}

Domain read_domain(Options& options, const Description& equation, bool riemann) {
  const auto ends = options.numbers("domain");
  if (ends.size() != 2 || ends[0] >= ends[1] || !std::isfinite(ends[1] - ends[0])) {
    options.reject("domain", "expected two numbers A,B with A < B");
  }
  const Boundary usual = riemann ? Boundary::outflow : Boundary::periodic;
  const Domain domain{ends[0], ends[1], read_boundary(options, "boundary_left", equation, usual),
                      read_boundary(options, "boundary_right", equation, usual)};
  options.forget("boundary");
  if ((domain.left == Boundary::periodic) != (domain.right == Boundary::periodic)) {
    refuse("-boundary_left ", options.resolved().at("boundary_left"), " contradicts -boundary_right ",
           options.resolved().at("boundary_right"), ": either both ends are periodic or neither is");
  }
  return domain;
}

Point read_state(Options& options, const std::string& name, const Model& model) {
  const Names& variables = model.description().primitive_names;
  if (!options.has(name)) refuse("a Riemann problem needs -", name, " ", joined(variables, ","));
  const auto values = options.numbers(name);
  if (values.size() != variables.size()) {
    options.reject(name, concat(model.description().name, " needs the state as ", joined(variables, ",")));
  }
  Point primitive{};
  std::copy(values.begin(), values.end(), primitive.begin());
  const Point q = model.to_conserved(primitive);
  if (const std::string defect = model.defect(q); !defect.empty()) options.reject(name, defect);
  return q;
}

void read_riemann(Options& options, Problem& problem) {
  const Point left = read_state(options, "riemann_left", *problem.model);
  const Point right = read_state(options, "riemann_right", *problem.model);
  const Domain& domain = problem.domain;
  const double jump = options.has("riemann_x") ? options.number("riemann_x") : domain.place(1, 2);
  if (jump <= domain.lower || jump >= domain.upper) {
    options.reject("riemann_x", concat("it lies outside -domain ", domain.lower, ",", domain.upper));
  }
  options.resolve("riemann_x", exact_text(jump));
  // A point on the jump takes the mean, so that a symmetric problem is so on an odd number of cells too.
  const double rounding = 4e-16 * std::max(abs(domain.lower), abs(domain.upper));
  problem.initial = [=](double x) {
    return abs(x - jump) <= rounding ? 0.5 * (left + right) : x < jump ? left : right;
  };
  problem.initial_source = "-riemann_left, -riemann_right";
  problem.exact = solve_steps(problem.model, domain, {{jump}, {left, right}});
}

/// Formulas for a state: of all the primitive variables, or of conserved ones.
struct Formulas {
  std::shared_ptr<const Model> model;
  bool conserved = false;
  Names options;
  std::vector<std::optional<Formula>> of_variable;

  Formulas(Options& given, const std::string& prefix, std::shared_ptr<const Model> equation)
      : model(std::move(equation)) {
    const Names primitives = with_prefix(prefix, model->description().primitive_names);
    const Names conserveds = with_prefix(prefix, model->description().conserved_names);
    const auto own_of = [&](const Names& names, const Names& others) {
      Names own;
      std::copy_if(names.begin(), names.end(), std::back_inserter(own),
                   [&](const auto& name) { return std::count(others.begin(), others.end(), name) == 0; });
      return top_layer(given, own);
    };
    const Layer as_primitive = own_of(primitives, conserveds);
    const Layer as_conserved = own_of(conserveds, primitives);
    if (as_primitive != Layer::none && as_primitive == as_conserved) {
      refuse("primitive and conserved variables are mixed: give -", joined(primitives, ", -"), ", or else -",
             joined(conserveds, ", -"));
    }
    conserved = as_conserved > as_primitive || (as_primitive == Layer::none && prefix == "exact_");
    options = conserved ? conserveds : primitives;
    for (const std::string& name : options) {
      of_variable.push_back(given.has(name)
                                ? std::optional(Formula(given.text(name), given.label(name), prefix == "exact_"))
                                : std::nullopt);
    }
  }

  void require_all() const {
    for (std::size_t v = 0; v < options.size(); ++v) {
      if (!of_variable[v]) {
        refuse("-", options[v], " is missing: ", model->description().name, " needs -", joined(options, ", -"));
      }
    }
  }

  Point operator()(double x, double t = 0.0) const {
    Point values{};
    for (std::size_t v = 0; v < options.size(); ++v) values[v] = of_variable[v] ? (*of_variable[v])(x, t) : 0.0;
    return conserved ? values : model->to_conserved(values);
  }
};

Layer formula_layer(const Options& options, const std::string& prefix, const Description& equation) {
  return std::max(top_layer(options, with_prefix(prefix, equation.primitive_names)),
                  top_layer(options, with_prefix(prefix, equation.conserved_names)));
}

/// Lets a formula override one variable of an earlier Riemann problem, by restating the others as formulas.
void restate_riemann(Options& options, const Problem& problem) {
  const Point left = problem.model->to_primitive(read_state(options, "riemann_left", *problem.model));
  const Point right = problem.model->to_primitive(read_state(options, "riemann_right", *problem.model));
  const double jump = options.has("riemann_x") ? options.number("riemann_x") : problem.domain.place(1, 2);
  for (int v = 0; v < problem.model->variables(); ++v) {
    const std::string formula =
        concat("x < ", exact_text(jump), " ? ", exact_text(left[v]), " : ", exact_text(right[v]));
    options.add({{"initial_" + problem.model->description().primitive_names[v], formula, ""}}, Layer::problem);
  }
  for (const char* name : {"riemann_left", "riemann_right", "riemann_x"}) options.forget(name);
}

}  // namespace

void add_bundled_problem(Options& options, const Catalogue& catalogue) {
  if (!options.has("problem")) return;
  const std::string name = options.choice("problem");
  options.add(parse_options_file(bundled_text(name), "-problem " + name, catalogue), Layer::problem);
}

Problem read_problem(Options& options, const Models& models) {
  Problem problem;
  problem.model = read_model(options, models);
  const Description& equation = problem.model->description();
  problem.name = options.has("problem") ? options.choice("problem") : equation.name;

  const Layer riemann = top_layer(options, {"riemann_left", "riemann_right"});
  const Layer formulas = formula_layer(options, "initial_", equation);
  if (riemann == Layer::none && formulas == Layer::none) {
    refuse(equation.name, " needs initial data: -initial_", joined(equation.primitive_names, ", -initial_"),
           ", or else -riemann_left and -riemann_right");
  }
  if (riemann == formulas) {
    refuse("-riemann_left and -riemann_right contradict the -initial_ formulas; give one or the other");
  }
  problem.domain = read_domain(options, equation, riemann > formulas);
  if (riemann > formulas) {
    read_riemann(options, problem);
  } else {
    if (riemann >= options.layer("equation")) restate_riemann(options, problem);
    const Formulas initial(options, "initial_", problem.model);
    initial.require_all();
    problem.initial = initial;
    problem.initial_source = "-" + joined(initial.options, ", -");
    problem.exact = recognise_solution(problem);
  }

  if (formula_layer(options, "exact_", equation) != Layer::none) {
    const Formulas exact(options, "exact_", problem.model);
    if (!exact.conserved) exact.require_all();
    // A self-similar solution cannot be evaluated at the start.
    const auto at = [exact, initial = problem.initial](double x, double t) {
      return t > 0.0 ? exact(x, t) : initial(x);
    };
    problem.exact = ExactSolution{at, {}};
    for (const auto& formula : exact.of_variable) problem.exact->known.push_back(formula.has_value());
    problem.exact->source = "-" + joined(exact.options, ", -");
  }
  return problem;
}

}  // namespace mdflux

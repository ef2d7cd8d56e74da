#include "settings/problem.hpp"

#include <algorithm>

#include "exact/exact.hpp"
#include "options/catalogue.hpp"
#include "settings/domain.hpp"
#include "settings/formulas.hpp"
#include "settings/no_slip.hpp"
#include "settings/solid.hpp"
#include "settings/tables.hpp"
#include "setup/lookups.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using Names = std::vector<std::string>;

const Option riemann_left{"riemann_left", "LIST", "", "the primitive state left of a jump", Role::defining};
const Option riemann_right{"riemann_right", "LIST", "", "the primitive state right of it", Role::defining};
const Option riemann_x{"riemann_x", "NUMBER", "", "the place of the jump; by default the middle", Role::defining};
const Option initial_family{"initial_VAR", "FORMULA", "", "a variable at the start, as a formula in x, y, z",
                            Role::defining};
const Option exact_family{"exact_VAR", "FORMULA", "",
                          "a variable of the exact solution, as a formula in x, y, z and t"};

/// A formula for a variable that only more axes would bring must not be dropped with a mere warning.
void check_variables_exist(const Options& options, const Description& equation, const Description& larger) {
  std::vector<Option> families = forcing_options();
  families.insert(families.end(), {initial_family, exact_family});
  for (const std::string& name : variable_names(larger)) {
    if (std::ranges::count(variable_names(equation), name) > 0) continue;
    for (const Option& family : families) {
      if (options.layer(family.member(name)) < Layer::user) continue;
      options.reject(family.member(name), concat(equation.name, " has no ", name, " in ", equation.dimensions,
                                                 "D; give -domain ", 2 * larger.dimensions, " numbers"));
    }
  }
}

/// Reads one state of a Riemann problem. It may leave out all passengers, and then the components along y and z
/// too. What it leaves out is zero.
Point read_state(Options& options, const Option& side, const Model& model) {
  const Description& equation = model.description();
  std::array<std::vector<int>, 3> forms;  // The shortest comes first.
  for (int v = 0; v < model.variables(); ++v) {
    const bool is_own = v < equation.own_variables();
    const std::array is_in{is_own && (equation.auxiliary || !equation.is_transverse(v)), is_own, true};
    for (std::size_t k = 0; k < forms.size(); ++k) {
      if (is_in[k] && v != equation.auxiliary) forms[k].push_back(v);
    }
  }
  Names variables;
  for (const int v : forms[0]) variables.push_back(equation.primitive_names[v]);
  if (!options.has(side)) refuse("a Riemann problem needs -", side.name, " ", joined(variables, ","));
  const auto values = options.numbers(side);
  const auto* form = std::ranges::find(forms, values.size(), &std::vector<int>::size);
  if (form == forms.end())
    options.reject(side, concat(equation.name, " needs the state as ", joined(variables, ",")));
  Point primitive{};
  for (std::size_t k = 0; k < values.size(); ++k) primitive[(*form)[k]] = values[k];
  const Point q = model.to_conserved(primitive);
  if (const std::string defect = model.defect(q); !defect.empty() && equation.coefficients.empty())
    options.reject(side, defect);
  return q;
}

/// mdflux recognises exact solutions only where there are no sources, coefficients, diffusion, solids, or given or
/// mixed sides.
bool may_have_known_solution(const Problem& problem) {
  const auto is_mixed = [](const Interval& axis) { return axis.has_side(Boundary::mixed); };
  return !problem.is_driven() && !problem.coefficients && !problem.diffuses() && !problem.solid &&
         std::ranges::none_of(problem.domain.axes, is_mixed);
}

Names needed_names(const Description& equation) {
  return {equation.primitive_names.begin(), equation.primitive_names.end() - equation.optional};
}

bool is_planar(const StateFormula& state) { return !state.formula().uses("y") && !state.formula().uses("z"); }

void read_riemann(Options& options, Problem& problem) {
  const Point left = read_state(options, riemann_left, *problem.model);
  const Point right = read_state(options, riemann_right, *problem.model);
  const Interval& domain = problem.domain.axes[0];
  const double jump = options.has(riemann_x) ? options.number(riemann_x) : domain.place(1, 2);
  if (jump <= domain.lower || jump >= domain.upper) {
    options.reject(riemann_x, concat("it lies outside -domain ", domain.lower, ",", domain.upper));
  }
  options.resolve(riemann_x, exact_text(jump));
  // A point on the jump takes the mean, so that a symmetric problem is so on an odd number of cells too.
  const double rounding = 4e-16 * domain.magnitude();
  problem.initial = [=, coefficients = problem.coefficients](const Place& place) {
    const double x = place[0];
    const Point q = abs(x - jump) <= rounding ? 0.5 * (left + right) : x < jump ? left : right;
    return coefficients ? q + coefficients(place) : q;
  };
  problem.initial_source = "-riemann_left, -riemann_right";
  if (may_have_known_solution(problem))
    problem.exact =
        on_whole_domain(problem, solve_riemann_problems(problem.model, domain, {{jump}, {left, right}}));
}

/// Lets formulas give the passengers of a Riemann problem.
void add_passengers(Options& options, const PerAxis& cell_size, Problem& problem) {
  if (layer_of_passengers(options, initial_family, problem.model->description()) == Layer::none) return;
  const StateFormula passengers(options, initial_family, problem, cell_size, StateFormula::Variables::passengers);
  problem.initial = [=, own = problem.initial](const Place& place) { return passengers.over(own(place), place); };
  problem.initial_formula = passengers.formula();
  problem.initial_source += ", " + passengers.source();
  if (problem.exact) problem.exact = recognise_solution(with_nan_in_gaps(problem), is_planar(passengers));
}

/// Lets a formula override one variable of an earlier Riemann problem, by restating the others as formulas.
void restate_riemann(Options& options, const Problem& problem) {
  const Point left = problem.model->to_primitive(read_state(options, riemann_left, *problem.model));
  const Point right = problem.model->to_primitive(read_state(options, riemann_right, *problem.model));
  const double jump = options.has(riemann_x) ? options.number(riemann_x) : problem.domain.axes[0].place(1, 2);
  for (int v = 0; v < problem.model->variables(); ++v) {
    const Description& equation = problem.model->description();
    const Option member = initial_family.member(equation.primitive_names[v]);
    const bool is_given = options.has(member) || options.has(initial_family.member(equation.conserved_names[v]));
    if (v >= equation.own_variables() && is_given) continue;
    const std::string formula =
        concat("x < ", exact_text(jump), " ? ", exact_text(left[v]), " : ", exact_text(right[v]));
    options.add({{member.name, formula, ""}}, Layer::problem);
  }
  for (const Option& option : {riemann_left, riemann_right, riemann_x}) options.forget(option);
}

void read_initial_formulas(Options& options, const PerAxis& cell_size, Problem& problem) {
  const StateFormula initial(options, initial_family, problem, cell_size, StateFormula::Variables::primitive);
  initial.require_all();
  problem.initial = [=](const Place& place) { return initial(place, 0.0); };
  problem.initial_formula = initial.formula();
  problem.initial_source = initial.source();
  if (!may_have_known_solution(problem)) return;
  problem.exact = recognise_solution(with_nan_in_gaps(problem), is_planar(initial));
}

ExactSolution read_exact_formulas(Options& options, const PerAxis& cell_size, const Problem& problem) {
  const StateFormula exact(options, exact_family, problem, cell_size, StateFormula::Variables::conserved);
  const bool is_primitive = exact.variables() == StateFormula::Variables::primitive;
  if (is_primitive) exact.require_all();
  // A self-similar solution cannot be evaluated at the start.
  const auto at = [=, initial = problem.initial](const Place& place, double t) {
    return t > 0.0 ? exact(place, t) : initial(place);
  };
  std::vector formulas{exact.formula()};
  if (problem.coefficient_formula) formulas.push_back(*problem.coefficient_formula);
  std::vector<bool> known = exact.given();
  if (is_primitive) std::fill_n(known.begin(), problem.model->description().own_variables(), true);
  return {.at = at, .known = known, .source = exact.source(), .is_tabulated = !lookups_in(formulas).empty()};
}

/// Whether the user has changed anything on which a bundled problem's exact formulas rest.
bool differs_from_bundled(const Options& options, const Model& model, const Lets& lets) {
  const Description& equation = model.description();
  std::vector<Option> premises = domain_options();
  premises.insert(premises.end(), {riemann_left, riemann_right, equation_option({})});
  std::ranges::copy(options_of(equation), std::back_inserter(premises));
  for (const Option& family : forcing_options()) {
    for (const std::string& name : variable_names(equation)) premises.push_back(family.member(name));
  }
  std::ranges::copy(wall_temperature_options(), std::back_inserter(premises));
  std::ranges::copy(solid_options(), std::back_inserter(premises));
  for (const auto& [name, text] : lets) premises.push_back(let_option.member(name));
  return std::max(options.top_layer(premises), layer_of_state(options, initial_family, equation)) > Layer::problem;
}

}  // namespace

Option problem_option() {
  return {"problem", joined(bundled_names(), "|"), "", "a bundled problem; every other option overrides it",
          Role::defining};
}

std::vector<Option> problem_options(const Models& models) {
  std::vector<Option> all{problem_option()};
  std::ranges::copy(equation_options(models), std::back_inserter(all));
  all.insert(all.end(),
             {riemann_left, riemann_right, riemann_x, initial_family, exact_family, let_option, table_option});
  return all;
}

Problem read_problem(Options& options, const Models& models, std::shared_ptr<const Model> chosen) {
  Problem problem;
  problem.model = std::move(chosen);
  const Description& equation = problem.model->description();
  for (const auto& model : models) {
    const Description& other = model->description();
    if (other.name == equation.name && other.dimensions > equation.dimensions)
      check_variables_exist(options, equation, other);
  }
  problem.name = options.has(problem_option()) ? options.choice(problem_option()) : equation.name;

  const Layer riemann = options.top_layer({riemann_left, riemann_right});
  const Layer formulas = layer_of_state(options, initial_family, equation);
  if (riemann == Layer::none && formulas == Layer::none) {
    refuse(equation.name, " needs initial data: -initial_", joined(needed_names(equation), ", -initial_"),
           ", or else -riemann_left and -riemann_right");
  }
  if (riemann == formulas) {
    refuse("-riemann_left and -riemann_right contradict the -initial_ formulas; give one or the other");
  }
  problem.domain = read_domain(options, equation, riemann > formulas ? Boundary::outflow : Boundary::periodic);
  if (riemann < formulas && riemann >= options.layer(equation_option(models))) restate_riemann(options, problem);
  return problem;
}

Problem with_data(Options& options, Problem problem, const Cell& cells, const Tables& tables) {
  const Description& equation = problem.model->description();
  problem.scope = read_scope(options, *problem.model, tables);
  const PerAxis cell_size = problem.domain.cell_size(cells);
  read_coefficients(options, cell_size, problem);
  read_stiff_factor(options, cell_size, problem);
  read_solid(options, cell_size, problem);
  problem.scope.has_time = true;
  read_forcing(options, cell_size, problem);
  problem.scope.has_time = false;
  const auto& [x, y, z] = problem.domain.axes;
  problem.scope.cells = {{x.lower, y.lower, z.lower}, cells};
  if (options.top_layer({riemann_left, riemann_right}) > layer_of_state(options, initial_family, equation)) {
    read_riemann(options, problem);
    add_passengers(options, cell_size, problem);
  } else {
    read_initial_formulas(options, cell_size, problem);
  }
  problem.scope.cells.reset();
  problem.scope.has_time = true;
  const Layer exact = std::max(layer_of_state(options, exact_family, equation),
                               layer_of_passengers(options, exact_family, equation));
  if (exact > Layer::problem ||
      (exact == Layer::problem && !differs_from_bundled(options, *problem.model, problem.scope.lets))) {
    problem.exact = read_exact_formulas(options, cell_size, problem);
  }
  return problem;
}

}  // namespace mdflux

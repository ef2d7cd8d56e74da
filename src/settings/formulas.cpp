#include "settings/formulas.hpp"

#include <algorithm>

#include "settings/tables.hpp"
#include "setup/physics.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using Names = std::vector<std::string>;
using Variables = StateFormula::Variables;

/// The members of a family for `names`, leaving out those in `except`.
std::vector<Option> members_of(const Option& family, const Names& names, const Names& except = {}) {
  std::vector<Option> members;
  for (const std::string& name : names) {
    if (std::ranges::count(except, name) == 0) members.push_back(family.member(name));
  }
  return members;
}

std::string listed(const std::vector<Option>& options) {
  Names names;
  for (const Option& option : options) names.emplace_back("-").append(option.name);
  return joined(names);
}

Names own_part(const Description& equation, const Names& names) {
  return {names.begin(), names.begin() + equation.own_variables()};
}

/// The option for each variable. Each passenger is in whichever form is given.
std::vector<Option> members_for(const Options& options, const Option& family, const Description& equation,
                                Variables variables) {
  std::vector<Option> members =
      members_of(family, variables == Variables::conserved ? equation.conserved_names : equation.primitive_names);
  if (variables == Variables::passengers)
    std::fill_n(members.begin(), equation.own_variables(), Option{"", "", "", "", family.role});
  for (int v = equation.own_variables(); v < std::ssize(members); ++v) {
    const Option primitive = family.member(equation.primitive_names[v]);
    const Option conserved = family.member(equation.conserved_names[v]);
    members[v] = options.replaces(conserved, primitive) ? conserved : primitive;
  }
  return members;
}

Variables variables_given(const Options& options, const Option& family, const Description& equation,
                          Variables usual) {
  if (usual == Variables::passengers) return usual;
  const Names primitive_names = own_part(equation, equation.primitive_names);
  const Names conserved_names = own_part(equation, equation.conserved_names);
  const Layer primitive = options.top_layer(members_of(family, primitive_names, conserved_names));
  const Layer conserved = options.top_layer(members_of(family, conserved_names, primitive_names));
  if (primitive != conserved) return primitive > conserved ? Variables::primitive : Variables::conserved;
  if (primitive != Layer::none) {
    refuse("primitive and conserved variables are mixed: give ", listed(members_of(family, primitive_names)),
           ", or else ", listed(members_of(family, conserved_names)));
  }
  return usual;
}

/// Whether a name is another with u, x or 1 advanced by some steps, as w is from u and Bz from Bx by two.
bool is_later_component(const std::string& name, const std::string& first, int steps) {
  const auto [own, other] = std::ranges::mismatch(name, first);
  return name.size() == first.size() && own != name.end() &&
         std::string_view("uUxX01").find(*other) != std::string_view::npos && *own == *other + steps &&
         std::equal(own + 1, name.end(), other + 1);
}

/// Any equation whose primitive variables have a velocity u, v, w gets its divergence and its vorticity.
Lets offered_by(const Model& model) {
  std::map<std::string, std::string> texts = physics_of(model)->formulas();
  const Description& equation = model.description();
  const int more_axes = equation.dimensions - 1;
  const std::array velocity{"u", "v", "w"};
  const auto is_primitive = [&](const char* name) {
    return std::ranges::count(equation.primitive_names, name) > 0;
  };
  if (std::all_of(velocity.begin(), velocity.begin() + equation.dimensions, is_primitive)) {
    texts["div_u"] = std::array{"ddx(u)", "ddx(u) + ddy(v)", "ddx(u) + ddy(v) + ddz(w)"}[more_axes];
    // The first draws an error, which says that there is no y axis.
    texts["vorticity"] =
        std::array{"-ddy(u)", "ddx(v) - ddy(u)",
                   "sqrt((ddy(w) - ddz(v))^2 + (ddz(u) - ddx(w))^2 + (ddx(v) - ddy(u))^2)"}[more_axes];
  }
  Lets offered;
  for (const auto& [name, text] : texts) offered[name] = {text, name};
  return offered;
}

}  // namespace

bool is_out_of_plane(const Description& equation, int variable) {
  return std::ranges::any_of(equation.vectors, [&](int first) {
    const auto is_named_in = [&](const Names& names) {
      return is_later_component(names[variable], names[first], variable - first);
    };
    return first < variable && variable < first + max_dimensions &&
           (is_named_in(equation.primitive_names) || is_named_in(equation.conserved_names));
  });
}

Names variable_names(const Description& equation) {
  Names names = equation.primitive_names;
  names.insert(names.end(), equation.conserved_names.begin(), equation.conserved_names.end());
  return names;
}

Formula::Scope read_scope(const Options& options, const Model& model, const Tables& tables) {
  const Description& equation = model.description();
  const Lets offered = offered_by(model);
  Lets lets;
  for (const std::string& name : options.names_in(let_option)) {
    const Option let = let_option.member(name);
    lets[name] = {options.peek(let), options.label(let)};
  }
  Names variables = variable_names(equation);
  for (const Coefficient& coefficient : equation.coefficients) variables.emplace_back(coefficient.name);
  for (const Derived& derived : equation.derived) variables.emplace_back(derived.name);
  check_lets(lets, variables, tables, offered);
  for (const Derived& derived : equation.derived) lets[derived.name] = {derived.formula, derived.name};
  return {.dimensions = equation.dimensions, .lets = lets, .tables = tables, .offered = offered};
}

Formula read_formula(Options& options, const std::vector<Option>& components, const Formula::Scope& scope) {
  std::vector<FormulaText> texts;
  texts.reserve(components.size());
  for (const Option& option : components) {
    texts.push_back({options.has(option) ? options.text(option) : "0", options.label(option)});
  }
  Formula formula(texts, scope);
  const auto read_if_used = [&](const Option& family, const std::string& name) {
    Option member = family.member(name);
    member.role = components.front().role;
    if (formula.uses(name)) options.text(member);
  };
  for (const auto& [name, text] : scope.lets) read_if_used(let_option, name);
  for (const auto& [name, table] : scope.tables) read_if_used(table_option, name);
  return formula;
}

std::function<double(const Place&)> read_map(Options& options, const Option& option, const PerAxis& cell_size,
                                             const Problem& problem, Sign sign) {
  Formula::Scope scope = problem.scope;
  scope.has_time = false;
  const Formula formula = read_formula(options, {option}, scope);
  const bool uses_coefficients =
      std::ranges::any_of(scope.variables, [&](const std::string& name) { return formula.uses(name); });
  return [=, coefficients = uses_coefficients ? problem.coefficients : nullptr, first = problem.model->variables(),
          dimensions = scope.dimensions, name = option.name](const Place& place) {
    const Point known = coefficients ? coefficients(place) : Point{};
    double value = 0.0;
    formula.evaluate({place, cell_size, 0.0, std::span(known).subspan(first)}, {&value, 1});
    if (std::isfinite(value) && (sign == Sign::any || value > 0.0 || (value == 0.0 && sign != Sign::positive)))
      return value;
    refuse("-", name, " is ",
           !std::isfinite(value) ? "not finite"
           : value < 0.0         ? "negative"
                                 : "zero",
           " at ", describe_place(place, dimensions));
  };
}

Layer layer_of_state(const Options& options, const Option& family, const Description& equation) {
  return std::max(options.top_layer(members_of(family, own_part(equation, equation.primitive_names))),
                  options.top_layer(members_of(family, own_part(equation, equation.conserved_names))));
}

Layer layer_of_passengers(const Options& options, const Option& family, const Description& equation) {
  return options.top_layer(members_for(options, family, equation, Variables::passengers));
}

StateFormula::StateFormula(Options& options, const Option& family, const Problem& problem, const PerAxis& cell_size,
                           Variables usual)
    : model_(problem.model),
      variables_(variables_given(options, family, model_->description(), usual)),
      members_(members_for(options, family, model_->description(), variables_)),
      formula_(read_formula(options, members_, problem.scope)),
      values_(with_coefficients(problem, formula_, cell_size)) {
  const Description& equation = model_->description();
  for (int v = 0; v < model_->variables(); ++v) {
    given_.push_back(options.has(members_[v]));
    is_primitive_.push_back(members_[v].name == family.member(equation.primitive_names[v]).name);
    if (v >= equation.own_variables() && given_[v] && is_primitive_[v] && !given_[0] &&
        usual == Variables::conserved)
      options.reject(members_[v], concat("it needs -", members_[0].name, " too"));
  }
}

Point StateFormula::operator()(const Place& place, double time) const {
  const Point values = values_(place, time);
  return with_passengers(variables_ == Variables::conserved ? values : model_->to_conserved(values), values);
}

Point StateFormula::over(const Point& q, const Place& place) const {
  return with_passengers(q, values_(place, 0.0));
}

Point StateFormula::with_passengers(Point q, const Point& values) const {
  for (int v = model_->description().own_variables(); v < model_->variables(); ++v) {
    if (given_[v]) q[v] = is_primitive_[v] ? q[0] * values[v] : values[v];
  }
  return q;
}

void StateFormula::require_all() const {
  const Description& equation = model_->description();
  for (int v = 0; v < model_->variables() - equation.optional; ++v) {
    if (!given_[v] && !equation.is_transverse(v) && !is_out_of_plane(equation, v))
      refuse("-", members_[v].name, " is missing: ", equation.name, " needs ", source());
  }
}

std::string StateFormula::source() const {
  std::vector<Option> named;
  const int needed = variables_ == Variables::passengers ? 0 : model_->variables() - model_->description().optional;
  for (int v = 0; v < model_->variables(); ++v) {
    if (v < needed || given_[v]) named.push_back(members_[v]);
  }
  return listed(named);
}

}  // namespace mdflux

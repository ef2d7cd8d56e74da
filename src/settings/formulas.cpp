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

Variables variables_given(const Options& options, const Option& family, const Description& equation,
                          Variables usual) {
  const Layer primitive = options.top_layer(members_of(family, equation.primitive_names, equation.conserved_names));
  const Layer conserved = options.top_layer(members_of(family, equation.conserved_names, equation.primitive_names));
  if (primitive != conserved) return primitive > conserved ? Variables::primitive : Variables::conserved;
  if (primitive != Layer::none) {
    refuse("primitive and conserved variables are mixed: give ",
           listed(members_of(family, equation.primitive_names)), ", or else ",
           listed(members_of(family, equation.conserved_names)));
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

/// A vector may have more components than the domain has axes. Only their names tell them from other variables.
bool is_out_of_plane(const Description& equation, int variable) {
  return std::ranges::any_of(equation.vectors, [&](int first) {
    const auto is_named_in = [&](const Names& names) {
      return is_later_component(names[variable], names[first], variable - first);
    };
    return first < variable && variable < first + max_dimensions &&
           (is_named_in(equation.primitive_names) || is_named_in(equation.conserved_names));
  });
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

Layer layer_of_state(const Options& options, const Option& family, const Description& equation) {
  return options.top_layer(members_of(family, variable_names(equation)));
}

StateFormula::StateFormula(Options& options, const Option& family, const Problem& problem, const PerAxis& cell_size,
                           Variables usual)
    : model_(problem.model),
      variables_(variables_given(options, family, model_->description(), usual)),
      members_(members_of(family, variables_ == Variables::conserved ? model_->description().conserved_names
                                                                     : model_->description().primitive_names)),
      formula_(read_formula(options, members_, problem.scope)),
      values_(with_coefficients(problem, formula_, cell_size)) {
  for (const Option& member : members_) given_.push_back(options.has(member));
}

Point StateFormula::operator()(const Place& place, double time) const {
  return variables_ == Variables::conserved ? values_(place, time) : model_->to_conserved(values_(place, time));
}

void StateFormula::require_all() const {
  const Description& equation = model_->description();
  for (int v = 0; v < std::ssize(members_); ++v) {
    if (!given_[v] && !equation.is_transverse(v) && !is_out_of_plane(equation, v))
      refuse("-", members_[v].name, " is missing: ", equation.name, " needs ", source());
  }
}

std::string StateFormula::source() const { return listed(members_); }

}  // namespace mdflux

#include "settings/domain.hpp"
#include "settings/formulas.hpp"
#include "settings/no_slip.hpp"
#include "settings/problem.hpp"
#include "setup/physics.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

const Option source_family{"source_VAR", "FORMULA", "", "added to the time derivative of a conserved variable",
                           Role::driving};
const Option all_given{"boundary_VAR", "FORMULA", "", "a variable beyond every given side, in x, y, z and t",
                       Role::defining};

Option given_family(int axis, int side) {
  return {side_option(axis, side).name + "_VAR", "FORMULA", "",
          "the same for this side alone, or the velocity of a no_slip side", Role::defining};
}

void read_source(Options& options, Problem& problem) {
  const Description& equation = problem.model->description();
  std::vector<Option> members;
  for (std::size_t v = 0; v < equation.conserved_names.size(); ++v) {
    members.push_back(source_family.member(equation.conserved_names[v]));
    const Option primitive = source_family.member(equation.primitive_names[v]);
    if (options.has(primitive) && std::ranges::count(equation.conserved_names, equation.primitive_names[v]) == 0) {
      options.reject(primitive,
                     "a source belongs to a conserved variable: one of " + joined(equation.conserved_names));
    }
  }
  if (options.top_layer(members) == Layer::none) return;
  Formula::Scope scope = problem.scope;
  scope.variables = Quantities(problem).names();
  const Formula formula = read_formula(options, members, scope);
  for (std::size_t v = 0; v < members.size(); ++v) {
    if (!formula.is_zero(v)) problem.source = formula;
  }
  problem.forcing_formulas.push_back(formula);
}

/// The option that gives a side one variable, in either form. The side's own comes before that of all sides,
/// unless it is only a bundled problem's and the other is the user's.
std::pair<GivenState::Entry, Option> option_for(const Options& options, const Description& equation, int variable,
                                                const Option& own) {
  const auto layer = [&](const Option& family) {
    return options.top_layer(
        {family.member(equation.primitive_names[variable]), family.member(equation.conserved_names[variable])});
  };
  const bool is_overridden = layer(own) == Layer::problem && layer(all_given) > Layer::problem;
  for (const Option& family : {is_overridden ? all_given : own, all_given}) {
    const Option primitive = family.member(equation.primitive_names[variable]);
    const Option conserved = family.member(equation.conserved_names[variable]);
    if (primitive.name != conserved.name && options.replaces(conserved, primitive))
      return {GivenState::Entry::conserved, conserved};
    if (options.has(primitive)) return {GivenState::Entry::primitive, primitive};
  }
  return {GivenState::Entry::open, own.member(equation.primitive_names[variable])};
}

/// The option for a side's total flow, if that is given. A variable with the same name comes first.
std::optional<Option> given_total_flow(const Options& options, const Problem& problem, int axis, int side) {
  std::optional<Option> total = physics_of(*problem.model)->total_flow_option(axis, side);
  for (const std::string& name : variable_names(problem.model->description())) {
    if (total && total->name == given_family(axis, side).member(name).name) return std::nullopt;
  }
  return total && options.has(*total) ? total : std::nullopt;
}

/// The total decides the momentum across the side, and leaves the first variable open.
std::pair<GivenState::Entry, Option> beside_total_flow(Options& options, const Problem& problem,
                                                       const Option& total, int axis, int variable,
                                                       const std::pair<GivenState::Entry, Option>& usual) {
  const bool is_across = variable == problem.model->description().vectors[0] + axis;
  if (variable > 0 && !is_across) return usual;
  const auto& [entry, option] = usual;
  const bool is_own = option.name.starts_with(total.prefix());
  if (entry != GivenState::Entry::open && is_own && options.layer(option) >= options.layer(total))
    options.reject(total, concat("it contradicts -", option.name, "; give one of them"));
  if (!is_across) return {GivenState::Entry::open, {"", "", "", "", total.role}};
  const Formula formula = read_formula(options, {total}, problem.scope);
  const auto uses = [&](const std::string& name) { return formula.uses(name); };
  if (std::ranges::any_of(axis_names, uses) || std::ranges::any_of(problem.scope.variables, uses))
    options.reject(total, "it is the total for the side, so it may depend on t alone");
  return {GivenState::Entry::conserved, total};
}

GivenState read_given(Options& options, Problem& problem, const PerAxis& cell_size, int axis, int side) {
  const Description& equation = problem.model->description();
  GivenState given;
  given.passengers = equation.passengers;
  std::vector<Option> members;
  std::vector<std::string> names;
  const std::optional<Option> total = given_total_flow(options, problem, axis, side);
  for (int v = 0; v < problem.model->variables(); ++v) {
    const auto usual = option_for(options, equation, v, given_family(axis, side));
    const auto [entry, option] = total ? beside_total_flow(options, problem, *total, axis, v, usual) : usual;
    given.entries.push_back(entry);
    members.push_back(option);
    if (v == equation.auxiliary) given.entries.back() = GivenState::Entry::primitive;
    if (entry != GivenState::Entry::open) names.push_back("-" + option.name);
  }
  if (names.empty()) {
    options.reject(side_option(axis, side), concat("a given side needs a formula, such as -", members[0].name,
                                                   " or -", all_given.member(equation.primitive_names[0]).name));
  }
  const Formula& formula = given.formula.emplace(read_formula(options, members, problem.scope));
  given.values = with_coefficients(problem, formula, cell_size);
  problem.forcing_formulas.push_back(formula);
  given.depends_on_time = formula.uses("t");
  given.source = joined(names);
  if (total) physics_of(*problem.model)->spread_total_flow(*problem.model, axis, side, given);
  return given;
}

/// Formulas for a side that is not given would be dropped, and the run would go on without its inflow.
void refuse_idle_formulas(const Options& options, const Problem& problem) {
  const Description& equation = problem.model->description();
  const auto refuse_members = [&](const Option& family, Layer of_the_kind, const std::string& why) {
    for (const std::string& name : variable_names(equation)) {
      const Layer layer = options.layer(family.member(name));
      if (layer > Layer::checkpoint && layer >= of_the_kind) options.reject(family.member(name), why);
    }
  };
  for (int axis = 0; axis < max_dimensions; ++axis) {
    for (int side = 0; side < 2; ++side) {
      const Option kind = side_option(axis, side);
      const std::optional<Option> total = given_total_flow(options, problem, axis, side);
      if (total && !problem.given[axis][side] && options.layer(*total) > Layer::checkpoint)
        options.reject(*total, concat("it needs -", kind.name, " given"));
      if (problem.given[axis][side] || problem.no_slip[axis][side]) continue;
      refuse_members(given_family(axis, side), options.top_layer({kind, all_sides_option()}),
                     axis < equation.dimensions
                         ? concat("it needs -", kind.name, " given, or no_slip for a velocity")
                         : concat("the domain has no ", axis_names[axis], " axis"));
    }
  }
  if (!problem.has_given_side())
    refuse_members(all_given, options.top_layer(domain_options()),
                   "no side is given; add -boundary given, or name a side");
}

}  // namespace

std::vector<Option> forcing_options() {
  std::vector<Option> all{source_family, all_given};
  for (int axis = 0; axis < max_dimensions; ++axis)
    all.insert(all.end(), {given_family(axis, 0), given_family(axis, 1)});
  return all;
}

std::vector<Option> total_flow_options(const Models& models) {
  std::vector<Option> all;
  for (const auto& model : models) {
    for (int side = 0; side < std::ssize(side_names); ++side) {
      const std::optional<Option> option = physics_of(*model)->total_flow_option(side / 2, side % 2);
      if (option && std::ranges::count(all, option->name, &Option::name) == 0) all.push_back(*option);
    }
  }
  return all;
}

void read_forcing(Options& options, const PerAxis& cell_size, Problem& problem) {
  read_source(options, problem);
  for (int axis = 0; axis < problem.domain.dimensions; ++axis) {
    for (int side = 0; side < 2; ++side) {
      const std::set<Boundary> present = read_kinds(options, cell_size, axis, side, problem);
      if (present.contains(Boundary::given))
        problem.given[axis][side] = read_given(options, problem, cell_size, axis, side);
      if (present.contains(Boundary::no_slip))
        read_no_slip(options, given_family(axis, side), cell_size, axis, side, problem);
    }
  }
  refuse_idle_formulas(options, problem);
  refuse_idle_temperatures(options, problem);
}

}  // namespace mdflux

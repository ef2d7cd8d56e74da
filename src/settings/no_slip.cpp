#include "settings/no_slip.hpp"

#include "settings/domain.hpp"
#include "settings/formulas.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

const Option all_temperatures{"boundary_T", "FORMULA", "",
                              "the temperature of every no_slip side; without one it is insulated", Role::defining};

Option temperature_option(int axis, int side) {
  return {side_option(axis, side).name + "_T", "FORMULA", "", "the same for this side alone", Role::defining};
}

/// An equation of the user's may call a variable T, and these options then belong to its given sides.
bool has_variable_t(const Description& equation) { return std::ranges::count(variable_names(equation), "T") > 0; }

/// Whether an option was meant for the sides as they are now, and not for those that a later layer has replaced.
bool is_meant(const Options& options, const Option& option, Layer of_the_kind) {
  return options.layer(option) > Layer::checkpoint && options.layer(option) >= of_the_kind;
}

/// The options for the wall's velocity along itself, each in its place. It refuses the family's other members.
void choose_velocities(const Options& options, const Option& own, int axis, int side, const Problem& problem,
                       const NoSlipWall& wall, std::vector<Option>& members) {
  const Description& equation = problem.model->description();
  const Layer of_the_kind = options.top_layer({side_option(axis, side), all_sides_option()});
  std::vector<std::string> names;
  for (const int v : wall.velocities) {
    members[v] = own.member(equation.primitive_names[v]);
    names.push_back("-" + members[v].name);
  }
  if (wall.variables->energy()) names.push_back("-" + temperature_option(axis, side).name);
  for (const std::string& name : variable_names(equation)) {
    const Option member = own.member(name);
    if (is_meant(options, member, of_the_kind) && std::ranges::count(names, "-" + member.name) == 0) {
      options.reject(member, concat("a no_slip side moves only along itself, and takes ",
                                    names.empty() ? "no formulas here" : "only " + joined(names)));
    }
  }
}

}  // namespace

std::vector<Option> wall_temperature_options() {
  std::vector<Option> all{all_temperatures};
  for (int axis = 0; axis < max_dimensions; ++axis)
    all.insert(all.end(), {temperature_option(axis, 0), temperature_option(axis, 1)});
  return all;
}

std::vector<int> velocity_to_hold(const Problem& problem, const std::string& option, const std::string& other) {
  const Description& equation = problem.model->description();
  if (equation.vectors.empty())
    refuse("-", option, " no_slip: ", equation.name,
           " has no velocity among its `vectors` for such a side to hold");
  if (equation.diffusivities.empty())
    refuse("-", option, " no_slip needs a viscosity, which ", equation.name, " does not have; use ", other);
  if (!problem.diffusivities || problem.diffusivities->is_zero(0)) {
    refuse("-", option, " no_slip needs a viscosity: give -", equation.option_of(equation.diffusivities[0]),
           ", or use ", other, ", along which the flow slips");
  }
  std::vector<int> places;
  for (int along = 0, v = equation.vectors[0]; along < max_dimensions && v < equation.own_variables();
       ++along, ++v) {
    if (along < equation.dimensions || is_out_of_plane(equation, v)) places.push_back(v);
  }
  return places;
}

void read_no_slip(Options& options, const Option& own, const PerAxis& cell_size, int axis, int side,
                  Problem& problem) {
  NoSlipWall& wall = problem.no_slip[axis][side].emplace(NoSlipWall{
      wall_variables_of(problem.model), velocity_to_hold(problem, side_option(axis, side).name, "wall")});
  wall.velocities.erase(wall.velocities.begin() + axis);
  std::vector<Option> members(problem.model->variables(), Option{"", "", "", "", Role::defining});
  if (!problem.given[axis][side]) choose_velocities(options, own, axis, side, problem, wall, members);
  if (const std::optional<int> energy = wall.variables->energy()) {
    const Option of_side = temperature_option(axis, side);
    const bool is_overridden =
        options.layer(of_side) == Layer::problem && options.layer(all_temperatures) > Layer::problem;
    members[*energy] = options.has(of_side) && !is_overridden ? of_side : all_temperatures;
    if (options.has(members[*energy])) wall.temperature = energy;
  }
  std::vector<std::string> names;
  for (const Option& member : members) {
    if (options.has(member)) names.push_back("-" + member.name);
  }
  if (names.empty()) return;
  wall.source = joined(names);
  wall.formula = read_formula(options, members, problem.scope);
  wall.values = with_coefficients(problem, *wall.formula, cell_size);
  problem.forcing_formulas.push_back(*wall.formula);
}

void refuse_idle_temperatures(const Options& options, const Problem& problem) {
  if (has_variable_t(problem.model->description())) return;
  bool is_any_held = false;
  for (int axis = 0; axis < max_dimensions; ++axis) {
    for (int side = 0; side < 2; ++side) {
      const std::optional<NoSlipWall>& wall = problem.no_slip[axis][side];
      const Option kind = side_option(axis, side);
      const Option option = temperature_option(axis, side);
      is_any_held |= wall && wall->temperature;
      if ((wall && wall->temperature) || !is_meant(options, option, options.top_layer({kind, all_sides_option()})))
        continue;
      check_axis_exists(options, option, axis, problem.domain.dimensions);
      options.reject(option, wall ? concat(problem.model->description().name, " has no temperature")
                                  : concat("it needs -", kind.name, " no_slip"));
    }
  }
  if (!is_any_held && is_meant(options, all_temperatures, options.top_layer(domain_options())))
    options.reject(all_temperatures, "only a no_slip side of an equation with a temperature takes it");
}

}  // namespace mdflux

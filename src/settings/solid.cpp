#include "settings/solid.hpp"

#include "settings/equation.hpp"
#include "settings/formulas.hpp"
#include "settings/no_slip.hpp"
#include "setup/physics.hpp"
#include "support/error.hpp"

namespace mdflux {
namespace {

const Option solid_level{"solid", "FORMULA", "", "cells are solid where this formula in x, y, z is negative",
                         Role::defining};
const Option solid_wall{"solid_wall", "slip|no_slip", "", "its surface; by default no_slip if there is viscosity",
                        Role::defining};
const Option solid_temperature{"solid_T", "FORMULA", "",
                               "the temperature of a no_slip surface; without one it is insulated", Role::defining};

void check_equation_has_solids(const Options& options, const Problem& problem) {
  const Description& equation = problem.model->description();
  if (equation.dimensions == 1) options.reject(solid_level, "a solid needs two or three dimensions; use a wall");
  if (equation.wall_signs[0].empty())
    options.reject(solid_level, equation.name + " has no reflection, so it cannot have a solid");
  if (physics_of(*problem.model)->surfaces() == Surfaces::none)
    options.reject(solid_level, equation.name + " cannot have a solid, since its fields would go on inside one");
}

}  // namespace

std::vector<Option> solid_options() { return {solid_level, solid_wall, solid_temperature}; }

void read_solid(Options& options, const PerAxis& cell_size, Problem& problem) {
  const Description& equation = problem.model->description();
  if (std::ranges::any_of(solid_options(), [&](const Option& one) { return has_option(equation, one); })) return;
  if (!options.has(solid_level)) {
    for (const Option& option : {solid_wall, solid_temperature}) {
      if (options.has(option)) options.reject(option, "it needs -solid");
    }
    return;
  }
  check_equation_has_solids(options, problem);
  Solid solid{read_map(options, solid_level, cell_size, problem)};
  if (problem.solid && problem.solid->outline) {
    solid.outline = problem.solid->outline;
    solid.level = [own = solid.level, of_site = solid.outline](const Place& place) {
      const double outline = of_site(place);
      return outline < 0.0 ? outline : own(place);
    };
  }
  const bool is_viscous = !equation.vectors.empty() && problem.diffusivities && !problem.diffusivities->is_zero(0);
  const bool sticks = options.has(solid_wall) ? options.choice(solid_wall) == "no_slip" : is_viscous;
  if (is_viscous && !sticks && options.layer(solid_wall) == Layer::checkpoint)
    world::warn("the checkpoint has -solid_wall slip, so the viscous flow slips along the solid");
  options.resolve(solid_wall, sticks ? "no_slip" : "slip");
  if (sticks) solid.stuck = velocity_to_hold(problem, solid_wall.name, "slip");
  if (options.has(solid_temperature)) {
    if (!wall_variables_of(problem.model)->energy())
      options.reject(solid_temperature, equation.name + " has no temperature");
    if (!sticks) options.reject(solid_temperature, "it needs a viscosity, and -solid_wall no_slip");
    solid.temperature = read_map(options, solid_temperature, cell_size, problem, Sign::positive);
  }
  problem.solid = solid;
}

}  // namespace mdflux

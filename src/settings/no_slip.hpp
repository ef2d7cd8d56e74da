// The velocity and the temperature of no_slip sides.
#pragma once

#include "options/options.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// -boundary_T, and -boundary_SIDE_T for each side.
std::vector<Option> wall_temperature_options();

/// The places of the velocity's components. If the equation cannot stick to a wall, this refuses the `option`, and
/// suggests its `other` choice.
std::vector<int> velocity_to_hold(const Problem& problem, const std::string& option, const std::string& other);

/// Gives a problem one of its no_slip sides. `own` is that side's family -boundary_SIDE_VAR. If the side also has a
/// given part, the family belongs to that, and the wall is at rest.
void read_no_slip(Options& options, const Option& own, const PerAxis& cell_size, int axis, int side,
                  Problem& problem);

/// Refuses a temperature that no wall takes, since the run would go on without its heat.
void refuse_idle_temperatures(const Options& options, const Problem& problem);

}  // namespace mdflux

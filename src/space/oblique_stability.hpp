#pragma once

#include "mdflux/dg/settings.hpp"
#include "mdflux/math/state.hpp"
#include "time/tableau.hpp"

namespace mdflux::dg {

/// The sum of the axes' CFL numbers, up to `most`, at which linear advection becomes unstable if each axis has this
/// share of it. Growth by less than 1e-4 to 2e-3 a step, the more the larger the basis, is not seen.
double limit_in_direction(const Settings& settings, const Tableau& tableau, const PerAxis& shares, double most);

/// The least of those limits over the directions of flow, given the limit along an axis.
double limit_over_directions(const Settings& settings, const Tableau& tableau, int dimensions, double along_axis);

}  // namespace mdflux::dg

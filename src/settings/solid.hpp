#pragma once

#include "options/options.hpp"
#include "setup/problem.hpp"

namespace mdflux {

std::vector<Option> solid_options();

/// Adds the solid of -solid to any that a problem has from its site. It needs the problem's scope, coefficients and
/// diffusivities.
void read_solid(Options& options, const PerAxis& cell_size, Problem& problem);

}  // namespace mdflux

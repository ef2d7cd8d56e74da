// Sources, and what `given` sides prescribe.
#pragma once

#include "options/options.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// The families -source_VAR, -boundary_VAR and -boundary_SIDE_VAR.
std::vector<Option> forcing_options();

/// Adds the source and the given sides to a problem that has its scope and coefficients.
void read_forcing(Options& options, const PerAxis& cell_size, Problem& problem);

}  // namespace mdflux

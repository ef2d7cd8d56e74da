#pragma once

#include "setup/problem.hpp"

namespace mdflux {

/// Fills the owned cells with point values for WENO, or with the projection for DG, and returns the data's scales
/// over all ranks. Refuses data that are not physical, naming the place.
/// If there is an `unscaled` array, it gets DG's modes as they are before any rough cell is made flat.
Scales set_initial_data(const Problem& problem, const Grid& grid, const Layout& layout, const Block& field,
                        const Block& unscaled);

}  // namespace mdflux

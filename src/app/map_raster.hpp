#pragma once

#include "settings/files.hpp"

namespace mdflux {

/// Writes the maps of a 2D grid to the files' raster, with a band for each. Solid cells have no data. Rank 0 takes
/// a few rows at a time from the others. All ranks must do this together.
void write_map_raster(const Files& files, const Maps& maps, const Domain& domain, const Grid& grid,
                      const Block& solution);

}  // namespace mdflux

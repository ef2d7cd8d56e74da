#pragma once

#include "setup/problem.hpp"

namespace mdflux {

/// Without a limiter, DG may keep a shock that the entropy condition forbids. This warns if the means in `field`,
/// whose ghosts must be filled, have a jump across which the flux is not linear. All ranks must call it.
void warn_of_unlimited_shocks(const Model& model, const Grid& grid, const Layout& layout, const Block& field);

}  // namespace mdflux

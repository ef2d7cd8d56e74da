#pragma once

#include "grid/field.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// Warns if the point values in `field` give a total far from that of the initial data, because a feature narrower
/// than a cell falls between the centres, or meets one and so fills its cell. Its ghosts must be filled. All ranks
/// must call it.
void warn_of_narrow_features(const Problem& problem, const Grid& grid, const Layout& layout, const Block& field);

/// Without a limiter, DG may keep a shock that the entropy condition forbids. This warns if the means in `field`,
/// whose ghosts must be filled, have a jump across which the flux is not linear. All ranks must call it.
void warn_of_unlimited_shocks(const Model& model, const Grid& grid, const Layout& layout, const Block& field);

}  // namespace mdflux

#pragma once

#include <optional>

#include "grid/domain.hpp"

namespace mdflux {

/// The fastest way to cut a box of cells among the ranks, as the ranks along each axis, in which each rank is at
/// least `width` cells thick. `fixed` has the number of ranks on the axes where it is given, and zero elsewhere.
std::optional<Cell> best_decomposition(int dimensions, const Cell& cells, int ranks, const Cell& fixed,
                                       Index width);

}  // namespace mdflux

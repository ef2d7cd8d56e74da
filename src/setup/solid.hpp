#pragma once

#include "grid/grid.hpp"

namespace mdflux {

/// All the solids of a problem.
struct Solid {
  std::function<double(const Place&)> level;      ///< It is negative inside them.
  std::function<double(const Place&)> outline{};  ///< The same for those of a site alone, if there is one.
  bool has_formula = true;                        ///< Whether there are others, which the grid must not miss.
  std::vector<int> stuck{};  ///< The places of the velocity's components, if their surfaces have no slip.
  std::function<double(const Place&)> temperature{};  ///< Of those. Without it they are insulated.

  /// Whether the cell with this centre is solid. One on the surface is not, whichever way it is rounded.
  [[nodiscard]] bool fills(const Place& centre, const PerAxis& cell_size) const;
};

/// Gives a grid its solid cells, and those up to `margin` cells around them. It refuses a solid that the grid
/// misses or that fills it, and warns of one that it misses in part. All ranks must do this together.
Grid with_solid_cells(Grid grid, const Solid& solid, Index margin);

}  // namespace mdflux

// Along one axis, how a cell of a new grid takes its values from the cells of an old one.
#pragma once

#include "grid/field.hpp"
#include "grid/grid.hpp"

namespace mdflux {

/// The weights of a run of old cells. On a periodic axis it may go beyond the ends.
struct RegridWeights {
  Index first = 0;
  int order = 1;               ///< The modes of a cell along the axis.
  std::vector<double> values;  ///< By [old cell][new mode][old mode].

  [[nodiscard]] Index end() const { return first + std::ssize(values) / (Index{order} * order); }
  [[nodiscard]] double of(Index cell, int to = 0, int from = 0) const {
    return values[((cell - first) * order + to) * order + from];
  }
};

/// The new cells are numbered as on this rank. Each rule keeps the total of a periodic axis.
class RegridAxis {
 public:
  RegridAxis(const GridAxis& axis, Index old_cells) : axis_(axis), old_cells_(old_cells) {}

  /// How many old cells make up a new one, rounded, and at least one.
  [[nodiscard]] Index stride() const;

  /// The mean of the old cells' linear interpolant. No weight is negative, and a margin of one cell has zeros.
  [[nodiscard]] RegridWeights convex(Index cell) const;

  /// Of sixth order for point values, and the L² projection for modes.
  [[nodiscard]] RegridWeights accurate(Index cell, const Layout& layout) const;

 private:
  /// The place of a new cell's lower face, where the old faces are whole numbers.
  [[nodiscard]] long double face(Index cell) const;
  [[nodiscard]] long double ratio() const { return static_cast<long double>(old_cells_) / axis_.cells; }
  [[nodiscard]] std::vector<Index> faces_around(long double place) const;
  [[nodiscard]] RegridWeights for_points(Index cell) const;
  [[nodiscard]] RegridWeights for_modes(Index cell, int order) const;

  GridAxis axis_;
  Index old_cells_;
};

}  // namespace mdflux

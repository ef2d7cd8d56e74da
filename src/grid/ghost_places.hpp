#pragma once

#include "grid/grid.hpp"
#include "mdflux/stage/rows.hpp"

namespace mdflux {

/// Where formulas are evaluated for a rank's cells and their ghosts. A ghost that copies a cell, across a periodic
/// side or in a wall, takes that cell's place. Only one beyond a `given` side has a place of its own.
class GhostPlaces {
 public:
  struct Image {
    Place centre{};
    PerAxis half{};  ///< Half the cell's size. It is negative in a mirror image, and zero where a ghost is flat.

    /// The place of ξ ∈ [−1, 1]^D.
    [[nodiscard]] Place at(const PerAxis& xi) const {
      return {centre[0] + no_fma(half[0] * xi[0]), centre[1] + no_fma(half[1] * xi[1]),
              centre[2] + no_fma(half[2] * xi[2])};
    }
  };

  GhostPlaces(Grid grid, Index width);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] Index width() const { return margin_ - simd_width; }

  /// The cells and ghosts that lie beyond no boundary.
  [[nodiscard]] const Box& inside() const { return inside_; }

  /// The centres along an axis, by the cells' numbers on this rank.
  [[nodiscard]] const double* centres(int axis) const { return &centres_[axis][margin_]; }

  [[nodiscard]] Image image_of(Cell cell) const;

  /// The kind of a side where it passes a cell.
  [[nodiscard]] Boundary kind_at(int axis, int side, const Cell& cell) const;

  /// The nearest place in the domain.
  [[nodiscard]] Place clamped(Place place) const;

  /// The nearest place that lies no further out than the centres of the outermost cells.
  [[nodiscard]] Place nearest_centre(Place place) const;

 private:
  Grid grid_;
  Index margin_;
  Box inside_;
  std::array<std::vector<double>, max_dimensions> centres_;
};

}  // namespace mdflux

// How files see the grid: one box of cells for each rank, read a row at a time.
#pragma once

#include <array>
#include <functional>

#include "grid/field.hpp"

namespace mdflux {

/// The `size` entries along one axis, of which this rank owns `count`, from `first` on.
struct Extent {
  Index size = 1;
  Index first = 0;
  Index count = 1;
};

/// One rank's part of an array in 1, 2 or 3 dimensions. Its rows run along x, and are numbered with y fastest.
struct Subarray {
  int dimensions = 1;
  std::array<Extent, 3> along{};  ///< x, y and z. An axis that the array lacks has one entry.

  /// The entries of the whole array.
  [[nodiscard]] Index size() const { return along[0].size * along[1].size * along[2].size; }
  [[nodiscard]] Index rows() const { return along[1].count * along[2].count; }

  /// The indices within this box of entry i of a row.
  [[nodiscard]] std::array<Index, 3> indices(Index row, Index i = 0) const {
    return {i, row % along[1].count, row / along[1].count};
  }

  /// How many entries of the whole array come before a row of this box.
  [[nodiscard]] Index start_of(Index row) const {
    const auto [i, j, k] = indices(row);
    return ((along[2].first + k) * along[1].size + along[1].first + j) * along[0].size + along[0].first;
  }
};

/// All that the output and the checkpoint need to know of the grid and the solution.
struct SolutionView {
  Subarray box;
  Layout layout;
  std::function<Block()> values;  ///< It is a function because a step moves the solution to another array.

  [[nodiscard]] Rows row(Index row) const { return values().at(box.indices(row)); }
};

}  // namespace mdflux

// Cells are numbered along x, y and z. A grid of fewer dimensions is one cell thick along the axes that it lacks.
// A line is a row of cells along x, and is named by its cell at x = 0. Face i of an axis is the lower face of cell
// i.
#pragma once

#include <algorithm>
#include <array>

#include "mdflux/math/state.hpp"

namespace mdflux {

using Cell = std::array<Index, max_dimensions>;

[[nodiscard]] inline Cell moved(Cell cell, int axis, Index distance) {
  // Written out, so that the cell can stay in registers.
  return {cell[0] + (axis == 0 ? distance : 0), cell[1] + (axis == 1 ? distance : 0),
          cell[2] + (axis == 2 ? distance : 0)};
}

/// The cells from `begin` up to, but not including, `end`.
struct Box {
  Cell begin{};
  Cell end{};

  [[nodiscard]] Cell size() const { return end - begin; }
  [[nodiscard]] Index count() const { return size()[0] * size()[1] * size()[2]; }

  [[nodiscard]] bool has_line(const Cell& line) const {
    return begin[1] <= line[1] && line[1] < end[1] && begin[2] <= line[2] && line[2] < end[2];
  }

  [[nodiscard]] Box grown_along(int axis, Index below, Index above) const {
    return {moved(begin, axis, -below), moved(end, axis, above)};
  }

  /// With `width` more cells on every side.
  [[nodiscard]] Box grown(int dimensions, Index width) const {
    Box box = *this;
    for (int axis = 0; axis < dimensions; ++axis) box = box.grown_along(axis, width, width);
    return box;
  }

  /// The same but for its range along one axis.
  [[nodiscard]] Box with(int axis, Index from, Index to) const {
    return grown_along(axis, begin[axis] - from, to - end[axis]);
  }

  /// The cells that are also in another box. There may be none.
  [[nodiscard]] Box within(const Box& other) const {
    Box both;
    for (int axis = 0; axis < max_dimensions; ++axis) {
      both.begin[axis] = std::max(begin[axis], other.begin[axis]);
      both.end[axis] = std::max(both.begin[axis], std::min(end[axis], other.end[axis]));
    }
    return both;
  }

  [[nodiscard]] bool holds(const Box& other) const { return within(other).count() == other.count(); }

  template <class Visit>
  void for_each_line(Visit visit) const {
    for (Index k = begin[2]; k < end[2]; ++k) {
      for (Index j = begin[1]; j < end[1]; ++j) visit(Cell{0, j, k});
    }
  }

  /// In the order of files: x runs fastest.
  template <class Visit>
  void for_each_cell(Visit visit) const {
    for_each_line([&](Cell cell) {
      for (cell[0] = begin[0]; cell[0] < end[0]; ++cell[0]) visit(cell);
    });
  }
};

/// A cell's place among those of a box, in the order of files.
inline Index number_in(const Box& box, const Cell& cell) {
  const Cell offset = cell - box.begin;
  return (offset[2] * box.size()[1] + offset[1]) * box.size()[0] + offset[0];
}

/// A truth value for the lower and the upper side of each axis.
using Sides = std::array<std::array<bool, 2>, max_dimensions>;

}  // namespace mdflux

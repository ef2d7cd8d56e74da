#pragma once

#include <optional>
#include <span>
#include <vector>

#include "grid/domain.hpp"
#include "mdflux/stage/solid_cells.hpp"

namespace mdflux {

/// How many cells and how many ranks there are along each axis.
struct Mesh {
  Cell cells{1, 1, 1};
  Cell ranks{1, 1, 1};
};

/// Equal cells on an interval, and the stretch of them that this rank owns.
struct GridAxis {
  Interval interval;
  Index cells = 1;
  Index first = 0;
  Index owned = 1;
  std::vector<Index> shares{1};  ///< How many cells each rank along the axis owns.
  Index position = 0;            ///< Which of those ranks this is.

  [[nodiscard]] double dx() const { return interval.length() / static_cast<double>(cells); }

  /// The place of ξ ∈ [−1, 1] in owned cell i.
  [[nodiscard]] double x(Index i, double xi = 0.0) const {
    return interval.place(static_cast<double>(first + i) + 0.5, cells) + 0.5 * dx() * xi;
  }

  [[nodiscard]] Index ranks() const { return std::ssize(shares); }

  /// Whether the owned cells end, on their lower or upper side, at a boundary that is not periodic.
  [[nodiscard]] bool is_boundary(int side) const {
    return !interval.periodic() && position == (side == 0 ? 0 : ranks() - 1);
  }

  /// Whether the ghosts on that side are another rank's cells.
  [[nodiscard]] bool has_neighbour(int side) const { return ranks() > 1 && !is_boundary(side); }
};

/// A mesh on a domain, and the box of its cells that this rank owns.
struct Grid {
  int dimensions = 1;
  std::array<GridAxis, max_dimensions> axes;
  std::shared_ptr<const SolidCells> solid;  ///< Null if no rank has any.
  Box solid_hull;                           ///< It holds those of all ranks, numbered as in the whole grid.

  /// Asks a DMDA who owns what. All ranks must do this together.
  Grid(const Domain& domain, const Mesh& mesh);

  [[nodiscard]] std::span<const GridAxis> used_axes() const { return std::span(axes).first(dimensions); }
  [[nodiscard]] Cell cells() const { return {axes[0].cells, axes[1].cells, axes[2].cells}; }
  [[nodiscard]] Cell first() const { return {axes[0].first, axes[1].first, axes[2].first}; }
  [[nodiscard]] Box owned() const { return {{}, {axes[0].owned, axes[1].owned, axes[2].owned}}; }
  [[nodiscard]] Index cell_count() const { return Box{{}, cells()}.count(); }

  [[nodiscard]] bool owns(const Cell& cell) const {
    return owned().has_line(cell) && 0 <= cell[0] && cell[0] < axes[0].owned;
  }

  [[nodiscard]] bool is_solid(const Cell& cell) const { return solid && solid->is_solid(cell); }

  /// The parts of a span that are not solid. Its column 0 is the cell `corner`.
  [[nodiscard]] Runs fluid(const Cell& corner, Span span) const {
    return solid ? solid->fluid(corner, span) : Runs(span);
  }

  /// Calls `visit(first, count)` for each run of owned cells along x that are not solid.
  template <class Visit>
  void for_each_fluid_run(Visit visit) const {
    owned().for_each_line([&](const Cell& line) {
      for (const Span run : fluid(line, {0, axes[0].owned})) visit(moved(line, 0, run.begin), run.end - run.begin);
    });
  }

  template <class Visit>
  void for_each_fluid_cell(Visit visit) const {
    for_each_fluid_run([&](const Cell& first, Index count) {
      for (Index i = 0; i < count; ++i) visit(moved(first, 0, i));
    });
  }

  /// The first cell of any rank, in the order of files, that passes a test. It is numbered as on this rank. All
  /// ranks must do this together, and all throw if the test does.
  [[nodiscard]] std::optional<Cell> first_cell(const std::function<bool(const Cell&)>& passes) const;

  [[nodiscard]] PerAxis cell_size() const {
    return {axes[0].dx(), dimensions > 1 ? axes[1].dx() : 0.0, dimensions > 2 ? axes[2].dx() : 0.0};
  }

  [[nodiscard]] double cell_volume() const {
    double volume = 1.0;
    for (int axis = 0; axis < dimensions; ++axis) volume *= axes[axis].dx();
    return volume;
  }

  /// The place of ξ ∈ [−1, 1]^D in an owned cell, by default its centre.
  [[nodiscard]] Place place(const Cell& cell, const PerAxis& xi = {}) const {
    Place result{};
    for (int axis = 0; axis < dimensions; ++axis) result[axis] = axes[axis].x(cell[axis], xi[axis]);
    return result;
  }

  /// Each number divided by the cells' size along its axis.
  [[nodiscard]] PerAxis per_cell_size(PerAxis numbers) const {
    for (int axis = 0; axis < max_dimensions; ++axis)
      numbers[axis] = axis < dimensions ? numbers[axis] / axes[axis].dx() : 0.0;
    return numbers;
  }

  /// The rank at a position among the ranks. A DMDA numbers them with x running fastest.
  [[nodiscard]] int rank_at(const Cell& position) const {
    return static_cast<int>((position[2] * axes[1].ranks() + position[1]) * axes[0].ranks() + position[0]);
  }
};

}  // namespace mdflux

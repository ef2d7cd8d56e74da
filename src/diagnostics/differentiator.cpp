#include "diagnostics/differentiator.hpp"

#include "support/error.hpp"

namespace mdflux {
namespace {

constexpr Index fewest_cells = 5;  // For fourth order.
constexpr Index cells_judged = 8;  // From a side on, to see whether the ghosts continue them.

/// The function in the cells from a side inward.
using Column = std::array<Pack, cells_judged>;

/// Per cell, from the values that lie `stride` apart around `f`.
Pack centred_difference(const double* f, Index stride) {
  const auto across = [&](Index k) { return Pack::load(f + k * stride) - Pack::load(f - k * stride); };
  return no_fma(0.75 * across(1)) + (no_fma((1.0 / 60.0) * across(3)) - no_fma(0.15 * across(2)));
}

/// Per cell, in one of the first three, from the first six cells, or five if the axis has no more.
Pack one_sided_difference(const Column& f, Index cell, Index cells) {
  static constexpr std::array<std::array<double, 6>, 6> sixtieths{{{-125, 240, -180, 80, -15},
                                                                   {-15, -50, 90, -30, 5},
                                                                   {5, -40, 0, 40, -5},
                                                                   {-137, 300, -300, 200, -75, 12},
                                                                   {-12, -65, 120, -60, 20, -3},
                                                                   {3, -30, -20, 60, -15, 2}}};
  Pack sum = 0.0;
  for (Index k = 0; k < std::min<Index>(cells, 6); ++k)
    sum += no_fma(sixtieths[cells > fewest_cells ? 3 + cell : cell][k] * (f[k] - f[cell]));
  return (1.0 / 60.0) * sum;
}

/// Whether the one-sided difference in the first cell is surely better than one that is so far from it. The grid
/// must resolve the function, which takes about nine cells for a wave.
Mask is_beyond_error(Pack mismatch, Column f) {
  std::array<Pack, 7> sizes{};  // Of the first two differences of each order.
  Pack jumps = 0.0;
  for (Index order = 1; order <= 6; ++order) {
    for (Index k = 0; k + order < cells_judged; ++k) f[k] = f[k + 1] - f[k];
    sizes[order] = abs(f[0]) + abs(f[1]);
    if (order == 1) jumps = abs(f[1]) + abs(f[2]) + abs(f[3]);
  }
  return (sizes[4] <= 0.4 * jumps) & (abs(mismatch) > 2.0 * sizes[6]);
}

/// For a cell that lies `depth` cells from a side. One-sided differences suit any smooth function, but amplify what
/// the grid does not resolve. So where ghosts are offered, the centred difference stands unless it is clearly
/// wrong. A flow that is symmetric about a wall then gets what it would without the wall.
Pack difference_beside_side(const double* f, Index inward, Index depth, Index cells, bool has_ghosts) {
  const double* outermost = f - depth * inward;
  Column column{};
  for (Index k = 0; k < std::min(cells, cells_judged); ++k) column[k] = Pack::load(outermost + k * inward);
  const Pack one_sided = one_sided_difference(column, depth, cells);
  if (!has_ghosts || cells < cells_judged) return one_sided;
  const Pack mismatch = centred_difference(outermost, inward) - one_sided_difference(column, 0, cells);
  return select(is_beyond_error(mismatch, column), one_sided, centred_difference(f, inward));
}

/// Per cell, of the polynomial through the cells from `first` to `last` strides away from `f`.
double lagrange_difference(const double* f, Index stride, Index first, Index last) {
  double sum = 0.0;
  for (Index k = first; k <= last; ++k) {
    if (k == 0) continue;
    double weight = 1.0 / static_cast<double>(k);
    for (Index j = first; j <= last; ++j)
      weight *= j == 0 || j == k ? 1.0 : static_cast<double>(j) / static_cast<double>(j - k);
    sum += no_fma(weight * (f[k * stride] - *f));
  }
  return sum;
}

/// The halo cannot be wider than any rank's cells.
const Grid& with_room_for_halo(const Grid& grid) {
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const GridAxis& along = grid.axes[axis];
    const Index least = along.interval.periodic() ? Differentiator::width : cells_judged - Differentiator::width;
    if (along.ranks() > 1 && std::ranges::min(along.shares) < least) {
      refuse("derivatives in the output or the history need ", least, " cells on each rank along ",
             axis_names[axis], ", and one has ", std::ranges::min(along.shares), "; use fewer ranks or more cells");
    }
  }
  return grid;
}

}  // namespace

Differentiator::Differentiator(const Grid& grid) : grid_(with_room_for_halo(grid)), halo_(grid, 1, {width, 1}) {}

void Differentiator::check_room(int axis, Continuation continuation, const std::string& name) const {
  const GridAxis& along = grid_.axes[axis];
  if (wraps(axis, continuation) || std::ranges::min(along.shares) >= fewest_cells) return;
  refuse(name, " has a derivative along ", axis_names[axis], ", which needs at least ", fewest_cells,
         " cells along that axis", along.ranks() > 1 ? " on each rank" : "");
}

void Differentiator::fill_ghosts(const Block& field, const Continuations& continuations) {
  halo_.start(field);
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    const GridAxis& along = grid_.axes[axis];
    const bool is_periodic = along.interval.periodic();
    const double factor = is_periodic ? 1.0 : continuations[axis].parity;
    for (int side = 0; side < 2; ++side) {
      if (along.has_neighbour(side)) continue;
      // From the inside out, since a ghost may copy another if the axis is very short.
      for (Index layer = 0; layer < width; ++layer) {
        const Index ghost = side == 0 ? -1 - layer : along.owned + layer;
        const Index distance = (side == 0 ? 1 : -1) * (is_periodic ? along.owned : 2 * layer + 1);
        const Box ghosts = grid_.owned().with(axis, ghost, ghost + 1);
        ghosts.for_each_line([&](const Cell& line) {
          const double* from = field.at(moved(line, axis, distance))[0];
          double* to = field.at(line)[0];
          for (Index i = ghosts.begin[0]; i < ghosts.end[0]; ++i) to[i] = factor * from[i];
        });
      }
    }
  }
  halo_.finish(field);
}

void Differentiator::differentiate(const Block& field, int axis, Continuation continuation, const Cell& first,
                                   Index count, double* result) const {
  const GridAxis& along = grid_.axes[axis];
  const Index stride = std::array{Index{1}, field.y_stride, field.z_stride}[axis];
  const double* f = field.at(first)[0];
  const double per_length = 1.0 / along.dx();
  for (Index i = 0; i < count; i += simd_width) (per_length * centred_difference(f + i, stride)).store(result + i);

  for (int side = 0; side < 2 && !wraps(axis, continuation); ++side) {
    const Boundary kind = along.interval.kind(side);
    const bool has_ghosts = kind == Boundary::periodic || (kind == Boundary::wall && continuation.parity != 0);
    const Index inward = side == 0 ? 1 : -1;
    for (Index depth = 0; depth < width; ++depth) {
      const Index offset = (side == 0 ? depth : along.cells - 1 - depth) - (along.first + first[axis]);
      const auto derivative = [&](Index i) {
        return (static_cast<double>(inward) * per_length) *
               difference_beside_side(f + i, inward * stride, depth, along.cells, has_ghosts);
      };
      if (axis == 0 && 0 <= offset && offset < count) result[offset] = derivative(offset)[0];
      for (Index i = 0; axis > 0 && offset == 0 && i < count; i += simd_width) derivative(i).store(result + i);
    }
  }
  if (!grid_.solid) return;

  for (Index i = 0; i < count; ++i) {
    if (const auto cells = cells_beside_solid(axis, continuation, moved(first, 0, i)))
      result[i] = per_length * lagrange_difference(f + i, stride, cells->first, cells->second);
  }
}

std::optional<std::pair<Index, Index>> Differentiator::cells_beside_solid(int axis, Continuation continuation,
                                                                          const Cell& cell) const {
  const GridAxis& along = grid_.axes[axis];
  const Span domain{-along.first - cell[axis], along.cells - along.first - cell[axis]};
  const auto is_inside = [&](Index step) { return wraps(axis, continuation) || domain.has(step); };
  const Index reach = is_inside(-width) && is_inside(width) ? width : cells_judged - 1;
  if (!grid_.solid->has_solid(Box{cell, cell + Cell{1, 1, 1}}.grown_along(axis, reach, reach))) return std::nullopt;
  const auto furthest = [&](Index way) {
    Index step = 0;
    while (step != way * width && is_inside(step + way) && !grid_.is_solid(moved(cell, axis, step + way)))
      step += way;
    return step;
  };
  return std::pair(furthest(-1), furthest(1));
}

}  // namespace mdflux

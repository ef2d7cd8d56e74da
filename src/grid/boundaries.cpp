#include "grid/boundaries.hpp"

namespace mdflux {

Boundaries::Boundaries(const Grid& grid, const Layout& layout, std::vector<double> wall_signs, Rows initial)
    : layout_(layout), wall_signs_(std::move(wall_signs)) {
  const Index last = grid.owned - 1;
  if (grid.at_left_end()) ends_.push_back({grid.domain.left, 0, -1, point_at(initial, layout, 0)});
  if (grid.at_right_end()) ends_.push_back({grid.domain.right, last, 1, point_at(initial, layout, last)});
}

void Boundaries::fill(Rows field, Index width) const {
  for (const End& end : ends_) {
    for (int mode = 0; mode < layout_.modes; ++mode) {
      for (int v = 0; v < layout_.variables; ++v) {
        double* row = field[mode * layout_.variables + v];
        for (Index d = 1; d <= width; ++d) row[end.edge + end.outward * d] = ghost(end, row, mode, v, d);
      }
    }
  }
}

double Boundaries::ghost(const End& end, const double* row, int mode, int variable, Index distance) const {
  if (end.kind == Boundary::wall) {
    return (mode % 2 == 0 ? 1.0 : -1.0) * wall_signs_[variable] * row[end.edge - end.outward * (distance - 1)];
  }
  // Other ghosts are flat. One that continued the cell's polynomial would feed it its own extrapolation.
  if (mode > 0) return 0.0;
  return end.kind == Boundary::fixed ? end.held[variable] : row[end.edge];
}

}  // namespace mdflux

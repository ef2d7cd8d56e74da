#include "forcing/snapshot.hpp"

namespace mdflux {
namespace {

/// The magnitudes of tr J³ and tr J⁴, for the matrices in a pack.
State<Pack, 2> traces_of_powers(Rows jacobian, Index n, Index i) {
  const auto entry = [&](Index row, Index column) { return Pack::load(jacobian[row * n + column] + i); };
  const auto of_square = [&](Index row, Index column) {
    Pack sum = 0.0;
    for (Index k = 0; k < n; ++k) sum += entry(row, k) * entry(k, column);
    return sum;
  };
  Pack third = 0.0;
  Pack fourth = 0.0;
  for (Index row = 0; row < n; ++row) {
    for (Index column = 0; column <= row; ++column) {
      const Pack below = of_square(row, column);
      const Pack above = of_square(column, row);
      const double count = column == row ? 0.5 : 1.0;
      third += count * (below * entry(column, row) + above * entry(row, column));
      fourth += 2.0 * count * below * above;
    }
  }
  return {abs(third), abs(fourth)};
}

/// As a sink empties a cell, its rate may grow without bound, as that of −√q does. But it takes no more than the
/// cell holds, so this scales such a cell's state until its first variable is `near_empty`.
void top_up_draining_cells(const double* source, double near_empty, Index variables, Index count, Rows cells) {
  for (Index i = 0; i < count; ++i) {
    if (source[i] >= 0.0 || cells[0][i] >= near_empty) continue;
    for (Index v = 1; v < variables; ++v)
      cells[v][i] = cells[0][i] > 1e-100 ? cells[v][i] * (near_empty / cells[0][i]) : 0.0;
    cells[0][i] = near_empty;
  }
}

}  // namespace

double Snapshot::fastest_rate(const Point& sizes, double near_empty) const {
  const std::vector<int>& variables = source.with_feedback();
  if (variables.empty()) return 0.0;
  const Index n = std::ssize(variables);
  const int entries = model.description().size();
  RowBuffer buffer(n * n + Index{2} * entries);
  const Rows jacobian = buffer.with_room_for(longest_piece);
  const Rows perturbation = jacobian.from_row(n * n);
  State<Pack, 2> most{0.0, 0.0};
  for_each_piece(Values::means, [&](Rows cells, Index count, const Events& events) {
    if (near_empty > 0.0 && *std::min_element(cells[0], cells[0] + count) < near_empty) {
      copy(cells, entries, {0, count}, perturbation.from_row(entries));
      cells = perturbation.from_row(entries);
      top_up_draining_cells(source.evaluate(std::array{cells}, events, count, true)[0], near_empty,
                            model.variables(), count, cells);
    }
    const std::array q{cells, perturbation};
    for (Index column = 0; column < n; ++column) {
      const int v = variables[column];
      const double size = 1e-4 * sizes[v];  // Small, for an equation that converts states by differences.
      std::fill_n(perturbation[v], longest_piece, size);
      const Rows change = source.evaluate(q, events, count, true);
      for (Index row = 0; row < n; ++row) {
        for (Index i = 0; i < count; i += simd_width)
          (Pack::load(change[variables[row]] + i) * (1.0 / size)).store(jacobian[row * n + column] + i);
      }
      std::fill_n(perturbation[v], longest_piece, 0.0);
    }
    for (Index i = 0; i < count; i += simd_width) {
      const auto traces = traces_of_powers(jacobian, n, i);
      most = select(lanes_below(count - i) & (traces[1] < Scales::infinity),
                    {max(traces[0], most[0]), max(traces[1], most[1])}, most);
    }
  });
  return std::max(std::cbrt(largest_lane(most[0])), std::pow(largest_lane(most[1]), 0.25));
}

}  // namespace mdflux

#include "forcing/stiffness.hpp"

#include "support/error.hpp"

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

/// As a sink empties a cell, its rate may grow without bound, as that of −√h does. But it takes no more than the
/// cell holds, so such a cell is judged as if it were a film with the same velocity.
void thicken_draining(const double* source, double film, Index variables, Index count, Rows cells) {
  for (Index i = 0; i < count; ++i) {
    if (source[i] >= 0.0 || cells[0][i] >= film) continue;
    for (Index v = 1; v < variables; ++v)
      cells[v][i] = cells[0][i] > 1e-100 ? cells[v][i] * (film / cells[0][i]) : 0.0;
    cells[0][i] = film;
  }
}

}  // namespace

void check_source(PointSource& source, const Snapshot& snapshot) {
  const Description& equation = snapshot.model.description();
  snapshot.for_each_piece(Snapshot::Values::means, [&](Rows cells, Index count, const Events& events) {
    const std::array q{cells};
    const Rows values = source.evaluate(q, events, count, true);
    for (Index i = 0; i < count; ++i) {
      for (int v = 0; v < snapshot.model.variables(); ++v) {
        if (std::isfinite(values[v][i])) continue;
        refuse("the source of ", equation.conserved_names[v], " is not finite at ",
               describe_place({events.places[0][i], events.places[1][i], events.places[2][i]}, equation.dimensions),
               ", t = ", snapshot.time);
      }
    }
  });
}

double fastest_rate(PointSource& source, const Snapshot& snapshot, const Point& sizes, double film) {
  constexpr Index piece = Snapshot::longest_piece;
  if (!source.depends_on_state()) return 0.0;
  const Index n = snapshot.model.variables();
  const int entries = snapshot.model.description().size();
  RowBuffer buffer(n * n + Index{2} * entries);
  const Rows jacobian = buffer.with_room_for(piece);
  const Rows nudge = jacobian.from_row(n * n);
  State<Pack, 2> most{0.0, 0.0};
  snapshot.for_each_piece(Snapshot::Values::means, [&](Rows cells, Index count, const Events& events) {
    if (film > 0.0 && *std::min_element(cells[0], cells[0] + count) < film) {
      copy(cells, entries, {0, count}, nudge.from_row(entries));
      cells = nudge.from_row(entries);
      thicken_draining(source.evaluate(std::array{cells}, events, count, true)[0], film, n, count, cells);
    }
    const std::array q{cells, nudge};
    for (Index column = 0; column < n; ++column) {
      const double size = 1e-4 * sizes[column];  // Small, for an equation that converts states by differences.
      std::fill_n(nudge[column], piece, size);
      const Rows change = source.evaluate(q, events, count, true);
      for (Index row = 0; row < n; ++row) {
        for (Index i = 0; i < count; i += simd_width)
          (Pack::load(change[row] + i) * (1.0 / size)).store(jacobian[row * n + column] + i);
      }
      std::fill_n(nudge[column], piece, 0.0);
    }
    for (Index i = 0; i < count; i += simd_width) {
      const auto traces = traces_of_powers(jacobian, n, i);
      most = select(lanes_below(count - i) & (traces[1] < Scales::infinity),
                    {max(traces[0], most[0]), max(traces[1], most[1])}, most);
    }
  });
  return std::max(std::cbrt(largest_lane(most[0])), std::pow(largest_lane(most[1]), 0.25));
}

double largest_value(PointSource& source, const Snapshot& snapshot) {
  double largest = 0.0;
  snapshot.for_each_piece(Snapshot::Values::means, [&](Rows cells, Index count, const Events& events) {
    const Rows values = source.evaluate(std::array{cells}, events, count, true);
    for (int v = 0; v < snapshot.model.variables(); ++v) {
      for (const double value : std::span(values[v], count))
        largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
    }
  });
  return largest;
}

bool acts_in(PointSource& source, const Snapshot& snapshot, const Cell& cell) {
  RowBuffer buffer(max_dimensions);
  const Rows places = buffer.with_room_for(1);
  const Place place = snapshot.places.image_of(cell).at(snapshot.basis.node_places()[0]);
  for (int axis = 0; axis < max_dimensions; ++axis) *places[axis] = place[axis];
  const Rows values = source.evaluate(std::array{snapshot.field.at(cell)}, {places, snapshot.time, 0.0}, 1, true);
  for (int v = 0; v < snapshot.model.variables(); ++v) {
    if (*values[v] != 0.0) return true;
  }
  return false;
}

}  // namespace mdflux

#include "forcing/stiffness.hpp"

#include "support/error.hpp"

namespace mdflux {
namespace {

constexpr Index piece = 128;

/// Calls `work(first cell, count, events)` for each piece of each line.
template <class Work>
void for_each_piece(const Snapshot& snapshot, Work work) {
  const Box owned = snapshot.places.grid().owned();
  RowBuffer buffer(max_dimensions);
  const Rows places = buffer.with_room_for(piece);
  owned.for_each_line([&](Cell cell) {
    const GhostPlaces::Image first = snapshot.places.image_of(cell);
    const Place place = first.at(snapshot.xi);
    for (int axis = 1; axis < max_dimensions; ++axis) std::fill_n(places[axis], piece, place[axis]);
    for (; cell[0] < owned.end[0]; cell[0] += piece) {
      const Index count = std::min(piece, owned.end[0] - cell[0]);
      const double offset = no_fma(first.half[0] * snapshot.xi[0]);
      for (Index i = 0; i < count; ++i) places[0][i] = snapshot.places.centres(0)[cell[0] + i] + offset;
      work(cell, count, Events{places, snapshot.time, 0.0});
    }
  });
}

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

}  // namespace

void check_source(PointSource& source, const Snapshot& snapshot) {
  const Description& equation = snapshot.model.description();
  for_each_piece(snapshot, [&](const Cell& first, Index count, const Events& events) {
    const std::array q{snapshot.field.at(first)};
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

double fastest_rate(PointSource& source, const Snapshot& snapshot, const Point& sizes) {
  if (!source.depends_on_state()) return 0.0;
  const Index n = snapshot.model.variables();
  RowBuffer buffer(n * n + snapshot.model.description().size());
  const Rows jacobian = buffer.with_room_for(piece);
  const Rows nudge = jacobian.from_row(n * n);
  State<Pack, 2> most{0.0, 0.0};
  for_each_piece(snapshot, [&](const Cell& first, Index count, const Events& events) {
    const std::array q{snapshot.field.at(first), nudge};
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

Point chatter_of(PointSource& source, const Snapshot& snapshot, double dt) {
  const int size = snapshot.model.description().size();
  RowBuffer buffer(size + 3);
  const Rows nudged = buffer.with_room_for(piece);
  const Rows along = nudged.from_row(size);  // The source at the start, middle and end of the step.
  Point chatter{};
  for_each_piece(snapshot, [&](const Cell& first, Index count, const Events& events) {
    const Rows q = snapshot.field.at(first);
    for (int v = 0; v < snapshot.model.variables(); ++v) {
      copy(q, size, {0, count}, nudged);
      for (int k = 0; k < 3; ++k) {
        for (Index i = 0; k > 0 && i < count; ++i) nudged[v][i] = q[v][i] + 0.5 * k * dt * along[0][i];
        std::copy_n(source.evaluate(std::array{nudged}, events, count, true)[v], count, along[k]);
      }
      for (Index i = 0; i < count; ++i) {
        const double start = along[0][i], middle = along[1][i], end = along[2][i];
        if (start * end < 0.0 && std::abs(start + end - 2.0 * middle) > 0.5 * std::abs(end - start))
          chatter[v] = std::max(chatter[v], dt * std::abs(start));
      }
    }
  });
  return chatter;
}

double largest_value(PointSource& source, const Snapshot& snapshot) {
  double largest = 0.0;
  for_each_piece(snapshot, [&](const Cell& first, Index count, const Events& events) {
    const Rows values = source.evaluate(std::array{snapshot.field.at(first)}, events, count, true);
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
  const Place place = snapshot.places.image_of(cell).at(snapshot.xi);
  for (int axis = 0; axis < max_dimensions; ++axis) *places[axis] = place[axis];
  const Rows values = source.evaluate(std::array{snapshot.field.at(cell)}, {places, snapshot.time, 0.0}, 1, true);
  for (int v = 0; v < snapshot.model.variables(); ++v) {
    if (*values[v] != 0.0) return true;
  }
  return false;
}

}  // namespace mdflux

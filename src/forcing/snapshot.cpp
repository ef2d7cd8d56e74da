#include "forcing/snapshot.hpp"

#include "support/error.hpp"

namespace mdflux {

void Snapshot::for_each_piece(Values values, const Work& work) const {
  const Index size = model.description().size();
  const Index nodes = values == Values::at_nodes ? basis.nodes() : 1;
  RowBuffer buffer(max_dimensions + (nodes > 1 ? nodes * size : 0));
  const Rows where = buffer.with_room_for(longest_piece);
  places.grid().for_each_fluid_run([&](Cell cell, Index length) {
    const GhostPlaces::Image first = places.image_of(cell);
    for (const Index end = cell[0] + length; cell[0] < end; cell[0] += longest_piece) {
      const Index count = std::min(longest_piece, end - cell[0]);
      const Rows states = nodes > 1 ? where.from_row(max_dimensions) : field.at(cell);
      if (nodes > 1) basis.to_nodes(field.at(cell), {0, count}, states);
      for (Index node = 0; node < nodes; ++node) {
        const PerAxis& xi = basis.node_places()[node];
        const double offset = no_fma(first.half[0] * xi[0]);
        for (Index i = 0; i < count; ++i) where[0][i] = places.centres(0)[cell[0] + i] + offset;
        for (int axis = 1; axis < max_dimensions; ++axis) std::fill_n(where[axis], count, first.at(xi)[axis]);
        work(states.from_row(node * size), count, {where, time, 0.0});
      }
    }
  });
}

void Snapshot::check_source() const {
  const Description& equation = model.description();
  for_each_piece(Values::means, [&](Rows cells, Index count, const Events& events) {
    const Rows values = source.evaluate(std::array{cells}, events, count, true);
    for (Index i = 0; i < count; ++i) {
      for (int v = 0; v < model.variables(); ++v) {
        if (std::isfinite(values[v][i])) continue;
        refuse("the source of ", equation.conserved_names[v], " is not finite at ",
               describe_place({events.places[0][i], events.places[1][i], events.places[2][i]}, equation.dimensions),
               ", t = ", time);
      }
    }
  });
}

double Snapshot::largest_value() const {
  double largest = 0.0;
  for_each_piece(Values::means, [&](Rows cells, Index count, const Events& events) {
    const Rows values = source.evaluate(std::array{cells}, events, count, true);
    for (int v = 0; v < model.variables(); ++v) {
      for (const double value : std::span(values[v], count))
        largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
    }
  });
  return largest;
}

bool Snapshot::acts_in(const Cell& cell) const {
  RowBuffer buffer(max_dimensions);
  const Rows where = buffer.with_room_for(1);
  const Place place = places.image_of(cell).at(basis.node_places()[0]);
  for (int axis = 0; axis < max_dimensions; ++axis) *where[axis] = place[axis];
  const Rows values = source.evaluate(std::array{field.at(cell)}, {where, time, 0.0}, 1, true);
  for (int v = 0; v < model.variables(); ++v) {
    if (*values[v] != 0.0) return true;
  }
  return false;
}

}  // namespace mdflux

#include "forcing/snapshot.hpp"

namespace mdflux {

void Snapshot::for_each_piece(Values values, const Work& work) const {
  const Box owned = places.grid().owned();
  const Index size = model.description().size();
  const Index nodes = values == Values::at_nodes ? basis.nodes() : 1;
  RowBuffer buffer(max_dimensions + (nodes > 1 ? nodes * size : 0));
  const Rows where = buffer.with_room_for(longest_piece);
  owned.for_each_line([&](Cell cell) {
    const GhostPlaces::Image first = places.image_of(cell);
    for (; cell[0] < owned.end[0]; cell[0] += longest_piece) {
      const Index count = std::min(longest_piece, owned.end[0] - cell[0]);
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

}  // namespace mdflux

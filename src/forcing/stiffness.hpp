// Looks at the source in all of a rank's cells, outside the time step.
#pragma once

#include "forcing/point_source.hpp"
#include "grid/ghost_places.hpp"

namespace mdflux {

/// The cells' values or means at a time, and where in each cell the source is taken.
struct Snapshot {
  const Model& model;
  const GhostPlaces& places;
  Block field;
  double time;
  PerAxis xi;
};

/// Refuses a source that is not finite.
void check_source(PointSource& source, const Snapshot& snapshot);

/// The fastest rate at which the source makes a disturbance grow, decay or turn: about the largest eigenvalue of
/// its Jacobian. It comes from the traces of that matrix's third and fourth powers, which no choice of units
/// affects. `sizes` has the rough size of each variable.
double fastest_rate(PointSource& source, const Snapshot& snapshot, const Point& sizes);

/// For each variable: the most that a step of `dt` would change it in a cell where that crosses a jump of the
/// source, beyond which the source pushes it back.
Point chatter_of(PointSource& source, const Snapshot& snapshot, double dt);

/// The largest finite magnitude of any variable's source.
double largest_value(PointSource& source, const Snapshot& snapshot);

/// Whether the source is other than zero in a cell.
bool acts_in(PointSource& source, const Snapshot& snapshot, const Cell& cell);

}  // namespace mdflux

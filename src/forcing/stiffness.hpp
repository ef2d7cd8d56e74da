// Looks at the source in all of a rank's cells, outside the time step.
#pragma once

#include "forcing/snapshot.hpp"

namespace mdflux {

/// Refuses a source that is not finite.
void check_source(PointSource& source, const Snapshot& snapshot);

/// The fastest rate at which the source makes a disturbance grow, decay or turn: about the largest eigenvalue of
/// its Jacobian. It comes from the traces of that matrix's third and fourth powers, which no choice of units
/// affects. `sizes` has the rough size of each variable. A cell that a sink drains counts as at least a `film`
/// thick.
double fastest_rate(PointSource& source, const Snapshot& snapshot, const Point& sizes, double film);

/// The largest finite magnitude of any variable's source.
double largest_value(PointSource& source, const Snapshot& snapshot);

/// Whether the source is other than zero in a cell.
bool acts_in(PointSource& source, const Snapshot& snapshot, const Cell& cell);

}  // namespace mdflux

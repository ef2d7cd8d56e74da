// A source's Jacobian says nothing of a threshold that lies ahead, as in `q > 0 ? -1 : 0`, `tanh(q/0.01)` or
// `q/(q + 0.01)`. So these follow the source of each variable along the path on which it alone would take that one.
#pragma once

#include "forcing/snapshot.hpp"

namespace mdflux {

/// Halves a step until no cell of this rank leaps over a threshold. It may cross a jump of the source by 0.2 % of
/// the variable's entry in `sizes`. Cells that are thinner than `film` have no say.
double step_short_of_thresholds(PointSource& source, const Snapshot& snapshot, double dt, const Point& sizes,
                                double film);

/// For each variable: the most that a step of `dt` would change it in a cell where that crosses a jump of the
/// source, beyond which the source pushes it back.
Point chatter_of(PointSource& source, const Snapshot& snapshot, double dt);

}  // namespace mdflux

#pragma once

#include "support/error.hpp"

namespace mdflux {

/// What a table throws for a point beyond its range by more than rounding.
///
/// A table cannot tell a place from a time, so it makes no exception for ghost cells. Whoever evaluates a formula
/// in a ghost catches this and tries again with the place clamped into the domain. A table that covers the domain
/// then gives its edge value, and one that does not, or a time series that has ended, throws again. Throwing takes
/// microseconds, so a caller in the time step should remember which ghosts need the clamp.
class OutsideTable : public Error {
 public:
  explicit OutsideTable(const std::string& message) : Error(Status::bad_input, message) {}
};

}  // namespace mdflux

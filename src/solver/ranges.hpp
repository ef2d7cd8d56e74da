// The ranges in which passengers stay. All ranks must call these functions together, and get the same result.
#pragma once

#include "setup/problem.hpp"

namespace mdflux {

/// Those of the initial data, which `field` holds. An extremum counts in full even if it lies between two cells'
/// centres, since it will pass over a centre later.
std::vector<PassengerRange> first_ranges(const Problem& problem, const Grid& grid, const Block& field);

/// Widens the ranges to hold these cells of a field, but for those whose first variable is not above `least`.
void widen_ranges(const Model& model, const Block& field, const std::vector<Box>& boxes, double least,
                  std::vector<PassengerRange>& ranges);

}  // namespace mdflux

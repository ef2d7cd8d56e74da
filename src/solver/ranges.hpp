#pragma once

#include "setup/problem.hpp"

namespace mdflux {

/// The ranges in which the passengers must stay, by their initial data, which `field` holds, and by the formulas of
/// the sides and the source. All ranks must call this together, and get the same result.
std::vector<PassengerRange> ranges_of_passengers(const Problem& problem, const Grid& grid, const Block& field);

}  // namespace mdflux

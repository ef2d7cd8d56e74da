#pragma once

#include "setup/problem.hpp"

namespace mdflux {

/// The ranges in which the passengers must stay, by their initial data, which `field` holds, and by the formulas of
/// the sides and the source. All ranks must call this together, and get the same result.
std::vector<PassengerRange> ranges_of_passengers(const Problem& problem, const Grid& grid, const Block& field);

/// Widens a list like `Progress::passenger_bounds` to hold a solution. All ranks must do this together.
void widen_to_solution(const Model& model, const Grid& grid, const Block& field, std::vector<double>& bounds);

}  // namespace mdflux

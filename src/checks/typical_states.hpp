// The states on which an equation's members are checked against each other.
#pragma once

#include "grid/field.hpp"
#include "grid/grid.hpp"
#include "mdflux/models/model.hpp"

namespace mdflux {

/// The distinct states among a few cells: those where a variable is largest or smallest, and some spread over the
/// grid. All ranks must call this together. They get the same states, however many ranks there are.
std::vector<Point> typical_states(const Grid& grid, const Layout& layout, const Block& field);

/// A variable's largest value less its smallest, in the whole grid. All ranks must call this together.
double global_range(const Grid& grid, const Block& field, int variable);

/// The largest jump of each coefficient, in its place in a state. It is zero if the grid resolves the coefficient.
/// All ranks must call this together, with the ghost cells filled.
Point coefficient_jumps(const Model& model, const Grid& grid, const Block& field);

/// Returns states that waves between the data's states would produce. They show mistakes in terms with a velocity,
/// which data at rest hide.
std::vector<Point> states_between(const Model& model, const std::vector<Point>& data);

/// The largest magnitude of each entry.
Point largest_entries(const std::vector<Point>& states);

}  // namespace mdflux

#pragma once

#include <span>

#include "formula/formula.hpp"

namespace mdflux {

/// The factor by which a mirror across an axis multiplies each node of a formula: 1, −1, or 0 if it is neither.
/// `of_variables` has that of each of the scope's variables.
std::vector<int> parities(const Formula& formula, int axis, std::span<const int> of_variables);

}  // namespace mdflux

#pragma once

#include "setup/problem.hpp"

namespace mdflux {

/// The conserved variables that may act on their own source, directly or through others. The rest add only zeros to
/// the eigenvalues of its Jacobian. A force such as gravity has none: the density drives the momentum, that drives
/// the energy, and nothing leads back.
std::vector<int> variables_with_feedback(const Problem& problem);

}  // namespace mdflux

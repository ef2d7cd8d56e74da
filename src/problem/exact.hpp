#pragma once

#include "problem/problem.hpp"

namespace mdflux {

/// Recognises initial data with a known solution: a profile that moves unchanged, constant states between jumps,
/// or a smooth periodic wave of a scalar law until it breaks. Since it looks at the data and not at a problem's
/// name, overriding any option of a bundled problem cannot leave a stale solution behind.
std::optional<ExactSolution> recognise_solution(const Problem& problem);

/// The problem, without its exact solution if the grid sees data that the samples missed.
Problem confirmed_on(const Grid& grid, Problem problem);

}  // namespace mdflux

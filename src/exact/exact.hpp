#pragma once

#include "exact/planar.hpp"

namespace mdflux {

/// Recognises initial data with a known solution. Since it looks at the data and not at a problem's name,
/// overriding any option of a bundled problem cannot leave a stale solution behind. `planar` says that they depend
/// on x alone.
std::optional<ExactSolution> recognise_solution(const Problem& problem, bool planar);

/// Extends a solution along x to the whole domain. It holds if the sides of the other axes do not disturb it.
std::optional<ExactSolution> on_whole_domain(const Problem& problem, const std::optional<PlanarSolution>& planar);

/// Whether there is an exact solution, and the initial data on this grid are of the kind that it was recognised
/// for. All ranks must ask together.
bool exact_solution_fits(const Problem& problem, const Grid& grid, const Layout& layout);

}  // namespace mdflux

#pragma once

#include "exact/planar.hpp"

namespace mdflux {

/// Recognises initial data with a known solution. Since it looks at the data and not at a problem's name,
/// overriding any option of a bundled problem cannot leave a stale solution behind. `planar` says that they depend
/// on x alone.
std::optional<ExactSolution> recognise_solution(const Problem& problem, bool planar);

/// Extends a solution along x to the whole domain. It holds if the sides of the other axes do not disturb it.
std::optional<ExactSolution> on_whole_domain(const Problem& problem, const std::optional<PlanarSolution>& planar);

/// The problem, without its exact solution if the scheme or the probes see data that the samples missed.
Problem confirmed_on(const Grid& grid, const Layout& layout, Problem problem);

}  // namespace mdflux

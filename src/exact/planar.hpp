// Exact solutions of data that depend on x alone.
#pragma once

#include "exact/riemann.hpp"

namespace mdflux {

struct PlanarProblem {
  std::shared_ptr<const Model> model;
  Interval domain;
  Profile initial;
  Index probes_in_domain = 0;
};

/// Recognises a profile that moves unchanged, constant states between jumps, or a smooth periodic wave of a scalar
/// law until it breaks.
std::optional<PlanarSolution> recognise_planar_solution(const PlanarProblem& problem);

/// Whether a recognised solution fits the data at every place at which the owned cells look at them.
bool fits_owned_cells(const PlanarProblem& problem, const PlanarSolution& exact, const GridAxis& grid,
                      const Layout& layout);

}  // namespace mdflux

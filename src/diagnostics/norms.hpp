// Figures of a solution, over all ranks.
#pragma once

#include <map>

#include "grid/field.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// By variable, then by norm: l1, l2, linf, relative_l2, and for DG relative_l2_modal.
/// With DG, l1 and linf are of the cell means, and the L² norms are of the whole polynomials.
using Errors = std::map<std::string, std::map<std::string, double>>;

/// A norm that is not finite, as when the exact solution is zero, is left out.
Errors measure_errors(const Model& model, const ExactSolution& exact, double time, const Grid& grid,
                      const Layout& layout, const Block& field);

/// Sums over the cells, without the factor of a cell's volume.
struct Totals {
  Point sum{};
  Point size{};  ///< Of magnitudes. It is what a change in `sum` is compared with.
};

Totals measure_totals(const Model& model, const PerAxis& speed, const Grid& grid, const Layout& layout,
                      const Block& field);

}  // namespace mdflux

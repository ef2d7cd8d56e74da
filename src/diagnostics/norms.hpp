// Figures of a solution, over all ranks.
#pragma once

#include <map>

#include "grid/field.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// By variable, then by norm: l1, l2, linf, relative_l2, and for DG relative_l2_modal.
/// With DG, l1 and linf are of the cell means, and the L² norms are of the whole polynomials.
using Errors = std::map<std::string, std::map<std::string, double>>;

/// Weighted sums, for each variable, of an error and of the reference value from which the error is measured.
struct NormSums {
  int variables;
  Point absolute{};
  Point square{};
  Point largest{};
  Point reference_square{};

  void add(double weight, const Point& error, const Point& reference);
  void combine_ranks();
  [[nodiscard]] double relative(int v) const { return std::sqrt(square[v] / reference_square[v]); }
};

/// One variable's l1 and linf from the sums over `cells`, and its L² norms from the `whole` solution's. `volume`
/// multiplies the weights. A norm that is not finite, as when the reference is zero, is left out.
Errors::mapped_type norms_of(int v, const NormSums& cells, const NormSums& whole, double volume = 1.0);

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

#pragma once

#include "math/complex_matrix.hpp"
#include "math/symbol.hpp"
#include "time/tableau.hpp"

namespace mdflux {

/// The coefficients of R(z), lowest first: one step multiplies the solution of y′ = λy by R(λΔt).
std::vector<double> stability_polynomial(const Tableau& tableau);

/// That polynomial for each stage, and last for the whole step.
Matrix stage_polynomials(const Tableau& tableau);

/// Von Neumann analysis of a method with a spatial scheme.
class LinearStability {
 public:
  /// Growth up to this much a step counts as weak instability.
  static constexpr double weak_growth = 1e-4;
  /// Less than this cannot be told from rounding.
  static constexpr double no_growth = 1e-9;

  LinearStability(Tableau tableau, const std::vector<Symbol>& symbols);

  /// The relative growth of the worst Fourier mode in one step.
  [[nodiscard]] double growth(double cfl) const;

  /// The CFL number at which growth begins. If all useful steps grow weakly, that at which growth stops being weak.
  [[nodiscard]] double cfl_limit() const;

 private:
  [[nodiscard]] double cfl_at(double tolerance) const;
  [[nodiscard]] double last_stable(double stable, double unstable, double tolerance) const;
  Tableau tableau_;
  std::vector<std::vector<ComplexMatrix>> modes_;  // For each Fourier mode, the symbol of each derivative.
};

}  // namespace mdflux

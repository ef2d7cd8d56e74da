#include "math/legendre.hpp"
#include "space/dg_stability.hpp"

namespace mdflux::dg {

ComplexMatrix local_slope(int order) {
  ComplexMatrix matrix = ComplexMatrix::Zero(order, order);
  for (int j = 0; j < order; ++j) {
    for (int k = j + 1; k < order; k += 2) matrix(j, k) = -2.0 * legendre(j, 1.0) * legendre(k, 1.0);
  }
  return matrix;
}

ComplexMatrix weak_slope(int order, double upwind, double theta) {
  ComplexMatrix matrix(order, order);
  ComplexMatrix inside = local_slope(order);
  for (int k = 0; k < order; ++k) {
    for (int j = 0; j < order; ++j) {
      const auto right_face =
          upwind * legendre(j, 1.0) + (1.0 - upwind) * std::polar(1.0, theta) * legendre(j, -1.0);
      matrix(k, j) = -inside(j, k) - (legendre(k, 1.0) - std::polar(1.0, -theta) * legendre(k, -1.0)) * right_face;
    }
  }
  return matrix;
}

std::vector<double> upwind_shares(const Settings& settings) {
  if (settings.dissipation == Dissipation::time_averaged) return {1.0};
  if (settings.riemann == Riemann::llf) return {0.5};
  // HLLE is centred where waves run both ways equally fast, and upwind where all run one way.
  return {0.5, 1.0};
}

std::vector<Symbol> symbols(const Settings& settings) {
  std::vector<Symbol> all;
  for (const double upwind : upwind_shares(settings)) {
    all.emplace_back([order = settings.order, upwind](int m, double theta) {
      ComplexMatrix matrix = weak_slope(order, m == 1 ? 1.0 : upwind, theta);
      for (int k = 1; k < m; ++k) matrix = matrix.lazyProduct(local_slope(order)).eval();
      return matrix;
    });
  }
  return all;
}

}  // namespace mdflux::dg

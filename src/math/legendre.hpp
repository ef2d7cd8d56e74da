// The orthonormal Legendre basis on [−1, 1], for the inner product ½∫, and Gauss quadrature.
#pragma once

#include <vector>

namespace mdflux {

/// φ_k(ξ) = √(2k + 1) P_k(ξ).
double legendre(int k, double xi);

struct Quadrature {
  std::vector<double> nodes;    ///< Ascending, and exactly symmetric.
  std::vector<double> weights;  ///< They sum to one.
};

Quadrature gauss_legendre(int points);

}  // namespace mdflux

#include "math/legendre.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace mdflux {
namespace {

/// P_k and P_(k−1), by Bonnet's recurrence.
std::pair<long double, long double> polynomials(int k, long double xi) {
  long double value = 1.0L;
  long double previous = 0.0L;
  for (int j = 1; j <= k; ++j) previous = std::exchange(value, ((2 * j - 1) * xi * value - (j - 1) * previous) / j);
  return {value, previous};
}

}  // namespace

double legendre(int k, double xi) {
  return static_cast<double>(std::sqrt(2.0L * k + 1.0L) * polynomials(k, xi).first);
}

Quadrature gauss_legendre(int points) {
  Quadrature rule{std::vector<double>(points), std::vector<double>(points)};
  for (int p = 0; 2 * p < points; ++p) {
    long double xi = 2 * p + 1 == points ? 0.0 : std::cos(std::numbers::pi * (p + 0.75) / (points + 0.5));
    long double slope = 0.0L;
    for (int newton = 0; newton < 10; ++newton) {
      const auto [value, previous] = polynomials(points, xi);
      slope = points * (previous - xi * value) / (1.0L - xi * xi);
      xi -= value / slope;
    }
    rule.nodes[p] = static_cast<double>(-xi);
    rule.nodes[points - 1 - p] = static_cast<double>(xi);
    rule.weights[p] = rule.weights[points - 1 - p] = static_cast<double>(1.0L / ((1.0L - xi * xi) * slope * slope));
  }
  return rule;
}

}  // namespace mdflux

#include "time/stability.hpp"

#include <numbers>

#include "math/bisect.hpp"
#include "math/eigenvalues.hpp"

namespace mdflux {
namespace {

ComplexMatrix amplification(const Tableau& tableau, const std::vector<ComplexMatrix>& derivative, double cfl) {
  const Index size = derivative[0].rows();
  std::vector<ComplexMatrix> stages(tableau.size() + 1, ComplexMatrix::Identity(size, size));
  for (int j = 0; j < tableau.size(); ++j) {
    double power = 1.0;
    for (int m = 0; m < tableau.derivatives(); ++m) {
      power *= cfl;
      const ComplexMatrix term = derivative[m].lazyProduct(stages[j]);
      for (int i = j + 1; i <= tableau.size(); ++i) stages[i] += power * tableau.a[m][i][j] * term;
    }
  }
  return stages.back();
}

}  // namespace

Matrix stage_polynomials(const Tableau& tableau) {
  const int degree = tableau.size() * tableau.derivatives();
  Matrix stages(tableau.size() + 1, std::vector<double>(degree + 1));
  for (int i = 0; i <= tableau.size(); ++i) {
    stages[i][0] = 1.0;
    for (int j = 0; j < i; ++j) {
      for (int m = 0; m < tableau.derivatives(); ++m) {
        for (int k = m + 1; k <= degree; ++k) stages[i][k] += tableau.a[m][i][j] * stages[j][k - m - 1];
      }
    }
  }
  return stages;
}

std::vector<double> stability_polynomial(const Tableau& tableau) {
  std::vector<double> polynomial = stage_polynomials(tableau).back();
  while (polynomial.back() == 0.0) polynomial.pop_back();
  return polynomial;
}

LinearStability::LinearStability(Tableau tableau, const std::vector<Symbol>& symbols)
    : tableau_(std::move(tableau)) {
  constexpr int intervals = 96;
  for (const Symbol& symbol : symbols) {
    for (int k = 0; k <= intervals; ++k) {
      auto& mode = modes_.emplace_back();
      for (int m = 1; m <= tableau_.derivatives(); ++m) mode.push_back(symbol(m, std::numbers::pi * k / intervals));
    }
  }
}

double LinearStability::growth(double cfl) const {
  double worst = 0.0;
  for (const auto& mode : modes_)
    worst = std::max(worst, spectral_radius(amplification(tableau_, mode, cfl)) - 1.0);
  return worst;
}

double LinearStability::cfl_limit() const {
  const double strict = cfl_at(no_growth);
  const double tolerant = cfl_at(weak_growth);
  const double found = strict > 0.8 * tolerant ? strict : tolerant;
  // That search can stride over a narrow band of growth, with stable steps beyond it.
  for (int k = 25; k < 50; ++k) {
    if (growth(0.02 * k * found) > weak_growth)
      return last_stable(0.02 * (k - 1) * found, 0.02 * k * found, weak_growth);
  }
  return found;
}

double LinearStability::cfl_at(double tolerance) const {
  const auto stable = [&](double cfl) { return growth(cfl) <= tolerance; };
  constexpr double stride = 1.3;
  double cfl = 0.01;
  while (!stable(cfl)) cfl /= 4.0;
  while (stable(stride * cfl)) cfl *= stride;
  return last_stable(cfl, stride * cfl, tolerance);
}

double LinearStability::last_stable(double stable, double unstable, double tolerance) const {
  constexpr int halvings = 10;
  const auto holds = [&](double cfl) { return growth(cfl) <= tolerance; };
  return bisect(stable, unstable, holds, halvings) - std::ldexp(unstable - stable, -halvings);
}

}  // namespace mdflux

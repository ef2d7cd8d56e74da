// The orders of accuracy that a convergence study shows.
#include "io/figures.hpp"
#include "math/bisect.hpp"

namespace mdflux {
namespace {

/// By what factor the cells or the steps shrink from one run to the next.
double refinement(const RunFigures& coarse, const RunFigures& fine) {
  return coarse.dt && fine.dt ? *coarse.dt / *fine.dt
                              : static_cast<double>(fine.grid[0]) / static_cast<double>(coarse.grid[0]);
}

/// Three runs, refined by the factors a and b, have errors in the proportion a^p : 1 : b^−p. This finds the p at
/// which their first difference is `ratio` times their second. If a = b it is simply log(ratio)/log(a).
///
/// Errors that are smooth in space subtract. Those of DG's polynomials oscillate within each mesh's own cells, so
/// they are nearly `orthogonal`, and their squares add.
double order_of_differences(double ratio, double a, double b, bool orthogonal) {
  if (a == b || !std::isfinite(std::log(ratio))) return std::log(ratio) / std::log(a);
  const auto ratio_at = [&](double p) {
    return orthogonal ? std::hypot(std::pow(a, p), 1.0) / std::hypot(1.0, std::pow(b, -p))
                      : -std::expm1(p * std::log(a)) / std::expm1(-p * std::log(b));
  };
  // The interval is not symmetric, so that no midpoint is 0, where the formula gives 0/0.
  return bisect(
      -1000.0, 1001.0, [&](double p) { return ratio_at(p) < ratio; }, 60);
}

/// `order(ratio, norm)` is given the ratio of each figure in `coarse` to the same one in `fine`.
template <class Order>
Errors orders_between(const Errors& coarse, const Errors& fine, Order order) {
  Errors orders;
  for (const auto& [variable, norms] : fine) {
    for (const auto& [norm, figure] : norms) {
      if (!coarse.contains(variable) || !coarse.at(variable).contains(norm)) continue;
      const double found = order(coarse.at(variable).at(norm) / figure, norm);
      if (std::isfinite(found)) orders[variable][norm] = found;
    }
  }
  return orders;
}

}  // namespace

void add_orders(std::vector<RunFigures>& runs, Study study, bool modal) {
  for (std::size_t k = 1; k < runs.size(); ++k) {
    const RunFigures& coarse = runs[k - 1];
    RunFigures& fine = runs[k];
    const auto of_errors = [&](double ratio, const std::string& /*norm*/) {
      return std::log(ratio) / std::log(refinement(coarse, fine));
    };
    const auto of_differences = [&](double ratio, const std::string& norm) {
      const bool of_polynomials = modal && study == Study::between_meshes && norm.ends_with("l2");
      return order_of_differences(ratio, refinement(runs[k - 2], coarse), refinement(coarse, fine), of_polynomials);
    };
    if (study == Study::against_exact) {
      fine.orders = orders_between(coarse.errors, fine.errors, of_errors);
    } else if (k > 1) {
      fine.orders = orders_between(coarse.differences, fine.differences, of_differences);
    }
  }
}

}  // namespace mdflux

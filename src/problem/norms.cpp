#include "problem/norms.hpp"

#include "problem/representation.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// Weighted sums of a difference and of the exact value that it is from.
struct Sums {
  Point absolute{};
  Point square{};
  Point largest{};
  Point exact_square{};

  void add(int variables, double weight, const Point& computed, const Point& exact) {
    for (int v = 0; v < variables; ++v) {
      const double error = abs(computed[v] - exact[v]);
      absolute[v] += weight * error;
      square[v] += weight * error * error;
      largest[v] = std::max(largest[v], error);
      exact_square[v] += weight * exact[v] * exact[v];
    }
  }

  void combine_ranks() {
    for (Point* sum : {&absolute, &square, &exact_square}) world::take_sum(*sum);
    world::take_max(largest);
  }

  [[nodiscard]] double relative(int v) const { return std::sqrt(square[v] / exact_square[v]); }
};

}  // namespace

Errors measure_errors(const Model& model, const ExactSolution& exact, double time, const Grid& grid,
                      const Layout& layout, Rows field) {
  const int variables = layout.variables;
  Sums stored;  // WENO's point values, or DG's means.
  Sums polynomial;
  Sums modal;
  CellQuadrature quadrature(exact.at_time(time), variables);
  for (Index i = 0; i < grid.owned; ++i) {
    if (!layout.modal) {
      stored.add(variables, grid.dx(), point_at(field, layout, i), exact.at(grid.x(i), time));
      continue;
    }
    const auto& samples = quadrature.samples(grid, i);
    stored.add(variables, grid.dx(), point_at(field, layout, i), project(samples, 0));
    for (const auto& [xi, weight, value] : samples) {
      polynomial.add(variables, weight * grid.dx(), evaluate(field, layout, i, xi), value);
    }
    for (int k = 0; k < layout.modes; ++k) {
      modal.add(variables, 1.0, point_at(field, layout, i, k), project(samples, k));
    }
  }
  for (Sums* sums : {&stored, &polynomial, &modal}) sums->combine_ranks();
  const Sums& whole = layout.modal ? polynomial : stored;

  Errors errors;
  for (int v = 0; v < variables; ++v) {
    if (!exact.known[v] || !std::isfinite(stored.absolute[v])) continue;
    auto& norms = errors[model.description().conserved_names[v]];
    norms = {{"l1", stored.absolute[v]},
             {"l2", std::sqrt(whole.square[v])},
             {"linf", stored.largest[v]},
             {"relative_l2", whole.relative(v)}};
    if (layout.modal) norms["relative_l2_modal"] = modal.relative(v);
    std::erase_if(norms, [](const auto& norm) { return !std::isfinite(norm.second); });
  }
  return errors;
}

Totals measure_totals(const Model& model, double speed, const Grid& grid, const Layout& layout, Rows field) {
  Totals totals;
  State<long double, max_variables> sum{};
  for (Index i = 0; i < grid.owned; ++i) {
    const Point q = point_at(field, layout, i);
    const Point f = model.flux(q);
    for (int v = 0; v < layout.variables; ++v) {
      sum[v] += q[v];
      // The flux gives a size to a variable that is zero but for rounding.
      totals.size[v] += q[v] == 0.0 && speed > 0.0 ? abs(f[v]) / speed : abs(q[v]);
    }
  }
  for (int v = 0; v < layout.variables; ++v) totals.sum[v] = static_cast<double>(sum[v]);
  world::take_sum(totals.sum);
  world::take_sum(totals.size);
  return totals;
}

}  // namespace mdflux

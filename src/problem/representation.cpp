#include "problem/representation.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux {

Point project(const std::vector<CellQuadrature::Sample>& samples, int mode) {
  // Summing departures from one value gives a constant its exact mean and no other mode.
  const Point& reference = samples[0].value;
  Point sum{};
  for (const auto& [xi, weight, value] : samples) sum = sum + (weight * legendre(mode, xi)) * (value - reference);
  return mode == 0 ? sum + reference : sum;
}

Point evaluate(Rows field, const Layout& layout, Index cell, double xi) {
  Point q{};
  for (int k = 0; k < layout.modes; ++k) q = q + legendre(k, xi) * point_at(field, layout, cell, k);
  return q;
}

Scales set_initial_data(const Problem& problem, const Grid& grid, const Layout& layout, Rows field) {
  const Model& model = *problem.model;
  Scales scales;
  const Profile checked = [&](double x) {
    const Point q = problem.initial(x);
    if (const std::string defect = model.defect(q); !defect.empty()) {
      refuse("the initial data (", problem.initial_source, ") are not valid at x = ", x, ": ", defect, " (",
             describe_state(model, q), ")");
    }
    model.measure(q, scales);
    return q;
  };
  world::together([&] {
    CellQuadrature quadrature(checked, layout.variables);
    for (Index i = 0; i < grid.owned; ++i) {
      const auto* samples = layout.modal ? &quadrature.samples(grid, i) : nullptr;
      for (int k = 0; k < layout.modes; ++k) {
        const Point q = samples != nullptr ? project(*samples, k) : checked(grid.x(i));
        for (int v = 0; v < layout.variables; ++v) field[k * layout.variables + v][i] = q[v];
      }
    }
  });
  scales.speed = world::max(scales.speed);
  scales.velocity = world::max(scales.velocity);
  world::take_max(scales.waves);
  world::take_max(scales.fluxes);
  if (layout.variables > 1 && scales.speed > 0.0) {
    // The flux gives a size to a variable that starts at zero, such as the momentum of a gas at rest.
    for (int k = 0; k < layout.variables; ++k) {
      scales.waves[k] = std::max(scales.waves[k], scales.fluxes[k] / scales.speed);
    }
  }
  const double largest = *std::max_element(scales.waves.begin(), scales.waves.end());
  std::replace(scales.waves.begin(), scales.waves.end(), 0.0, largest > 0.0 ? largest : 1.0);
  return scales;
}

}  // namespace mdflux

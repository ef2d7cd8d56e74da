#include "diagnostics/norms.hpp"

#include "setup/projection.hpp"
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
                      const Layout& layout, const Block& field) {
  const int variables = model.variables();
  Sums stored;  // WENO's point values, or DG's means.
  Sums polynomial;
  Sums modal;
  CellQuadrature quadrature([&](const Place& place) { return exact.at(place, time); }, grid.used_axes(), layout,
                            exact.is_tabulated);
  const double volume = grid.cell_volume();
  const auto add_cell = [&](const Cell& cell) {
    const Rows values = field.at(cell);
    if (!layout.modal)
      return stored.add(variables, volume, point_at(values, layout, 0), exact.at(grid.place(cell), time));
    const auto& samples = quadrature.samples(cell);
    const auto modes = project(samples, layout);
    stored.add(variables, volume, point_at(values, layout, 0), modes[0]);
    for (const auto& [xi, weight, value] : samples) {
      polynomial.add(variables, weight * volume, evaluate(values, layout, xi), value);
    }
    for (int k = 0; k < layout.modes; ++k) {
      modal.add(variables, 1.0, point_at(values, layout, 0, k), modes[k]);
    }
  };
  world::together([&] { grid.owned().for_each_cell(add_cell); });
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

Totals measure_totals(const Model& model, const PerAxis& speed, const Grid& grid, const Layout& layout,
                      const Block& field) {
  Totals totals;
  std::vector<ExactSum> sums(layout.variables);
  grid.owned().for_each_line([&](const Cell& line) {
    for (int v = 0; v < layout.variables; ++v)  // A solution is always finite.
      std::ignore = sums[v].add({field.at(line)[v], field.at(line)[v] + grid.axes[0].owned});
  });
  grid.owned().for_each_cell([&](const Cell& cell) {
    const Point q = point_at(field.at(cell), layout, 0);
    Point size{};
    for (int v = 0; v < layout.variables; ++v) size[v] = abs(q[v]);
    // The flux gives a size to a variable that is zero but for rounding.
    const bool has_zero = std::count(q.begin(), q.begin() + layout.variables, 0.0) > 0;
    for (int axis = 0; has_zero && axis < grid.dimensions; ++axis) {
      const Point f = model.flux(q, axis);
      for (int v = 0; v < layout.variables && speed[axis] > 0.0; ++v) {
        if (q[v] == 0.0) size[v] = std::max(size[v], abs(f[v]) / speed[axis]);
      }
    }
    totals.size = totals.size + size;
  });
  world::take_sum(sums);
  for (int v = 0; v < layout.variables; ++v) totals.sum[v] = sums[v].value();
  world::take_sum(totals.size);
  return totals;
}

}  // namespace mdflux

#include "diagnostics/norms.hpp"

#include "setup/projection.hpp"
#include "support/world.hpp"

namespace mdflux {

void NormSums::add(double weight, const Point& error, const Point& reference) {
  for (int v = 0; v < variables; ++v) {
    const double size = abs(error[v]);
    absolute[v] += weight * size;
    square[v] += weight * size * size;
    largest[v] = std::max(largest[v], size);
    reference_square[v] += weight * reference[v] * reference[v];
  }
}

void NormSums::combine_ranks() {
  for (Point* sum : {&absolute, &square, &reference_square}) world::take_sum(*sum);
  world::take_max(largest);
}

Errors::mapped_type norms_of(int v, const NormSums& cells, const NormSums& whole, double volume) {
  Errors::mapped_type norms{{"l1", volume * cells.absolute[v]},
                            {"l2", std::sqrt(volume * whole.square[v])},
                            {"linf", cells.largest[v]},
                            {"relative_l2", whole.relative(v)}};
  std::erase_if(norms, [](const auto& norm) { return !std::isfinite(norm.second); });
  return norms;
}

Errors measure_errors(const Model& model, const ExactSolution& exact, double time, const Grid& grid,
                      const Layout& layout, const Block& field) {
  const int variables = model.variables();
  NormSums stored{variables};  // WENO's point values, or DG's means.
  NormSums polynomial{variables};
  NormSums modal{variables};
  CellQuadrature quadrature([&](const Place& place) { return exact.at(place, time); }, grid.used_axes(), layout,
                            exact.is_tabulated);
  const double volume = grid.cell_volume();
  const auto add_cell = [&](const Cell& cell) {
    const Rows values = field.at(cell);
    const Point q = point_at(values, layout, 0);
    if (!layout.modal) {
      const Point reference = exact.at(grid.place(cell), time);
      return stored.add(volume, q - reference, reference);
    }
    const auto& samples = quadrature.samples(cell);
    const auto modes = project(samples, layout);
    stored.add(volume, q - modes[0], modes[0]);
    for (const auto& [xi, weight, value] : samples)
      polynomial.add(weight * volume, evaluate(values, layout, xi) - value, value);
    for (int k = 0; k < layout.modes; ++k) modal.add(1.0, point_at(values, layout, 0, k) - modes[k], modes[k]);
  };
  world::together([&] { grid.for_each_fluid_cell(add_cell); });
  for (NormSums* sums : {&stored, &polynomial, &modal}) sums->combine_ranks();

  Errors errors;
  for (int v = 0; v < variables; ++v) {
    if (!exact.known[v] || !std::isfinite(stored.absolute[v])) continue;
    auto& norms = errors[model.description().conserved_names[v]];
    norms = norms_of(v, stored, layout.modal ? polynomial : stored);
    if (layout.modal && std::isfinite(modal.relative(v))) norms["relative_l2_modal"] = modal.relative(v);
  }
  return errors;
}

Totals measure_totals(const Model& model, const PerAxis& speed, const Grid& grid, const Layout& layout,
                      const Block& field) {
  Totals totals;
  std::vector<ExactSum> sums(layout.variables);
  grid.for_each_fluid_run([&](const Cell& first, Index count) {
    for (int v = 0; v < layout.variables; ++v)  // A solution is always finite.
      std::ignore = sums[v].add({field.at(first)[v], field.at(first)[v] + count});
  });
  grid.for_each_fluid_cell([&](const Cell& cell) {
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

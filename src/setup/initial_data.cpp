
#include <algorithm>

#include "setup/lookups.hpp"
#include "setup/physics.hpp"
#include "setup/probes.hpp"
#include "setup/projection.hpp"
#include "setup/scales.hpp"
#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// Whether the data grow toward a place, from the side of `step`, like a power of the distance below −0.8. Beyond
/// −1 they have no integral, and near it most of their integral lies within rounding of the place.
bool diverges(const Problem& problem, const Place& place, const PerAxis& step) {
  const Point near = problem.initial(place + 32.0 * step);
  const Point far = problem.initial(place + 1024.0 * step);
  return !std::ranges::equal(near, far, [](double a, double b) { return b == 0.0 || abs(a) <= 16.0 * abs(b); });
}

/// An integral does not depend on a single point, so the value beside a place may stand in for an invalid one
/// there, as for log(x) or sin(x)/x at 0.
std::optional<Point> valid_beside(const Problem& problem, const Place& place) {
  std::optional<Point> found;
  for (const double side : {-1.0, 1.0}) {
    PerAxis step{};
    for (int axis = 0; axis < problem.domain.dimensions; ++axis) {
      const Interval& interval = problem.domain.axes[axis];
      step[axis] = side * interval.rounding_length();
      if (place[axis] + step[axis] < interval.lower || place[axis] + step[axis] > interval.upper)
        step[axis] *= -1.0;
    }
    const Point q = problem.initial(place + step);
    if (!problem.model->defect(q).empty()) continue;
    if (diverges(problem, place, step)) return std::nullopt;
    found = q;
  }
  return found;
}

std::optional<Point> fallback_mean(const Model& model, const std::vector<Sample>& samples) {
  std::vector<std::pair<double, Point>> weighted;
  weighted.reserve(samples.size());
  for (const Sample& sample : samples) weighted.emplace_back(sample.weight, sample.value);
  return model.fallback_mean(weighted);
}

}  // namespace

Scales set_initial_data(const Problem& problem, const Grid& grid, const Layout& layout, const Block& field,
                        const Block& unscaled) {
  const Model& model = *problem.model;
  StateMeter meter(model);
  std::optional<Point> last_checked;
  const auto checked = [&](const Place& place) {
    Point q = problem.initial(place);
    if (q == last_checked) return q;
    if (const std::string defect = model.defect(q); !defect.empty()) {
      const auto beside = layout.modal ? valid_beside(problem, place) : std::nullopt;
      if (!beside) {
        refuse("the initial data (", problem.initial_source, ") are not valid at ",
               describe_place(place, grid.dimensions), ": ", defect, " (", describe_state(model, q), ")");
      }
      q = *beside;
    }
    meter.add(q);
    last_checked = q;
    return q;
  };
  world::together([&] {
    std::optional<Prober> prober;
    if (grid.dimensions == 1) prober.emplace(problem, grid.axes[0]);
    CellQuadrature quadrature(checked, grid.used_axes(), layout, !lookups_in(problem.formulas_at_start()).empty());
    grid.for_each_fluid_cell([&](const Cell& cell) {
      const auto put = [&](const Block& into, std::span<const Point> modes) {
        for (int row = 0; row < layout.rows(); ++row)
          *into.at(cell)[row] = modes[row / layout.variables][row % layout.variables];
      };
      if (!layout.modal) {
        const Point q = checked(grid.place(cell));
        for (int v = 0; v < layout.variables; ++v) *field.at(cell)[v] = q[v];
        return;
      }
      const auto& samples = quadrature.samples(cell, prober ? prober->probes(cell[0]) : std::span<const Sample>{});
      auto modes = project(samples, layout);
      if (unscaled) put(unscaled, modes);
      if (const auto mean = unscaled ? fallback_mean(model, samples) : std::nullopt) {
        std::ranges::fill(modes, Point{});
        modes[0] = *mean;
      }
      put(field, modes);
    });
  });
  std::vector<double> numbers = as_maxima(meter.scales(), layout.variables);
  world::take_max(numbers);
  return from_maxima(numbers, layout.variables);
}

Point fill_solid_cells(const Model& model, const Grid& grid, const Layout& layout, const Block& field,
                       const Block& unscaled) {
  const Cell first = *grid.first_cell([&](const Cell& cell) { return !grid.is_solid(cell); });
  Point filler = grid.owns(first) ? point_at(field.at(first), layout, 0) : Point{};
  world::take_sum(filler);
  filler = filler + Point{};  // A sum keeps −0 only on a single rank.
  if (physics_of(model)->surfaces() == Surfaces::tight) std::fill_n(filler.begin(), model.variables(), 0.0);
  grid.owned().for_each_cell([&](const Cell& cell) {
    for (int v = 0; grid.is_solid(cell) && v < layout.variables; ++v) {
      *field.at(cell)[v] = filler[v];
      if (unscaled) *unscaled.at(cell)[v] = filler[v];
    }
  });
  return filler;
}

}  // namespace mdflux

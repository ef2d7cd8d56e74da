#include "exact/exact.hpp"

#include "setup/probes.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// A fixed side holds the initial state, and a wall turns back any flow across it.
bool other_sides_disturb(const Problem& problem, const Point& q) {
  for (int axis = 1; axis < problem.domain.dimensions; ++axis) {
    const Interval& across = problem.domain.axes[axis];
    if (across.has_side(Boundary::fixed)) return true;
    if (across.has_side(Boundary::wall) && reflected(*problem.model, q, axis) != q) return true;
  }
  return false;
}

/// A linear scalar law in a periodic box translates any data unchanged.
std::optional<ExactSolution> linear_advection(const Problem& problem) {
  const Domain& domain = problem.domain;
  if (problem.model->variables() != 1 || !std::ranges::all_of(domain.axes, &Interval::periodic))
    return std::nullopt;
  const auto velocity_at = [model = problem.model, dimensions = domain.dimensions](double q) {
    PerAxis velocity{};
    for (int axis = 0; axis < dimensions; ++axis) velocity[axis] = model->flux_slope(q, axis);
    return velocity;
  };
  const PerAxis velocity = velocity_at(0.0);
  for (const double q : {-1e6, -1.0, -0.3, 1e-6, 0.3, 0.7, 1.0, 1e6}) {
    if (velocity_at(q) != velocity) return std::nullopt;
  }
  const auto at = [=, initial = problem.initial](Place place, double t) {
    for (int axis = 0; axis < domain.dimensions; ++axis)
      place[axis] = domain.axes[axis].wrapped(place[axis] - velocity[axis] * t);
    return initial(place);
  };
  const auto fits = [=, initial = problem.initial](const Grid& grid, const Layout& /*layout*/) {
    bool linear = true;
    grid.owned().for_each_cell(
        [&](const Cell& cell) { linear = linear && velocity_at(initial(grid.place(cell))[0]) == velocity; });
    return linear;
  };
  return ExactSolution{.at = at, .known = {true}, .fits = fits};
}

/// Whether a recognised solution fits the data at every place at which the owned cells sample them.
bool fits_owned_cells(const Problem& problem, const PlanarSolution& exact, const GridAxis& axis,
                      const Layout& layout) {
  const auto fits = [&](double x) { return exact.fits(x, problem.initial({x})); };
  const double step = axis.interval.rounding_length();
  // Between the centres a single point does not count, such as that of sign(x) at 0.
  const auto fits_around = [&](Index cell, std::span<const Sample> samples) {
    return std::ranges::all_of(samples, [&](const Sample& sample) {
      const double x = axis.x(cell, sample.xi[0]);
      return exact.fits(x, sample.value) || fits(x - step) || fits(x + step);
    });
  };
  Prober prober(problem, axis);
  CellQuadrature quadrature(problem.initial, {&axis, 1}, layout);
  for (Index i = 0; i < axis.owned; ++i) {
    if (!fits(axis.x(i)) || !fits_around(i, prober.probes(i))) return false;
    if (layout.modal && !fits_around(i, quadrature.samples({i}))) return false;
  }
  return true;
}

}  // namespace

std::optional<ExactSolution> recognise_solution(const Problem& problem, bool planar) {
  return planar ? on_whole_domain(problem, recognise_planar_solution(problem)) : linear_advection(problem);
}

std::optional<ExactSolution> on_whole_domain(const Problem& problem, const std::optional<PlanarSolution>& planar) {
  if (!planar) return std::nullopt;
  const auto fits = [problem, solution = *planar](const Grid& grid, const Layout& layout) {
    for (Index i = 0; grid.dimensions > 1 && i < grid.axes[0].owned; ++i) {
      if (other_sides_disturb(problem, problem.initial({grid.axes[0].x(i)}))) return false;
    }
    return !solution.fits || fits_owned_cells(problem, solution, grid.axes[0], layout);
  };
  return ExactSolution{[at = planar->at](const Place& place, double t) { return at(place[0], t); },
                       std::vector<bool>(problem.model->variables(), true), planar->valid_until, fits};
}

bool exact_solution_fits(const Problem& problem, const Grid& grid, const Layout& layout) {
  return problem.exact && !(problem.exact->fits && world::any(!problem.exact->fits(grid, layout)));
}

}  // namespace mdflux

#include "solver/arrays.hpp"

#include "support/world.hpp"

namespace mdflux {
namespace {

bool keeps_unscaled(const Description& equation, const Scheme& scheme) {
  return scheme.space.modes > 1 && scheme.positivity && equation.has_positive && !equation.coefficients.empty();
}

/// The rows and the cells of each array. One of fluxes has a flux through the faces of every axis, and needs only
/// the faces of the cells that a stage updates and of the next cell beyond.
std::vector<std::pair<int, Box>> shapes(const Description& equation, const Scheme& scheme, const Box& owned) {
  const int dimensions = equation.dimensions;
  const int rows = scheme.layout(equation.size()).rows();
  std::vector<std::pair<int, Box>> all(scheme.uses_petsc_integrator() ? 2 : scheme.plan.arrays,
                                       {rows, owned.grown(dimensions, scheme.halo_width())});
  if (keeps_unscaled(equation, scheme)) all.push_back(all[0]);
  if (scheme.uses_petsc_integrator()) return all;
  for (const Stage& stage : scheme.plan.stages) {
    for (const Stage::Share& share : stage.shares) {
      all[share.array].first = rows + (dimensions - (scheme.has_cell_terms ? 0 : 1)) * equation.size();
      const bool is_also_state = std::ranges::count(scheme.plan.stages, share.array, &Stage::output) > 0;
      if (scheme.halo == HaloMode::stage && !is_also_state) all[share.array].second = owned.grown(dimensions, 2);
    }
  }
  all[0] = all[scheme.plan.result()];  // The two change places after each step.
  return all;
}

}  // namespace

Arrays::Arrays(const Problem& problem, const Scheme& scheme, const GhostPlaces& places, Forcing& forcing)
    : owned_(places.grid().owned()),
      halo_(places.grid(), scheme.layout(problem.model->description().size()).rows(),
            {scheme.halo_width(), scheme.halo_axes_at_once()}),
      boundaries_(problem, places, forcing, scheme.layout(problem.model->description().size()),
                  scheme.halo_width()) {
  const Description& equation = problem.model->description();
  world::together([&] {
    for (const auto& [rows, cells] : shapes(equation, scheme, owned_)) fields_.emplace_back(rows, cells);
  });
  if (keeps_unscaled(equation, scheme)) unscaled_ = count() - 1;
}

double Arrays::bytes(const Description& equation, const Scheme& scheme, const Box& owned) {
  const auto all = shapes(equation, scheme, owned);
  const int state_rows = scheme.layout(equation.size()).rows();
  const Box& state_cells = all[0].second;
  // PETSc's integrators keep vectors of their own, and the halo has two buffers.
  Index entries = state_rows * (std::max<Index>(scheme.arrays() - std::ssize(all), 0) * owned.count() +
                                2 * (state_cells.count() - owned.count()));
  for (const auto& [rows, cells] : all) entries += Field::entries(rows, cells);
  return static_cast<double>(entries) * sizeof(double);
}

std::function<void()> Arrays::start_ghosts(int array, bool exchange, Index reach) {
  if (exchange) halo_.start((*this)[array]);
  boundaries_.fill((*this)[array], owned_, reach);
  return [this, array, exchange, reach] {
    if (exchange) halo_.finish((*this)[array]);
    for (const Box& ghosts : halo_.received()) boundaries_.fill((*this)[array], ghosts, reach);
  };
}

}  // namespace mdflux

#include "solver/discretization.hpp"

#include "boundary/surfaces.hpp"
#include "setup/scales.hpp"

namespace mdflux {

Discretization::Discretization(const Problem& problem, const Scheme& scheme, const Grid& grid)
    : model_(problem.model),
      scheme_(scheme),
      layout_(scheme.layout(model_->description().size())),
      places_(
          problem.solid ? with_solid_cells(grid, *problem.solid, margin_for_surfaces(scheme.halo_width())) : grid,
          scheme.halo_width()),
      forcing_(problem, places_, layout_, scheme.tableau, layout_.order > 1 && !scheme.space.limiter),
      arrays_(problem, scheme, places_, forcing_) {
  if (!places_.grid().solid) return;
  Solids::Reach reach{1, 0};
  if (auto* settings = std::get_if<weno::Settings>(&scheme_.space.settings)) {
    settings->has_solids = true;
    reach = {weno::upwind_width, weno::width_beside(*settings)};
  }
  solids_.emplace(solids_on(places_.grid(), problem, forcing_, reach, scheme.halo_width()));
}

Point Discretization::sizes_in(const Block& field) {
  Point sizes{};
  grid().for_each_fluid_run([&](const Cell& first, Index count) {
    for (int v = 0; v < layout_.variables; ++v) {
      Pack most = 0.0;
      for (Index i = 0; i < count; i += simd_width)
        most = select(lanes_below(count - i), max(abs(Pack::load(field.at(first)[v] + i)), most), most);
      sizes[v] = std::max(sizes[v], largest_lane(most));
    }
  });
  take_max(sizes);
  return sizes;
}

double Discretization::source_rate(const Block& field, double time, Point sizes, const Scales& measured) {
  const double largest = std::ranges::max(sizes);
  for (double& one : sizes) one = std::max(one, largest > 0.0 ? 1e-6 * largest : 1.0);
  return forcing_at(time).source_rate(field, sizes, near_empty_level(*model_, measured));
}

}  // namespace mdflux

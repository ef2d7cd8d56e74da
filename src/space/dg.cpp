#include "space/dg_stability.hpp"
#include "space/space.hpp"

namespace mdflux::dg {
namespace {

const Option mode_count{"dg_order", "M", "4", "modes along each axis of a cell, 1 to 6", Role::defining};
const Option riemann{"dg_riemann", "llf|hlle", "llf", "the Riemann solver"};
const Option limiter{"dg_limiter", "moment|none|troubled", "troubled",
                     "where the moment limiter acts: in every cell, in none, or in rough ones"};
const Option dissipation{"dg_dissipation", "stage|time_averaged", "",
                         "which jump the Riemann solver damps; by default stage in 1D, else time_averaged"};

}  // namespace

std::vector<Option> options() { return {mode_count, riemann, limiter, dissipation}; }

Space read_space(Options& options, const Description* /*equation*/, int dimensions) {
  Option usual_dissipation = dissipation;
  usual_dissipation.fallback = dimensions == 1 ? "stage" : "time_averaged";
  const Settings settings{static_cast<int>(options.count(mode_count, 1, max_order)),
                          options.choice_as<Riemann>(riemann), options.choice_as<Limiter>(limiter),
                          options.choice_as<Dissipation>(usual_dissipation)};
  Space space{.settings = settings,
              .name = "DG of order " + std::to_string(settings.order),
              .modes = settings.order,
              .modal = true,
              .stencil = stencil(settings),
              .symbols = symbols(settings),
              .oblique_limit =
                  [=](const Tableau& tableau, double along_axis) {
                    return limit_over_directions(settings, tableau, dimensions, along_axis);
                  },
              .share_of_cfl_limit = 0.9};
  if (settings.limiter != Limiter::none) space.limiter = limiter;
  if (settings.order == 4 && dimensions == 1) {
    space.published_cfl = {{"tdrk4", {0.08, 0.085}}, {"ssprk3", {0.125, 0.13}}, {"ssprk104", {0.44, 0.45}}};
  }
  return space;
}

}  // namespace mdflux::dg

#include "solver/scheme.hpp"

#include <algorithm>

namespace mdflux {

Index Scheme::reach(const Stage& stage) const {
  return stage.derivatives > 0 ? space.stencil.reach(stage.derivatives) : 0;
}

std::vector<Index> Scheme::reaches() const {
  std::vector<Index> all;
  for (const Stage& stage : plan.stages) {
    if (stage.derivatives > 0) all.push_back(reach(stage));
  }
  return all;
}

Index Scheme::longest_reach() const {
  Index longest = 0;
  for (const Stage& stage : plan.stages) longest = std::max(longest, reach(stage));
  return longest;
}

Index Scheme::halo_width() const {
  if (halo == HaloMode::stage) return longest_reach();
  Index width = 0;
  for (const Stage& stage : plan.stages) width += reach(stage);
  return width;
}

/// With a deep halo, each stage may reach out along another axis.
int Scheme::halo_axes_at_once() const {
  return std::min(dimensions, space.stencil.axes_at_once(tableau.derivatives()) *
                                  (halo == HaloMode::step ? plan.evaluations() : 1));
}

int Scheme::exchanges_per_step() const {
  if (halo == HaloMode::step) return 1;
  return uses_petsc_integrator() ? tableau.size() : plan.evaluations();
}

bool Scheme::needs_stage_speeds() const { return space.uses_global_speed && halo == HaloMode::stage; }

int Scheme::arrays() const {
  if (!uses_petsc_integrator()) return plan.arrays;
  return ts_type == "rk" ? 2 * tableau.size() + 4 : 7;
}

}  // namespace mdflux

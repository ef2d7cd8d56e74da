#include "solver/scheme.hpp"

#include "dg/symbol.hpp"
#include "weno/symbol.hpp"

namespace mdflux {

Layout Scheme::layout(int variables) const {
  const auto* dg = std::get_if<dg::Settings>(&space);
  return {variables, dg != nullptr ? dg->order : 1, dg != nullptr};
}

Index Scheme::reach(const Stage& stage) const {
  if (stage.derivatives == 0) return 0;
  const auto* dg = std::get_if<dg::Settings>(&space);
  return dg != nullptr ? dg::reach(*dg) : weno::reach(stage.derivatives);
}

Index Scheme::halo_width() const {
  Index width = 0;
  for (const Stage& stage : plan.stages) {
    width = halo == HaloMode::step ? width + reach(stage) : std::max(width, reach(stage));
  }
  return width;
}

int Scheme::exchanges_per_step() const {
  if (halo == HaloMode::step) return 1;
  return uses_petsc_integrator() ? tableau.size() : plan.evaluations();
}

bool Scheme::needs_stage_speeds() const {
  const auto* weno = std::get_if<weno::Settings>(&space);
  return weno != nullptr && weno->splitting == weno::Splitting::global && halo == HaloMode::stage;
}

int Scheme::arrays() const {
  if (!uses_petsc_integrator()) return plan.arrays;
  return ts_type == "rk" ? 2 * tableau.size() + 4 : 7;
}

std::vector<Symbol> Scheme::symbols() const {
  const auto* dg = std::get_if<dg::Settings>(&space);
  return dg != nullptr ? dg::symbols(*dg) : std::vector{weno::symbol()};
}

std::string Scheme::space_name() const {
  const auto* dg = std::get_if<dg::Settings>(&space);
  return dg != nullptr ? "DG of order " + std::to_string(dg->order) : "WENO5";
}

}  // namespace mdflux

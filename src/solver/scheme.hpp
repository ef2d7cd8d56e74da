#pragma once

#include "grid/field.hpp"
#include "math/symbol.hpp"
#include "mdflux/models/model.hpp"
#include "time/plan.hpp"

namespace mdflux {

enum class HaloMode { stage, step };

/// A spatial scheme paired with a time method, and what follows from the pair.
struct Scheme {
  SpaceSettings space;
  bool positivity = true;
  std::string ts_type;
  Tableau tableau;
  Plan plan;
  HaloMode halo = HaloMode::stage;
  bool overlap = true;

  [[nodiscard]] bool uses_petsc_integrator() const { return ts_type != "mdrk"; }
  [[nodiscard]] Layout layout(int variables) const;

  /// How many cells beyond its output a stage reads.
  [[nodiscard]] Index reach(const Stage& stage) const;
  [[nodiscard]] Index halo_width() const;
  [[nodiscard]] int exchanges_per_step() const;

  /// Whether every stage needs the fastest wave on any rank.
  [[nodiscard]] bool needs_stage_speeds() const;

  /// Solution-sized arrays. For PETSc's integrators it is an estimate.
  [[nodiscard]] int arrays() const;

  [[nodiscard]] std::vector<Symbol> symbols() const;

  /// Such as "WENO5" or "DG of order 4".
  [[nodiscard]] std::string space_name() const;
};

}  // namespace mdflux

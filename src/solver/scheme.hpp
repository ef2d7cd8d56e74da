#pragma once

#include <optional>

#include "grid/field.hpp"
#include "space/space.hpp"
#include "time/plan.hpp"

namespace mdflux {

enum class HaloMode { stage, step };

/// A spatial scheme paired with a time method, and what follows from the pair.
struct Scheme {
  int dimensions = 1;
  Space space;
  bool positivity = true;
  std::string ts_type;
  Tableau tableau;
  Plan plan;
  HaloMode halo = HaloMode::stage;
  bool overlap = true;
  bool has_cell_terms = false;  ///< Whether a stage adds anything that is no divergence.

  [[nodiscard]] bool uses_petsc_integrator() const { return ts_type != "mdrk"; }
  [[nodiscard]] Layout layout(std::integral auto variables) const {
    int modes = 1;
    for (int axis = 0; axis < dimensions; ++axis) modes *= space.modes;
    return {static_cast<int>(variables), modes, space.modal, space.modes};
  }

  /// How many cells beyond its output a stage reads.
  [[nodiscard]] Index reach(const Stage& stage) const;
  /// The same for each stage that evaluates the flux.
  [[nodiscard]] std::vector<Index> reaches() const;
  [[nodiscard]] Index longest_reach() const;
  [[nodiscard]] Index halo_width() const;
  /// Along how many axes at once a ghost that is read can lie outside the owned cells.
  [[nodiscard]] int halo_axes_at_once() const;
  [[nodiscard]] int exchanges_per_step() const;

  /// Whether every stage needs the fastest wave on any rank.
  [[nodiscard]] bool needs_stage_speeds() const;

  /// Solution-sized arrays. For PETSc's integrators it is an estimate.
  [[nodiscard]] int arrays() const;
};

/// How long a step may be.
struct StepRule {
  struct AtShocks {
    double cfl = 0.0;
    double cfl_limit = 0.0;
  };

  double cfl = 0.0;
  double cfl_max = 0.0;          ///< A step whose waves speed up beyond this is retried.
  double cfl_limit = 0.0;        ///< Of linear stability.
  double diffusion_limit = 0.0;  ///< The same for ν Δt Σ 1/Δx², if there is diffusion.
  double end_time = 0.0;
  std::optional<double> fixed_dt;  ///< In place of `cfl` and `cfl_max`.
  /// A central flux has these while its sensor hands any face to WENO, whose damping needs shorter steps.
  std::optional<AtShocks> at_shocks;
};

}  // namespace mdflux

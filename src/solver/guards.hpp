// A source or a given side can take a solution far from its initial data. Such a run is "driven", and its
// thresholds and its step follow the solution. docs/sources.md describes the rules.
#pragma once

#include "mdflux/stage/rows.hpp"
#include "mdflux/stage/scales.hpp"

namespace mdflux {

class Discretization;

/// The largest magnitude of each variable, on any rank.
Point sizes_in(Discretization& system, const Block& field);

/// What a driven run has found out so far. It is the same on all ranks, and a checkpoint stores it.
struct Guards {
  Scales measured;
  double speed_when_measured = 0.0;
  double source_rate = 0.0;
  double longest_step = Scales::infinity;

  /// The longest step that the source allows.
  [[nodiscard]] double step_for_source() const { return 0.5 / source_rate; }

  /// Shortens a step that would take the solution over a threshold of the source. `first_sizes` are those of the
  /// initial data. All ranks must do this together.
  [[nodiscard]] double step_for_thresholds(Discretization& system, double time, double dt,
                                           const Point& first_sizes) const;

  /// The source's rate in the result of a trial step from `time`. It is measured anew only if it could matter, and
  /// all ranks must do this together.
  [[nodiscard]] double rate_after_trial(Discretization& system, double time, double dt) const;

  /// Looks at the solution and at the last trial's given ghosts. All ranks must do this together.
  void remeasure_scales(Discretization& system, double time, const PerAxis& speed);

  /// After a failed step: if the source dwarfs the sizes seen so far, as when a storm's faint edge came first,
  /// raises them, since WENO's weights overflow. All ranks must do this together.
  void allow_for_source(Discretization& system, double time, double dt);

  /// Widens a scalar law's range to what its given sides will hold at a later time. Data that keep rising would
  /// otherwise outgrow it in step after step, and each of those would be taken twice. All ranks must do this
  /// together.
  void foresee_sides(Discretization& system, double time);

  /// Whether a solution with a source has gone long enough, or sped up enough, for another measurement.
  [[nodiscard]] bool remeasuring_is_due(std::int64_t steps, const PerAxis& speed) const;

  /// While the waves are too slow to take even one step in the whole run, nothing else would keep a step from
  /// leaping over what the forcing does. Afterward the limit fades.
  void limit_idle_steps(double step_for_waves, double end_time);
};

}  // namespace mdflux

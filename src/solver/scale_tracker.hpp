#pragma once

#include "solver/stage_runner.hpp"

namespace mdflux {

/// Raises the Scales in a driven run's Guards as its solution grows. docs/sources.md describes the rules. All ranks
/// must call each function together.
class ScaleTracker {
 public:
  ScaleTracker(Discretization& system, StageRunner& runner, Progress& progress)
      : system_(system), runner_(runner), progress_(progress) {}

  /// Looks at the solution and at the last trial's given ghosts, and also measures the source's rate.
  void remeasure();

  /// Whether a solution with a source has gone long enough, or sped up enough, for another measurement.
  [[nodiscard]] bool remeasuring_is_due() const;

  /// After a failed step: if the source dwarfs the sizes seen so far, as when a storm's faint edge came first,
  /// raises them, since WENO's weights overflow.
  void allow_for_source(double dt);

  /// Widens a scalar law's range to what its given sides will hold at a later time. Data that keep rising would
  /// otherwise outgrow it in step after step, and each of those would be taken twice.
  void foresee_sides(double time);

 private:
  Discretization& system_;
  StageRunner& runner_;
  Progress& progress_;
};

}  // namespace mdflux

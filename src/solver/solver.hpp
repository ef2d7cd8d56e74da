#pragma once

#include "solver/integrator.hpp"
#include "solver/scale_tracker.hpp"
#include "solver/source_warnings.hpp"
#include "solver/step_limits.hpp"

namespace mdflux {

/// Advances a solution: chooses each step, retries it if need be, and lands on the times that it is given.
class Solver {
 public:
  Solver(const Problem& problem, const Scheme& scheme, const StepRule& rule, const Grid& grid);

  [[nodiscard]] Discretization& system() { return system_; }
  [[nodiscard]] Integrator& integrator() { return integrator_; }
  [[nodiscard]] Progress& progress() { return progress_; }
  [[nodiscard]] StageRunner& runner() { return runner_; }
  [[nodiscard]] const StepLimits& limits() const { return limits_; }

  /// Call it once the solution and the progress are a checkpoint's. If the run `is_changed`, it measures all that
  /// sets the next step anew, and from then on counts as driven.
  void take_up_checkpoint(bool is_changed);

  /// Takes one step, not beyond `target`. Returns whether any rank wants to stop. If no step succeeds it throws,
  /// and the solution is still the last good one.
  bool step(double target, bool stop_wanted);

 private:
  [[nodiscard]] bool has_exploded(const TrialOutcome& outcome) const;
  [[noreturn]] void fail(const TrialOutcome& outcome, double dt, int attempts);
  [[nodiscard]] bool source_acts_at_failure(double dt);
  void check_source_at(double time);
  void advance_time(double dt);

  StepRule rule_;
  bool unprotected_;  // Whether positivity is off for an equation that has it.
  bool has_source_;
  bool range_follows_sides_;  // Whether a scalar law has a given side that changes in time.
  Discretization system_;
  StageRunner runner_;
  Integrator integrator_;
  Progress progress_;
  StepLimits limits_;
  ScaleTracker scales_{system_, runner_, progress_};
  SourceWarnings source_warnings_;
};

}  // namespace mdflux

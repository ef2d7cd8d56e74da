#pragma once

#include "forcing/foresight.hpp"
#include "solver/integrator.hpp"
#include "solver/source_warnings.hpp"
#include "solver/step_rule.hpp"

namespace mdflux {

/// Advances a solution: chooses each step, retries it if need be, and lands on the times that it is given.
class Solver {
 public:
  Solver(const Problem& problem, const Scheme& scheme, const StepRule& rule, const Grid& grid);

  [[nodiscard]] Discretization& system() { return system_; }
  [[nodiscard]] Integrator& integrator() { return integrator_; }
  [[nodiscard]] Progress& progress() { return progress_; }

  /// The step that the rule allows now. It is infinite if no wave moves.
  [[nodiscard]] double allowed_dt() const;

  /// The sum of the axes' CFL numbers for that step, on which stability depends.
  [[nodiscard]] double summed_cfl() const;

  /// Takes one step, not beyond `target`. Returns whether any rank wants to stop. If no step succeeds it throws,
  /// and the solution is still the last good one.
  bool step(double target, bool stop_wanted);

 private:
  [[nodiscard]] double step_for_waves() const;
  double step_for_forcing(double dt);
  bool source_allows(double dt);
  void update_guards(bool remeasure);
  void check_driven_step(double dt);
  [[nodiscard]] bool has_exploded(const TrialOutcome& outcome) const;
  [[noreturn]] void fail_driven(double dt, bool is_stiff) const;
  [[noreturn]] void fail(const TrialOutcome& outcome, double dt, int attempts);
  [[nodiscard]] bool source_acts_at_failure(double dt);
  void check_source_at(double time);
  void advance_time(double dt);

  StepRule rule_;
  bool unprotected_;  // Whether positivity is off for an equation that has it.
  bool has_source_;
  bool range_follows_sides_;  // Whether a scalar law has a given side that changes in time.
  bool warned_of_stiffness_ = false;
  SourceWarnings source_warnings_;
  Foresight foresight_;
  Discretization system_;
  Integrator integrator_;
  Progress progress_;
  Point first_sizes_{};  // Of the initial data, if the source may have a threshold.
};

}  // namespace mdflux

#pragma once

#include "solver/integrator.hpp"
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
  [[nodiscard]] double cfl_of(double dt) const { return dt * progress_.speed / system_.grid().dx(); }

  /// Takes one step, not beyond `target`. Returns whether any rank wants to stop. If no step succeeds it throws,
  /// and the solution is still the last good one.
  bool step(double target, bool stop_wanted);

 private:
  [[nodiscard]] bool has_exploded(const Verdict& verdict) const;
  [[noreturn]] void fail(const Verdict& verdict, double dt, int attempts) const;
  void advance_time(double dt);

  StepRule rule_;
  bool unprotected_;  // Whether positivity is off for an equation that has it.
  Discretization system_;
  Integrator integrator_;
  Progress progress_;
};

}  // namespace mdflux

#pragma once

#include "app/recorder.hpp"
#include "support/error.hpp"
#include "support/stopwatch.hpp"

namespace mdflux {

/// One run on one mesh, from its initial data or a checkpoint until it finishes, is stopped or fails.
class Run {
 public:
  /// `since_start` times the whole program, for -wall_time.
  Run(const Settings& settings, const Case& one, const Stopwatch& since_start);

  void warn_if_step_is_unstable();

  /// Saves what it can before it returns, even after a failure.
  RunFigures execute();

  [[nodiscard]] const std::optional<Error>& failure() const { return failure_; }
  [[nodiscard]] Solver& solver() { return solver_; }

 private:
  /// Returns why it stopped early, or nothing if it reached the end time.
  std::string advance();
  [[nodiscard]] bool out_of_time() const;
  [[nodiscard]] const ExactSolution* exact_until(double time) const;
  void check_end_is_reachable();
  void tell_of_diffusion();
  void warn_if_walls_slip() const;
  void warn_of_leak(const BudgetFigures& budget) const;
  void check_result();
  void show_progress();
  void save_after_failure(const Error& error);
  RunFigures figures();

  const Settings& settings_;
  const Stopwatch& since_start_;
  bool is_last_;  // False only for the earlier runs of a convergence study.
  Solver solver_;
  const Problem& problem_;
  bool exact_fits_;  // An exact solution that was recognised from samples may not fit the data on this mesh.
  std::function<void(const Block&)> check_at_end_;  // May be empty.
  Recorder recorder_;
  Progress& progress_;
  Progress at_start_;
  std::optional<Error> failure_;
  bool warned_of_instability_ = false;
  double told_diffusivity_ = 0.0;
  double solve_seconds_ = 0.0;
  double last_step_seconds_ = 0.0;
  double next_progress_seconds_ = 5.0;
};

}  // namespace mdflux

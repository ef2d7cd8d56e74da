#pragma once

#include "forcing/forcing.hpp"
#include "solver/arrays.hpp"
#include "solver/progress.hpp"
#include "solver/trial.hpp"

namespace mdflux {

/// A conservation law on this rank's cells, as a System for the stepper: it turns stages into tasks for the kernel.
class Discretization final : public System {
 public:
  /// Starts from the problem's initial data, limited as any stage would be.
  Discretization(const Problem& problem, const Scheme& scheme, const Grid& grid);

  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const PerAxis& initial_speed() const { return initial_speed_; }
  [[nodiscard]] Arrays& arrays() { return arrays_; }
  [[nodiscard]] Block solution() { return arrays_[0]; }
  [[nodiscard]] const Trial& trial() const { return trial_; }
  [[nodiscard]] Forcing& forcing() { return forcing_; }

  /// What was measured for the kernel's thresholds. At first that is the initial data and the given ghosts.
  [[nodiscard]] const Scales& measured() const { return measured_; }
  void use_scales(const Scales& measured);

  /// Of this rank's given ghosts, in the last trial.
  [[nodiscard]] const Scales& seen_in_ghosts() const { return seen_; }

  /// The source's fastest rate in this rank's inner stages of the last trial, if it may have a threshold.
  [[nodiscard]] double rate_in_stages() const { return rate_in_stages_; }

  /// Throws if the source or the given sides would need more of a table at a time, with the solution as it is now.
  void check_tables_reach(double time);

  /// Makes `seen_in_ghosts` that of the given sides at a time, with the solution as it is now.
  void preview_given(double time);

  /// `speed` is that of the fastest wave in the solution.
  void begin_trial(const PerAxis& speed, double time, double dt);
  void run(const Stage& stage, double time, double dt) override;
  TrialOutcome end_trial(bool stop_wanted);

  /// Makes the trial's result the solution, and adds this rank's share to the running totals.
  void accept(Progress& progress);

  /// The array that holds a trial's result.
  [[nodiscard]] int result() const { return result_; }

  /// Takes an array that was written from outside as the next stage of the trial.
  void adopt(int array);

  /// Replaces the state in an array by its time derivative.
  void differentiate(int array);

 private:
  [[nodiscard]] StageTask task_on(int array);
  [[nodiscard]] StageTask inspection_of(int array);
  void supply_ghosts(StageTask& task, int array, bool exchange, Index reach);
  StageReport execute(const StageTask& task);
  /// Fills the given ghosts of the next stage's input, and returns the speeds of their fastest waves.
  PerAxis fill_prescribed_ghosts(int array);
  /// A stage can cross a threshold of the source, and be thrown back so far that the step's result shows nothing.
  void measure_source_rate(int array);
  void make_kernel();
  void sum_arrays(const Stage& stage);

  std::shared_ptr<const Model> model_;
  Scheme scheme_;
  Grid grid_;
  Layout layout_;
  int result_;
  bool has_given_side_;
  GhostPlaces places_;
  Forcing forcing_;
  Arrays arrays_;
  Scales measured_;
  std::unique_ptr<Kernel> kernel_;
  petsc::Event kernel_event_{"MDStage"};
  PerAxis initial_speed_{};

  Trial trial_;
  StepTally tally_;
  double dt_ = 0.0;
  int stage_ = 0;  // The number of the one that comes next.
  Scales seen_;
  double rate_in_stages_ = 0.0;
  std::vector<PerAxis> speed_;   // Of each array. That of the result is still this rank's own.
  bool ghosts_current_ = false;  // Whether the next stage's input already has its neighbours' cells.
  Index reach_left_ = 0;         // What the stages still to come will read of a deep halo.
};

}  // namespace mdflux

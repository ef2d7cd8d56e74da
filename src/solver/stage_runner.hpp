#pragma once

#include "solver/discretization.hpp"
#include "solver/progress.hpp"
#include "solver/trial.hpp"

namespace mdflux {

/// Runs the stages of a trial step: it gives each its ghosts, turns it into a task, and hands that to the kernel.
class StageRunner final : public System {
 public:
  /// Sets the solution to the problem's initial data, limited as any stage would be.
  StageRunner(const Problem& problem, Discretization& system);

  /// `speed` is that of the fastest wave in the solution.
  void begin_trial(const PerAxis& speed, double time, double dt);
  void run(const Stage& stage, double time, double dt) override;
  TrialOutcome end_trial(bool stop_wanted);

  /// Makes the trial's result the solution, and adds this rank's share to the running totals.
  void accept(Progress& progress);

  /// For given sides that follow the solution. Call it if anything but a step has changed that.
  void show_solution_to_sides();

  /// Limits a solution that no stage has made, and finds its speeds and its diffusivity. Messages call it `name`.
  TrialOutcome inspect_solution(double time, const std::string& name, bool with_diffusivity = true);

  /// The passengers' bounds. They are widened by a list like `Progress::passenger_bounds`, which may be empty.
  [[nodiscard]] const std::vector<PassengerRange>& ranges() const { return ranges_; }
  void widen_ranges(std::span<const double> bounds);

  [[nodiscard]] const Trial& trial() const { return trial_; }
  [[nodiscard]] const PerAxis& initial_speed() const { return initial_speed_; }
  [[nodiscard]] double initial_crossing_rate() const { return initial_crossing_rate_; }
  [[nodiscard]] double initial_diffusivity() const { return initial_diffusivity_; }
  [[nodiscard]] Cell largest_tile() const { return kernel_->largest_tile(); }

  /// The number of the array that holds a trial's result.
  [[nodiscard]] int result() const { return scheme_.uses_petsc_integrator() ? 1 : scheme_.plan.result(); }

  /// For PETSc's integrators: takes an array that they wrote as the next stage of the trial.
  void adopt(int array);
  /// For PETSc's integrators: replaces the state in an array by its time derivative.
  void differentiate(int array);

  /// The scales behind the kernel's thresholds. At first they are those of the initial data and the given ghosts.
  [[nodiscard]] const Scales& measured() const { return measured_; }
  void use_scales(const Scales& measured);

  /// Of this rank's given ghosts, in the last trial.
  [[nodiscard]] const Scales& seen_in_ghosts() const { return seen_; }

  /// Makes `seen_in_ghosts` that of the given sides at a time, with the solution as it is now.
  void preview_sides(double time);

  /// Between steps, writes what the central flux's sensor says of the solution, as `StageTask::sensed` has it.
  void sense(const PerAxis& speed, double time, const Block& sensed) { evaluate_flux(speed, time, sensed); }

  /// Throws if the source or the given sides would need more of a table at a time, with the solution as it is now.
  void check_tables_reach(double time);

  /// The source's fastest rate in this rank's inner stages of the last trial, if it may have a threshold.
  [[nodiscard]] double rate_in_stages() const { return rate_in_stages_; }

 private:
  [[nodiscard]] StageTask task_on(int array);
  [[nodiscard]] StageTask inspection_of(int array);
  void supply_ghosts(StageTask& task, int array, bool exchange, Index reach);
  StageReport execute(const StageTask& task);
  /// Runs a task that writes a state into an array, and adds its report to the trial.
  void produce(const StageTask& task, int array);
  /// Fills the given ghosts of the next stage's input, and returns the speeds of their fastest waves.
  PerAxis fill_prescribed_ghosts(int array);
  /// What an inner stage's result must go through before it is the next stage's input.
  void prepare_input(int array);
  /// Runs a stage on the solution that changes nothing, for what the kernel finds on the way.
  StageReport evaluate_flux(const PerAxis& speed, double time, const Block& sensed);
  void make_kernel();
  void sum_arrays(const Stage& stage);

  const decltype(Problem::given) given_;
  const GhostPlaces& places_;
  const Model& model_;
  const Scheme& scheme_;
  const Grid& grid_;
  const Layout& layout_;
  Forcing& forcing_;
  Arrays& arrays_;
  Solids* solids_;
  bool has_prescribed_side_;
  bool diffuses_;
  Scales measured_;
  std::vector<PassengerRange> ranges_;
  std::unique_ptr<Kernel> kernel_;
  petsc::Event kernel_event_{"MDStage"};
  PerAxis initial_speed_{};
  double initial_crossing_rate_ = 0.0;
  double initial_diffusivity_ = 0.0;

  Trial trial_;
  StepTally tally_;
  double dt_ = 0.0;
  int stage_ = 0;  // The number of the one that comes next.
  Scales seen_;
  double rate_in_stages_ = 0.0;
  std::vector<PerAxis> speed_;   // Of each array. That of the result is still this rank's own.
  bool ghosts_current_ = false;  // Whether the next stage's input already has its neighbours' cells.
  bool follows_stage_ = false;   // Whether the last thing to write an array was the kernel, in a step.
  Index reach_left_ = 0;         // What the stages still to come will read of a deep halo.
};

}  // namespace mdflux

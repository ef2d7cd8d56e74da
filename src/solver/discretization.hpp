#pragma once

#include "grid/boundaries.hpp"
#include "grid/halo.hpp"
#include "problem/problem.hpp"
#include "solver/progress.hpp"
#include "solver/scheme.hpp"

namespace mdflux {

/// A conservation law on this rank's cells, as a System for the stepper. A step is a trial until it is accepted.
class Discretization final : public System {
 public:
  /// Starts from the problem's initial data, limited as any stage would be.
  Discretization(const Problem& problem, const Scheme& scheme, const Grid& grid);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] double initial_speed() const { return initial_speed_; }
  [[nodiscard]] const Traffic& traffic() const { return halo_.traffic(); }
  [[nodiscard]] Rows solution() { return fields_[0].rows(); }

  /// `speed` is that of the fastest wave in the solution.
  void begin_trial(double speed);
  void run(const Stage& stage, double time, double dt) override;

  /// The one reduction that every step needs.
  Verdict end_trial(bool stop_wanted);

  /// Makes the trial's result the solution, and adds this rank's share to the running totals.
  void accept(Progress& progress);

  /// Where and how the last trial first went wrong. Every rank must call this.
  [[nodiscard]] std::string describe_failure() const;

  /// For an integrator that keeps its own stages: it writes a state to `workspace` and calls one of the next two.
  [[nodiscard]] Rows workspace() { return fields_[result_].rows(); }

  /// Replaces the state by its time derivative. Returns the rate of inflow through the boundaries.
  Point differentiate_workspace();

  /// Declares the state to be the trial's result.
  void finish_workspace(const Point& inflow);

 private:
  struct Failure {
    int stage;
    BadCell where;
  };

  [[nodiscard]] StageTask task_on(int array);
  [[nodiscard]] StageTask inspection_of(int array);
  void supply_ghosts(StageTask& task, bool exchange, Index reach);
  StageReport execute(const StageTask& task);
  void note(const StageReport& report);
  void mix(const Stage& stage);
  [[nodiscard]] Point inflow_of(const StageReport& report, double lambda) const;

  std::shared_ptr<const Model> model_;
  Scheme scheme_;
  Grid grid_;
  Layout layout_;
  int result_;
  std::vector<Field> fields_;
  Halo halo_;
  std::optional<Boundaries> boundaries_;
  std::unique_ptr<Kernel> kernel_;
  petsc::Event kernel_event_{"MDStage"};
  double initial_speed_ = 0.0;

  // The trial so far.
  std::vector<double> speed_;  // Of each array. That of the result is still this rank's own.
  std::vector<Point> inflow_;  // What has entered each array through this rank's boundaries, over Δx.
  int stages_done_ = 0;
  bool ghosts_current_ = false;  // Whether the next stage's input already has its neighbours' cells.
  Index reach_left_ = 0;         // What the stages still to come will read of a deep halo.
  double peak_speed_ = 0.0;
  std::int64_t limited_ = 0;
  std::optional<Failure> failure_;
};

}  // namespace mdflux

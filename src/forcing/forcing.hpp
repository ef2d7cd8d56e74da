#pragma once

#include "forcing/grid_diffusivities.hpp"
#include "forcing/grid_source.hpp"
#include "forcing/snapshot.hpp"
#include "forcing/stage_times.hpp"

namespace mdflux {

/// What acts on a solution from outside, through the stages of a step: its source, its diffusivities, and the
/// clock by which sides read their formulas.
class Forcing {
 public:
  /// `reads_only_traces` is for a scheme that takes nothing from a ghost but its value on the face.
  Forcing(const Problem& problem, const GhostPlaces& places, const Layout& layout, const Tableau& tableau,
          bool reads_only_traces);
  Forcing(const Forcing&) = delete;
  Forcing& operator=(const Forcing&) = delete;

  /// Returns null if the problem has no source.
  [[nodiscard]] Source* source() { return source_ ? &*source_ : nullptr; }

  /// Returns null if the problem has no diffusion.
  [[nodiscard]] DiffusivityFormulas* diffusivities() { return diffusivities_ ? &*diffusivities_ : nullptr; }

  /// As `StageTask::stiff_factors` has them.
  [[nodiscard]] Block stiff_factors() { return stiff_factors_ ? stiff_factors_->block() : Block{}; }

  void begin_step(double time, double dt);

  /// Stages are numbered from zero, and the step's result comes after the last.
  void choose_stage(int number);

  [[nodiscard]] std::int64_t steps_begun() const { return steps_begun_; }
  [[nodiscard]] double dt() const { return dt_; }
  [[nodiscard]] const StageTime& stage() const { return stages_[stage_]; }
  [[nodiscard]] double stage_time() const { return time_ + stage().share_of_step() * dt_; }
  [[nodiscard]] double time_of_sample(int k) const { return time_ + dt_ * k / (samples_in_a_step - 1); }

  /// The DG basis. For WENO it has a single node.
  [[nodiscard]] const dg::Basis& basis() const { return *basis_; }

  /// Whether the source may be a force along an axis.
  [[nodiscard]] bool has_force_along(int axis) const { return has_force_[axis]; }

  /// Whether ghosts behind the walls across an axis continue the balance with that force, or are a plain mirror.
  [[nodiscard]] bool balances_walls(int axis) const { return has_force_[axis] && !reads_only_traces_; }

  /// The source at this stage's time, at places on a side. It counts as zero where it has no value.
  void source_on_side(Rows states, Rows places, int axis, int side, Index count, Rows result) {
    source_->evaluate_on_side(states, places, axis, side, count, result);
  }

  /// Records the Error that is being handled, if it is the first of this step.
  void complain();

  /// The first Error that a formula threw in this step. It waits here, because a rank that threw within a step
  /// would leave the others waiting for ever.
  [[nodiscard]] std::exception_ptr complaint() const { return complaint_; }

  /// Keeps the warning with the earliest time, which `give_deferred_warnings` prints when the run ends.
  void defer_warning(double time, const std::function<std::string()>& warning);

  /// All ranks must do this together.
  void give_deferred_warnings() const;

  /// Throws the complaint, and refuses a source that is not finite in a solution at the start of the step.
  void check(const Block& solution);

  [[nodiscard]] bool may_stiffen_suddenly() { return source_ && source_->at_points().may_stiffen_suddenly(); }
  [[nodiscard]] bool may_have_threshold() { return source_ && source_->at_points().may_have_threshold(); }
  [[nodiscard]] double source_rate(const Block& solution, const Point& sizes, double near_empty);
  [[nodiscard]] double step_for_thresholds(const Block& solution, double dt, const Point& sizes, double near_empty);
  [[nodiscard]] Point source_chatter(const Block& solution, double dt);
  [[nodiscard]] double source_size(const Block& solution);
  [[nodiscard]] bool source_acts_in(const Block& solution, const Cell& cell);
  [[nodiscard]] bool has_unsure_total() { return source_ && source_->at_points().has_unsure_total(); }

 private:
  template <class Result, class Question, class... Arguments>
  Result ask_source(Result if_unknown, Question question, const Block& solution, Arguments... arguments);
  [[nodiscard]] Snapshot snapshot_of(const Block& solution);

  const Model& model_;
  const GhostPlaces& places_;
  std::array<bool, max_dimensions> has_force_{};
  bool reads_only_traces_;
  std::unique_ptr<dg::Basis> basis_;
  std::vector<StageTime> stages_;
  std::optional<GridSource> source_;
  std::optional<GridDiffusivities> diffusivities_;
  std::optional<Field> stiff_factors_;
  std::int64_t steps_begun_ = 1;
  double time_ = 0.0;
  double dt_ = 0.0;
  std::size_t stage_ = 0;
  std::exception_ptr complaint_;
  std::string warning_;
  double warning_time_ = std::numeric_limits<double>::infinity();
};

}  // namespace mdflux

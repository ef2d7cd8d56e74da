#pragma once

#include "drive/given_side.hpp"
#include "drive/grid_source.hpp"
#include "drive/stiffness.hpp"

namespace mdflux {

/// What acts on a solution from outside, through the stages of a step: its source, and its `given` sides.
class Drive {
 public:
  Drive(const Problem& problem, const GhostPlaces& places, const Layout& layout, const Tableau& tableau,
        Index halo_width);
  Drive(const Drive&) = delete;
  Drive& operator=(const Drive&) = delete;

  /// Null if there is none.
  [[nodiscard]] Source* source() { return source_ ? &*source_ : nullptr; }

  void begin_step(double time, double dt);

  /// Stages are numbered from zero, and the step's result comes after the last.
  void choose_stage(int number);

  /// Turns ghosts that were filled as for outflow into those of a given side.
  void fill(const Block& field, const Box& ghosts, int axis, int side);

  /// The first thing that formulas could not do in this step. Nothing is thrown within a step, since the other
  /// ranks would wait for ever.
  [[nodiscard]] std::exception_ptr complaint() const { return complaint_; }

  /// Throws that, and refuses a source that is not finite in a solution at the start of the step.
  void check(const Block& solution);

  [[nodiscard]] bool may_stiffen_suddenly() { return source_ && source_->at_points().may_stiffen_suddenly(); }
  [[nodiscard]] bool may_have_threshold() { return source_ && source_->at_points().may_have_threshold(); }
  [[nodiscard]] double source_rate(const Block& solution, const Point& sizes);
  [[nodiscard]] Point source_chatter(const Block& solution, double dt);
  [[nodiscard]] double source_size(const Block& solution);
  [[nodiscard]] bool source_acts_in(const Block& solution, const Cell& cell);
  [[nodiscard]] bool has_unsure_total() { return source_ && source_->at_points().has_unsure_total(); }

 private:
  [[nodiscard]] Snapshot snapshot_of(const Block& solution) const;
  void continue_coefficients(const Block& field, const Box& ghosts, int axis, int side) const;
  void complain();

  const Model& model_;
  const GhostPlaces& places_;
  Layout layout_;
  Sides continues_coefficients_{};  // Where a side leaves them open.
  std::unique_ptr<dg::Basis> basis_;
  std::vector<StageTime> stages_;
  std::optional<GridSource> source_;
  std::array<std::array<std::optional<GivenSide>, 2>, max_dimensions> sides_;
  double time_ = 0.0;
  double dt_ = 0.0;
  std::size_t stage_ = 0;
  std::exception_ptr complaint_;
};

}  // namespace mdflux

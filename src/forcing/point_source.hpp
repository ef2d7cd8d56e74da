#pragma once

#include "forcing/narrow_cells.hpp"
#include "grid/ghost_places.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// Rows of scratch space that grow to the length that is asked for.
class RowBuffer {
 public:
  explicit RowBuffer(Index rows) : rows_(rows) {}

  Rows with_room_for(Index count) {
    if (count + simd_width > stride_) {
      stride_ = ((count + simd_width + 7) / 8 * 8) | 8;  // An odd number of cache lines.
      values_ = AlignedArray(rows_ * stride_);
    }
    return {values_.data(), stride_};
  }

 private:
  Index rows_;
  Index stride_ = 0;
  AlignedArray values_;
};

/// The sum of the -source_ formulas and the equation's own source, at a row of points.
class PointSource {
 public:
  /// Where a cell's `nodes` are too few to resolve the formulas, each node gets their mean over the cell.
  PointSource(const Problem& problem, const GhostPlaces& places, Index nodes);

  [[nodiscard]] bool depends_on_state() const { return depends_on_state_; }
  [[nodiscard]] bool depends_on_place() const { return depends_on_place_; }
  /// Whether its Jacobian could leap from one step to the next, as when it switches on at a time or a threshold.
  [[nodiscard]] bool may_stiffen_suddenly() const;
  [[nodiscard]] bool may_have_threshold() const { return may_have_threshold_; }
  [[nodiscard]] bool uses_tables() const { return uses_tables_; }
  [[nodiscard]] bool has_unsure_total() const { return narrow_ && narrow_->is_unsure(); }

  /// Returns the last coefficient of the source's Taylor series, valid until the next call. With `is_line`, all the
  /// points share y and z. A table's Error passes through.
  Rows evaluate(SeriesRows q, const Events& events, Index count, bool is_line);

 private:
  void evaluate_formula(SeriesRows q, const Events& events, Index count, bool is_line, Rows result);
  void average_narrow_cells(SeriesRows q, const Events& events, Index count, bool is_line, Rows result);
  void convert_by_differences(SeriesRows q, Index count, SeriesRows primitive) const;

  const Model& model_;
  std::optional<Formula> formula_;
  PerAxis cell_size_;
  std::vector<int> primitives_;  // Those that follow a state's own entries among the formula's variables.
  bool uses_primitives_ = false;
  bool depends_on_state_;
  bool depends_on_place_;
  bool may_have_threshold_;
  bool uses_tables_ = false;
  RowBuffer result_;
  RowBuffer primitive_;
  std::optional<NarrowCells> narrow_;
  RowBuffer spread_;  // The states, places and results at the points of a rule.
  std::vector<std::array<const double*, max_derivatives>> variables_;
  std::vector<std::array<double*, max_derivatives>> results_;
};

}  // namespace mdflux

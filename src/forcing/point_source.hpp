#pragma once

#include "forcing/narrow_cells.hpp"
#include "forcing/series_formula.hpp"
#include "grid/ghost_places.hpp"

namespace mdflux {

/// The sum of the -source_ formulas and the equation's own source, at a row of points.
class PointSource {
 public:
  /// Where a cell's `nodes` are too few to resolve the formulas, each node gets their mean over the cell.
  PointSource(const Problem& problem, const GhostPlaces& places, Index nodes);

  [[nodiscard]] bool depends_on_state() const {
    return has_own_source_ || (formula_ && formula_->depends_on_state());
  }
  [[nodiscard]] bool depends_on_place() const {
    return has_own_source_ || (formula_ && formula_->depends_on_place());
  }
  /// The variables that may act on their own source.
  [[nodiscard]] const std::vector<int>& with_feedback() const { return with_feedback_; }
  /// Whether its Jacobian could leap from one step to the next, as when it switches on at a time or a threshold.
  [[nodiscard]] bool may_stiffen_suddenly() const;
  [[nodiscard]] bool may_have_threshold() const { return may_have_threshold_; }
  [[nodiscard]] bool uses_tables() const { return formula_ && formula_->uses_tables(); }
  [[nodiscard]] bool has_unsure_total() const { return narrow_ && narrow_->is_unsure(); }

  /// Returns the last coefficient of the source's Taylor series, valid until the next call. With `is_line`, all the
  /// points share y and z. A table's Error passes through.
  Rows evaluate(SeriesRows q, const Events& events, Index count, bool is_line);

  /// Writes `scale` times that, for points that share y and z, and nothing beyond `count`.
  void write_line(SeriesRows q, const Events& events, Index count, double scale, Rows result);

 private:
  [[nodiscard]] bool has_narrow_cells(double time) { return narrow_ && narrow_->has_rules_at(time); }
  void average_narrow_cells(SeriesRows q, const Events& events, Index count, bool is_line, Rows result);

  const Model& model_;
  std::optional<SeriesFormula> formula_;
  bool has_own_source_;
  bool may_have_threshold_;
  std::vector<int> with_feedback_;
  RowBuffer result_;
  std::optional<NarrowCells> narrow_;
  RowBuffer at_rule_;  // The states, places and results at the points of a rule.
};

}  // namespace mdflux

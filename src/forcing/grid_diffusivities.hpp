#pragma once

#include "forcing/series_formula.hpp"
#include "grid/ghost_places.hpp"

namespace mdflux {

/// The diffusivities in a rank's cells and ghosts. A ghost takes its own state, and the place of its image.
class GridDiffusivities final : public DiffusivityFormulas {
 public:
  /// `complain` is called while the Error of an owned cell is being handled.
  GridDiffusivities(const Problem& problem, const GhostPlaces& places, std::function<void()> complain);

  void set_time(double time, double dt) { std::tie(time_, dt_) = std::pair(time, dt); }

  [[nodiscard]] const Point* constants() const override { return constants_ ? &*constants_ : nullptr; }
  void evaluate(SeriesRows series, const Cell& corner, Span span, Rows result) override;

 private:
  /// What a ghost beyond the domain does where a formula has no value at its place.
  enum class Beyond { try_own_place, use_nearest_place };

  void evaluate_run(SeriesRows series, const Cell& corner, Span span, Rows result);
  void evaluate_in(SeriesRows series, const Cell& corner, Span span, Beyond beyond, Rows result,
                   bool as_written = false);
  void find_places(const Cell& corner, Span span, Beyond beyond, Rows places) const;
  [[nodiscard]] bool are_valid(bool are_values, Span span, Rows result) const;
  void evaluate_one(SeriesRows series, const Cell& corner, Index i, Rows result);
  [[noreturn]] void refuse_value(const Point& q, const Cell& cell, Rows values) const;

  const Model& model_;
  const GhostPlaces& places_;
  std::function<void()> complain_;
  int count_;
  SeriesFormula formula_;
  std::optional<Point> constants_;
  double time_ = 0.0;
  double dt_ = 0.0;
  RowBuffer coordinates_{max_dimensions};
  RowBuffer one_{count_};
};

}  // namespace mdflux

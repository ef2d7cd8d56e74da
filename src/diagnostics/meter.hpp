#pragma once

#include "setup/quantities.hpp"

namespace mdflux {

/// Evaluates measures at one point in each of a stretch of cells along x. A stretch is short, so this needs no
/// array as large as the solution.
class Meter {
 public:
  static constexpr Index longest_stretch = 256;

  Meter(Quantities quantities, Grid grid, const Layout& layout);

  /// Calls `visit(first, count)` for each stretch of a line of this rank's cells, leaving out solid ones.
  template <class Visit>
  void for_each_stretch(const Cell& line, Visit visit) const {
    for (const Span run : grid_.fluid(line, {0, grid_.axes[0].owned})) {
      for (Index i = run.begin; i < run.end; i += longest_stretch)
        visit(moved(line, 0, i), std::min(longest_stretch, run.end - i));
    }
  }

  /// The same for all its lines.
  template <class Visit>
  void for_each_stretch(Visit visit) const {
    grid_.owned().for_each_line([&](const Cell& line) { for_each_stretch(line, visit); });
  }

  /// Takes WENO's point values or DG's means, at the cells' centres. Column 0 of `cells` is the cell `first`.
  void take_cells(Rows cells, const Cell& first, Index count);

  /// Takes the values of DG's polynomials at ξ.
  void take_polynomials(Rows cells, const Cell& first, Index count, const PerAxis& xi);

  /// Evaluates a measure at the points that were taken. The values are valid until the next call.
  std::span<const double> values(const Measure& measure, double time);

  /// The same for each of a formula's components. `from_grid` has a row for each of the values that it needs.
  void evaluate(const Formula& formula, double time, std::span<const double* const> from_grid,
                std::span<const std::array<double*, 4>> results);

  [[nodiscard]] Place place(Index point) const { return grid_.place(moved(first_, 0, point), xi_); }

 private:
  [[nodiscard]] Rows workspace() { return {storage_.data(), longest_stretch}; }
  [[nodiscard]] double* row(int quantity) {
    if (quantity < layout_.variables) return states_[quantity];
    return workspace()[layout_.variables + quantities_.primitives()[quantity - layout_.variables]];
  }
  void find_quantities();

  Quantities quantities_;
  Grid grid_;
  Layout layout_;
  std::vector<double> storage_;  // A row for each entry of a state, and then of a primitive one.
  std::vector<std::array<const double*, 4>> variables_;
  std::vector<double> centres_;  // Along x, kept only if there are several lines.
  std::vector<double> x_;
  std::vector<double> results_;

  Rows states_;
  Cell first_{};
  Index count_ = 0;
  PerAxis xi_{};
  bool has_quantities_ = false;  // Whether the workspace and x_ are filled for these points.
};

/// Throws if one of a measure's values, in the cells from `first` on, is not finite. The message ends with the
/// `consequence`.
void check_finite(const Measure& measure, std::span<const double> values, const Grid& grid, const Cell& first,
                  double time, const char* consequence);

}  // namespace mdflux

#pragma once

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

/// Formulas in the Quantities, the place and the time, evaluated on the series of a row of states.
class SeriesFormula {
 public:
  SeriesFormula(const Problem& problem, const Formula& formula, int components, const PerAxis& cell_size);

  [[nodiscard]] const Formula& formula() const { return formula_; }
  [[nodiscard]] bool depends_on_state() const { return depends_on_state_; }
  [[nodiscard]] bool depends_on_place() const { return depends_on_place_; }
  [[nodiscard]] bool uses_tables() const { return uses_tables_; }

  /// Writes the last coefficient of each component's series. With `is_line`, all the points share y and z. A
  /// table's Error passes through.
  void evaluate(SeriesRows q, const Events& events, Index count, bool is_line, Rows result);

 private:
  void convert_by_differences(SeriesRows q, Index count, SeriesRows primitive) const;

  const Model& model_;
  Formula formula_;
  PerAxis cell_size_;
  std::vector<int> primitives_;  // Those that follow a state's own entries among the formula's variables.
  bool uses_primitives_ = false;
  bool depends_on_state_ = false;
  bool depends_on_place_ = false;
  bool uses_tables_ = false;
  RowBuffer primitive_;
  std::vector<std::array<const double*, max_derivatives>> variables_;
  std::vector<std::array<double*, max_derivatives>> results_;
};

}  // namespace mdflux

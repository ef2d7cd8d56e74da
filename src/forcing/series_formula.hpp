#pragma once

#include "setup/problem.hpp"

namespace mdflux {

class GridFormula;

/// Rows of scratch space that grow to the length that is asked for.
class RowBuffer {
 public:
  explicit RowBuffer(Index rows) : rows_(rows) {}

  Rows with_room_for(Index count) {
    if (count + simd_width > stride_) {
      stride_ = odd_lines(count + simd_width);
      values_ = AlignedArray(rows_ * stride_);
    }
    return {values_.data(), stride_};
  }

 private:
  Index rows_;
  Index stride_ = 0;
  AlignedArray values_;
};

/// How a row of points lies.
enum class Spread {
  line,     ///< They share y and z, on a grid.
  grid,     ///< Their coordinates are few, and come again in other rows.
  anywhere  ///< They are not worth remembering, so the formula is evaluated as it is written.
};

/// Formulas in the Quantities, the place and the time, evaluated on the series of a row of states.
class SeriesFormula {
 public:
  SeriesFormula(const Problem& problem, const Formula& formula, int components, const PerAxis& cell_size);

  [[nodiscard]] const Formula& formula() const { return formula_; }
  [[nodiscard]] bool depends_on_state() const { return depends_on_state_; }
  [[nodiscard]] bool depends_on_place() const { return depends_on_place_; }
  [[nodiscard]] bool uses_tables() const { return uses_tables_; }

  /// Writes `scale` times the last coefficient of each component's series. A table's Error passes through.
  void evaluate(SeriesRows q, const Events& events, Index count, Spread spread, Rows result, double scale = 1.0);

 private:
  void convert_by_differences(SeriesRows q, Index count, SeriesRows primitive) const;

  const Model& model_;
  int dimensions_;
  Index size_;  // Of a state.
  Formula formula_;
  std::shared_ptr<GridFormula> on_grid_;  // None in 1D, where it would keep numbers for every cell.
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

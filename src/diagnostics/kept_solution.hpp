#pragma once

#include "grid/field.hpp"
#include "grid/grid.hpp"

namespace mdflux {

/// The values of a solution in a box of cells, numbered as in the whole grid.
class Patch {
 public:
  /// All ranks must do this together.
  Patch(const Box& cells, int rows);

  /// A row holds one variable and mode of every cell, with x running fastest. The cell given is column 0.
  [[nodiscard]] Rows at(const Cell& cell) { return {values_.data() + number_in(cells_, cell), cells_.count()}; }

 private:
  Box cells_;
  std::vector<double> values_;
};

/// A copy of a solution that outlives its run. Each rank keeps the cells that it owned.
struct KeptSolution {
  Grid grid;
  Layout layout;
  Patch owned;

  static KeptSolution of(const Grid& grid, const Layout& layout, const Block& solution);

  /// Brings these cells from the ranks that own them. All ranks must do this together, each with its own box.
  [[nodiscard]] Patch fetch(const Box& wanted);
};

}  // namespace mdflux

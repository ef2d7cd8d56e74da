#pragma once

#include "diagnostics/norms.hpp"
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

/// The norms l1, l2, linf and relative_l2 of `coarse` minus `fine`, as `measure_errors` defines them on the coarse
/// mesh. The fine mesh has at least as many cells along each axis, in any ratio and cut in any way.
///
/// WENO's fine values are interpolated to the coarse centres at eighth order, and DG's polynomials are compared
/// exactly. So the comparison does not limit the order that a study shows.
Errors measure_differences(const Model& model, KeptSolution& coarse, KeptSolution& fine);

}  // namespace mdflux

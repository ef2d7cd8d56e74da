#pragma once

#include "formula/separable_sums.hpp"

namespace mdflux {

/// A formula for the lines of a grid, on which the same x, y and z come again and again. Its separable parts come
/// from factors that are found once for each coordinate, and the rest of it reads them as further variables.
class GridFormula {
 public:
  GridFormula(const Formula& formula, const std::array<double, 3>& cell_size);

  /// As `Formula::evaluate`, though a sum of three or more terms may round differently. The line must have a row of
  /// x, and this formula's cell size.
  void evaluate(Formula::Line line, std::span<const std::array<double*, 4>> results);

  /// The program that runs at every point.
  [[nodiscard]] const formula::Program& rest() const { return rest_.program(); }

 private:
  Formula rest_;
  std::optional<formula::SeparableSums> sums_;
  std::size_t first_part_ = 0;  // Among the variables.
  std::vector<std::array<const double*, 4>> variables_;
};

}  // namespace mdflux

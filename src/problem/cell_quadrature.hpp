#pragma once

#include "math/legendre.hpp"
#include "problem/problem.hpp"

namespace mdflux {

/// Integrates a profile over a cell. It halves the cell wherever the profile is not smooth, and so finds jumps.
class CellQuadrature {
 public:
  struct Sample {
    double xi;
    double weight;  ///< A cell's weights sum to one.
    Point value;
  };

  CellQuadrature(Profile profile, int variables);

  /// Valid until the next call.
  const std::vector<Sample>& samples(const Grid& grid, Index cell);

 private:
  [[nodiscard]] bool predicts(const Sample* nodes, bool right_end, const Point& actual, const Point& size) const;

  Profile profile_;
  int variables_;
  Quadrature gauss_;
  std::vector<double> to_right_end_;  // Extrapolates from the nodes.
  std::vector<Sample> samples_;
  std::vector<std::pair<double, double>> pieces_;
};

}  // namespace mdflux

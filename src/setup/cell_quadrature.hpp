#pragma once

#include <span>

#include "math/legendre.hpp"
#include "setup/probes.hpp"

namespace mdflux {

/// A piece is tested just inside its ends, so that a jump on a face belongs to neither cell.
inline constexpr double near_end = 1.0 - 1e-9;

/// Integrates a profile over a cell. It halves a piece of the cell until the polynomial through the piece's Gauss
/// nodes predicts the profile at the piece's ends and at the probes inside it, and so closes in on jumps.
class CellQuadrature {
 public:
  struct Sample {
    double xi;
    double weight;  ///< A cell's weights sum to one.
    Point value;
  };

  CellQuadrature(Profile profile, int variables);

  /// Valid until the next call. Without probes, a feature that lies between the nodes is missed.
  const std::vector<Sample>& samples(const GridAxis& grid, Index cell, std::span<const Probe> probes = {});

 private:
  /// Whether the last piece's polynomial has the value `actual` at `place`, which runs from −1 to 1 in the piece.
  [[nodiscard]] bool predicts(double place, const Point& actual) const;

  Profile profile_;
  int variables_;
  Quadrature gauss_;
  std::vector<double> barycentric_weights_;
  std::vector<Sample> samples_;
  std::vector<std::pair<double, double>> pieces_;  // Centre and half width, in ξ.
  Point size_{};                                   // The largest magnitudes in this cell so far.
};

}  // namespace mdflux

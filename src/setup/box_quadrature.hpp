#pragma once

#include <span>

#include "math/legendre.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// The value of some data at a place ξ ∈ [−1, 1]^D of a cell. A cell's weights sum to one.
struct Sample {
  PerAxis xi;
  double weight;
  Point value;
};

/// Integrates data over a cell of a 2D or 3D grid by Gauss's rule. It halves a piece of the cell across each axis
/// along which the data jump, for as many rounds as a fixed budget of evaluations allows. A jump that is normal to
/// an axis is thus closed in on, and a curved one is followed through a few rounds.
class BoxQuadrature {
 public:
  using Data = std::function<Point(const Place&)>;

  /// The rule is exact for the product of two polynomials of this `order`, and a little more. Data that are
  /// `tabulated` have kinks everywhere, so only jumps that stand out from those are followed far.
  BoxQuadrature(Data data, int variables, int order, const Grid& grid, bool tabulated);

  /// Valid until the next call.
  const std::vector<Sample>& samples(const Cell& cell);

 private:
  struct Piece {
    PerAxis centre;
    PerAxis half;  ///< Of its width, in ξ.
  };

  /// For each axis and variable, how far the data seem to jump in a piece.
  using Jumps = std::array<Point, max_dimensions>;

  [[nodiscard]] Point value_at(const PerAxis& xi) const;
  void sample(const Piece& piece, std::vector<Sample>& values) const;
  [[nodiscard]] Point variation(std::span<const Sample> values, double share) const;
  [[nodiscard]] Jumps jumps_in(const Piece& piece, std::span<const Sample> values) const;
  [[nodiscard]] Point roughness(const std::vector<Jumps>& jumps, std::span<const Sample> values) const;

  Data data_;
  int variables_;
  bool tabulated_;
  const Grid& grid_;
  Quadrature gauss_;
  std::vector<double> to_upper_end_;  // Extrapolates from the nodes.
  Box nodes_;
  Place centre_{};
  std::vector<Sample> samples_;
};

}  // namespace mdflux

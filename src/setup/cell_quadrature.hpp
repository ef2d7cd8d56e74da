#pragma once

#include <span>

#include "setup/problem.hpp"

namespace mdflux {

/// The value of some data at a place ξ ∈ [−1, 1]^D of a cell. A cell's weights sum to one.
struct Sample {
  PerAxis xi{};
  double weight = 1.0;
  Point value{};
};

/// The nodes and weights of the tensor-product Gauss rule with so many `points` along each axis. x runs fastest.
std::vector<Sample> tensor_gauss_rule(int dimensions, int points);

/// Adaptive Gauss quadrature of data over a cell. It bisects the pieces of the cell in which the data jump. In 1D
/// it refines until the integral is exact to rounding, and in 2D and 3D until a budget of evaluations is spent.
class CellQuadrature {
 public:
  using Data = std::function<Point(const Place&)>;

  /// The rule is exact for the product of two of the layout's polynomials, and a little more. `tabulated` data have
  /// kinks everywhere, so in 2D and 3D the rule refines only at jumps that stand out from those kinks.
  CellQuadrature(Data data, std::span<const GridAxis> axes, const Layout& layout, bool tabulated = false);

  /// The result is valid until the next call. In 1D, `probes` are further values of the data in ascending order of
  /// ξ. Without them, the rule misses a feature that lies between its nodes.
  const std::vector<Sample>& samples(const Cell& cell, std::span<const Sample> probes = {});

 private:
  struct Piece {
    PerAxis centre{};
    PerAxis half{1.0, 1.0, 1.0};  ///< Half its width, in ξ.
  };

  /// For each axis and variable, how far the data seem to jump in a piece.
  using Jumps = std::array<Point, max_dimensions>;

  [[nodiscard]] Point value_at(const PerAxis& xi) const;
  void sample(const Piece& piece, std::vector<Sample>& values) const;

  void refine_interval(std::span<const Sample> probes);
  [[nodiscard]] bool predicts(double place, const Point& actual, const Point& size) const;

  void refine_box();
  [[nodiscard]] Point variation(std::span<const Sample> values, double share) const;
  [[nodiscard]] Jumps jumps_in(const Piece& piece, std::span<const Sample> values) const;
  [[nodiscard]] Point table_noise(const std::vector<Jumps>& jumps, std::span<const Sample> values) const;

  Data data_;
  std::span<const GridAxis> axes_;
  int dimensions_ = static_cast<int>(axes_.size());
  int variables_;
  bool tabulated_;
  int points_;  // Along each axis of a piece.
  std::vector<Sample> rule_ = tensor_gauss_rule(dimensions_, points_);
  std::vector<double> barycentric_weights_;  // They interpolate between the nodes of a line.
  std::vector<double> to_upper_end_;         // These weights extrapolate from those nodes to `near_end`.
  Place centre_{};                           // Of the present cell.
  std::vector<Piece> pieces_;
  std::vector<Sample> samples_;
};

}  // namespace mdflux

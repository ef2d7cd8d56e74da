#include "problem/cell_quadrature.hpp"

#include <algorithm>

namespace mdflux {
namespace {

constexpr int nodes_per_piece = 8;
constexpr std::size_t max_pieces = 600;
/// A piece is probed just inside its ends, so that a jump on a face belongs to neither cell.
constexpr double probe = 1.0 - 1e-9;

}  // namespace

CellQuadrature::CellQuadrature(Profile profile, int variables)
    : profile_(std::move(profile)),
      variables_(variables),
      gauss_(gauss_legendre(nodes_per_piece)),
      to_right_end_(nodes_per_piece) {
  for (int p = 0; p < nodes_per_piece; ++p) {
    for (int k = 0; k < nodes_per_piece; ++k) {
      to_right_end_[p] += gauss_.weights[p] * legendre(k, gauss_.nodes[p]) * legendre(k, probe);
    }
  }
}

const std::vector<CellQuadrature::Sample>& CellQuadrature::samples(const Grid& grid, Index cell) {
  samples_.clear();
  pieces_.assign({{0.0, 1.0}});  // Centre and half width, in ξ.
  Point size{};
  for (std::size_t next = 0; next < pieces_.size(); ++next) {
    const auto [centre, half] = pieces_[next];
    const std::size_t start = samples_.size();
    for (int p = 0; p < nodes_per_piece; ++p) {
      const double xi = centre + half * gauss_.nodes[p];
      samples_.push_back({xi, half * gauss_.weights[p], profile_(grid.x(cell, xi))});
      for (int v = 0; v < variables_; ++v) size[v] = std::max(size[v], abs(samples_.back().value[v]));
    }
    if (half < 1e-14 || pieces_.size() >= max_pieces) continue;
    if (predicts(&samples_[start], false, profile_(grid.x(cell, centre - half * probe)), size) &&
        predicts(&samples_[start], true, profile_(grid.x(cell, centre + half * probe)), size)) {
      continue;
    }
    samples_.resize(start);
    pieces_.emplace_back(centre - 0.5 * half, 0.5 * half);
    pieces_.emplace_back(centre + 0.5 * half, 0.5 * half);
  }
  return samples_;
}

/// Gauss's rule has twice the order of this extrapolation, so agreement to 1e-8 means an integral to round-off.
bool CellQuadrature::predicts(const Sample* nodes, bool right_end, const Point& actual, const Point& size) const {
  for (int v = 0; v < variables_; ++v) {
    double predicted = 0.0;
    for (int p = 0; p < nodes_per_piece; ++p) {
      predicted += to_right_end_[right_end ? p : nodes_per_piece - 1 - p] * nodes[p].value[v];
    }
    if (abs(predicted - actual[v]) > 1e-8 * size[v]) return false;
  }
  return true;
}

}  // namespace mdflux

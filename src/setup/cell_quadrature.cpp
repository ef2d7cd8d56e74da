#include "setup/cell_quadrature.hpp"

#include <algorithm>

namespace mdflux {
namespace {

constexpr int nodes_per_piece = 8;
constexpr std::size_t max_pieces = 600;

std::span<const Probe> between(std::span<const Probe> probes, double from, double to) {
  return {std::ranges::upper_bound(probes, from, {}, &Probe::xi),
          std::ranges::upper_bound(probes, to, {}, &Probe::xi)};
}

}  // namespace

CellQuadrature::CellQuadrature(Profile profile, int variables)
    : profile_(std::move(profile)),
      variables_(variables),
      gauss_(gauss_legendre(nodes_per_piece)),
      barycentric_weights_(nodes_per_piece, 1.0) {
  for (int p = 0; p < nodes_per_piece; ++p) {
    for (int other = 0; other < nodes_per_piece; ++other) {
      if (other != p) barycentric_weights_[p] /= gauss_.nodes[p] - gauss_.nodes[other];
    }
  }
}

const std::vector<CellQuadrature::Sample>& CellQuadrature::samples(const GridAxis& grid, Index cell,
                                                                   std::span<const Probe> probes) {
  samples_.clear();
  pieces_.assign({{0.0, 1.0}});
  size_ = {};
  for (std::size_t next = 0; next < pieces_.size(); ++next) {
    const double centre = pieces_[next].first;
    const double half = pieces_[next].second;
    for (int p = 0; p < nodes_per_piece; ++p) {
      const double xi = centre + half * gauss_.nodes[p];
      samples_.push_back({xi, half * gauss_.weights[p], profile_(grid.x(cell, xi))});
      for (int v = 0; v < variables_; ++v) size_[v] = std::max(size_[v], abs(samples_.back().value[v]));
    }
    if (half < 1e-14 || pieces_.size() >= max_pieces) continue;
    const auto fits_end = [&](double end) { return predicts(end, profile_(grid.x(cell, centre + half * end))); };
    const auto fits_probe = [&](const Probe& probe) { return predicts((probe.xi - centre) / half, probe.value); };
    if (fits_end(-near_end) && fits_end(near_end) &&
        std::ranges::all_of(between(probes, centre - half, centre + half), fits_probe)) {
      continue;
    }
    samples_.resize(samples_.size() - nodes_per_piece);
    pieces_.emplace_back(centre - 0.5 * half, 0.5 * half);
    pieces_.emplace_back(centre + 0.5 * half, 0.5 * half);
  }
  return samples_;
}

/// Gauss's rule has twice the order of this polynomial, so agreement to 1e-8 means an integral to round-off.
bool CellQuadrature::predicts(double place, const Point& actual) const {
  const auto nodes = std::span(samples_).last(nodes_per_piece);
  Point miss{};
  double weights = 0.0;
  for (int p = 0; p < nodes_per_piece; ++p) {
    if (place == gauss_.nodes[p]) return true;
    const double weight = barycentric_weights_[p] / (place - gauss_.nodes[p]);
    weights += weight;
    for (int v = 0; v < variables_; ++v) miss[v] += weight * (nodes[p].value[v] - actual[v]);
  }
  for (int v = 0; v < variables_; ++v) {
    if (std::isnan(actual[v]) != std::isnan(nodes[0].value[v])) return false;
    if (abs(miss[v]) > 1e-8 * size_[v] * abs(weights)) return false;
  }
  return true;
}

}  // namespace mdflux

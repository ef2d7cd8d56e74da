#include "setup/cell_quadrature.hpp"

#include <algorithm>

#include "math/legendre.hpp"

namespace mdflux {
namespace {

/// A piece is tested just inside its ends, so that a jump on a face belongs to neither cell.
constexpr double near_end = 1.0 - 1e-9;

constexpr int points_in_1d = 8;
constexpr std::size_t max_pieces_in_1d = 600;

constexpr Index budget = 12000;  // Evaluations for one cell in 2D or 3D.
constexpr int max_rounds = 40;
constexpr std::size_t pieces_to_judge_noise = 8;

}  // namespace

std::vector<Sample> tensor_gauss_rule(int dimensions, int points) {
  const Quadrature gauss = gauss_legendre(points);
  std::vector<Sample> rule;
  cube_of(dimensions, points).for_each_cell([&](const Cell& index) {
    Sample& node = rule.emplace_back();
    for (int axis = 0; axis < dimensions; ++axis) {
      node.xi[axis] = gauss.nodes[index[axis]];
      node.weight *= gauss.weights[index[axis]];
    }
  });
  return rule;
}

CellQuadrature::CellQuadrature(Data data, std::span<const GridAxis> axes, const Layout& layout, bool tabulated)
    : data_(std::move(data)),
      axes_(axes),
      variables_(layout.variables),
      tabulated_(tabulated),
      points_(dimensions_ == 1 ? points_in_1d : std::max(layout.order + 1, 4)),
      barycentric_weights_(points_, 1.0),
      to_upper_end_(points_) {
  const auto [nodes, weights] = gauss_legendre(points_);
  for (int p = 0; p < points_; ++p) {
    for (int k = 0; k < points_; ++k) {
      if (k != p) barycentric_weights_[p] /= nodes[p] - nodes[k];
      to_upper_end_[p] += weights[p] * legendre(k, nodes[p]) * legendre(k, near_end);
    }
  }
}

const std::vector<Sample>& CellQuadrature::samples(const Cell& cell, std::span<const Sample> probes) {
  for (int axis = 0; axis < dimensions_; ++axis) centre_[axis] = axes_[axis].x(cell[axis]);
  samples_.clear();
  pieces_.assign(1, {});
  dimensions_ == 1 ? refine_interval(probes) : refine_box();
  return samples_;
}

Point CellQuadrature::value_at(const PerAxis& xi) const {
  Place place = centre_;
  for (int axis = 0; axis < dimensions_; ++axis) place[axis] += 0.5 * axes_[axis].dx() * xi[axis];
  return data_(place);
}

void CellQuadrature::sample(const Piece& piece, std::vector<Sample>& values) const {
  for (Sample node : rule_) {
    for (int axis = 0; axis < dimensions_; ++axis) {
      node.xi[axis] = piece.centre[axis] + piece.half[axis] * node.xi[axis];
      node.weight *= piece.half[axis];
    }
    node.value = value_at(node.xi);
    values.push_back(node);
  }
}

/// Bisects a piece until the polynomial through its nodes predicts the data at its ends and at the probes in it.
void CellQuadrature::refine_interval(std::span<const Sample> probes) {
  const auto xi_of = [](const Sample& probe) { return probe.xi[0]; };
  const auto probe_after = [&](double xi) { return std::ranges::upper_bound(probes, xi, {}, xi_of); };
  Point size{};  // The largest magnitudes in this cell so far.
  for (std::size_t next = 0; next < pieces_.size(); ++next) {
    sample(pieces_[next], samples_);
    for (const Sample& node : std::span(samples_).last(points_in_1d)) {
      for (int v = 0; v < variables_; ++v) size[v] = std::max(size[v], abs(node.value[v]));
    }
    const double centre = pieces_[next].centre[0];
    const double half = pieces_[next].half[0];
    if (half < 1e-14 || pieces_.size() >= max_pieces_in_1d) continue;
    const auto fits_end = [&](double end) { return predicts(end, value_at({centre + half * end}), size); };
    const auto fits = [&](const Sample& probe) {
      return predicts((probe.xi[0] - centre) / half, probe.value, size);
    };
    if (fits_end(-near_end) && fits_end(near_end) &&
        std::all_of(probe_after(centre - half), probe_after(centre + half), fits))
      continue;
    samples_.resize(samples_.size() - points_in_1d);
    for (const double side : {-0.5, 0.5}) pieces_.push_back({{centre + side * half}, {0.5 * half}});
  }
}

/// Whether the last piece's polynomial has the value `actual` at `place`, which runs from −1 to 1 in the piece.
/// Gauss's rule has twice the order of this polynomial, so agreement to 1e-8 means an integral to round-off.
bool CellQuadrature::predicts(double place, const Point& actual, const Point& size) const {
  const auto nodes = std::span(samples_).last(points_in_1d);
  Point miss{};
  double weights = 0.0;
  for (int p = 0; p < points_in_1d; ++p) {
    if (place == rule_[p].xi[0]) return true;
    const double weight = barycentric_weights_[p] / (place - rule_[p].xi[0]);
    weights += weight;
    for (int v = 0; v < variables_; ++v) miss[v] += weight * (nodes[p].value[v] - actual[v]);
  }
  for (int v = 0; v < variables_; ++v) {
    if (std::isnan(actual[v]) != std::isnan(nodes[0].value[v])) return false;
    if (abs(miss[v]) > 1e-8 * size[v] * abs(weights)) return false;
  }
  return true;
}

/// Each round bisects every piece across each axis along which its data jump. So the pieces close in on a jump that
/// is normal to an axis, and follow a curved one for a few rounds.
void CellQuadrature::refine_box() {
  const std::size_t nodes = rule_.size();
  const Index cost = std::ssize(rule_) + 2 * Index{dimensions_} * std::ssize(rule_) / points_;
  std::optional<Point> ignored;  // Jumps up to this size are only a table's noise.
  for (Index round = 1, spent = 0;; ++round) {
    spent += cost * std::ssize(pieces_);
    std::vector<Sample> values;
    values.reserve(pieces_.size() * nodes);
    std::vector<Jumps> jumps;
    for (const Piece& piece : pieces_) {
      sample(piece, values);
      jumps.push_back(jumps_in(piece, std::span(values).last(nodes)));
    }
    if (tabulated_ && !ignored && pieces_.size() >= pieces_to_judge_noise) ignored = table_noise(jumps, values);

    std::vector<Piece> halves;
    std::vector<Sample> of_rough_pieces;
    for (std::size_t k = 0; k < pieces_.size(); ++k) {
      std::vector<Piece> parts{pieces_[k]};
      for (int axis = 0; axis < dimensions_; ++axis) {
        if (std::ranges::equal(jumps[k][axis], ignored.value_or(Point{}), std::less_equal{})) continue;
        for (Piece part : std::exchange(parts, {})) {
          part.half[axis] *= 0.5;
          for (const double side : {-1.0, 1.0}) parts.emplace_back(part).centre[axis] += side * part.half[axis];
        }
      }
      std::copy_n(&values[k * nodes], nodes, std::back_inserter(parts.size() == 1 ? samples_ : of_rough_pieces));
      if (parts.size() > 1) std::ranges::copy(parts, std::back_inserter(halves));
    }
    // A round is made whole or not at all, so that symmetric data get symmetric pieces.
    if (halves.empty() || round == max_rounds || spent + cost * std::ssize(halves) > budget) {
      std::ranges::copy(of_rough_pieces, std::back_inserter(samples_));
      return;
    }
    pieces_ = std::move(halves);
  }
}

/// Returns a `share` of each variable's range in the samples, plus an allowance for rounding.
Point CellQuadrature::variation(std::span<const Sample> values, double share) const {
  Point result{};
  for (int v = 0; v < variables_; ++v) {
    const auto [low, high] =
        std::ranges::minmax_element(values, {}, [v](const Sample& one) { return one.value[v]; });
    result[v] =
        share * (high->value[v] - low->value[v]) + 1e-13 * std::max(abs(low->value[v]), abs(high->value[v]));
  }
  return result;
}

/// Extrapolates each line of nodes to the ends of the piece, and returns the largest errors. An error counts only
/// if it is over 2 % of how much the data vary in the piece.
CellQuadrature::Jumps CellQuadrature::jumps_in(const Piece& piece, std::span<const Sample> values) const {
  const Point tolerance = variation(values, 0.02);
  const Index count = points_;
  const Cell steps{1, count, count * count};
  Jumps jumps{};
  for (int axis = 0; axis < dimensions_; ++axis) {
    cube_of(dimensions_, count).with(axis, 0, 1).for_each_cell([&](const Cell& node) {
      const Sample* first = &values[node[0] + node[1] * steps[1] + node[2] * steps[2]];
      for (const double side : {-1.0, 1.0}) {
        if (!tabulated_ && jumps[axis] != Point{}) return;  // The size does not matter then.
        PerAxis xi = first->xi;
        xi[axis] = piece.centre[axis] + side * near_end * piece.half[axis];
        const Point actual = value_at(xi);
        for (int v = 0; v < variables_; ++v) {
          double miss = 0.0;
          for (Index p = 0; p < count; ++p)
            miss += to_upper_end_[side > 0.0 ? p : count - 1 - p] * (first[p * steps[axis]].value[v] - actual[v]);
          if (abs(miss) > tolerance[v]) jumps[axis][v] = std::max(jumps[axis][v], abs(miss));
        }
      }
    });
  }
  return jumps;
}

/// Estimates the false jumps that a table's kinks cause. A true jump avoids at least a quarter of a round's pieces,
/// so those pieces show the table alone. A lone kink avoids them too, but its error halves with its piece, and soon
/// falls below a share of the variation.
Point CellQuadrature::table_noise(const std::vector<Jumps>& jumps, std::span<const Sample> values) const {
  Point result = variation(values, 0.05);
  std::vector<double> sizes(jumps.size());
  for (int v = 0; v < variables_; ++v) {
    std::ranges::transform(jumps, sizes.begin(), [v](const Jumps& one) {
      return std::max({one[0][v], one[1][v], one[2][v]});
    });
    std::ranges::sort(sizes);
    result[v] = std::max(result[v], 3.0 * sizes[(sizes.size() - 1) / 4]);
  }
  return result;
}

}  // namespace mdflux

#include "setup/box_quadrature.hpp"

#include <algorithm>

#include "setup/cell_quadrature.hpp"

namespace mdflux {
namespace {

constexpr Index budget = 12000;  // Evaluations for one cell.
constexpr int max_rounds = 40;
constexpr std::size_t pieces_to_judge_roughness = 8;

}  // namespace

BoxQuadrature::BoxQuadrature(Data data, int variables, int order, const Grid& grid, bool tabulated)
    : data_(std::move(data)),
      variables_(variables),
      tabulated_(tabulated),
      grid_(grid),
      gauss_(gauss_legendre(std::max(order + 1, 4))),
      nodes_{{}, {1, 1, 1}} {
  const auto count = static_cast<int>(gauss_.nodes.size());
  std::fill_n(nodes_.end.begin(), grid.dimensions, count);
  to_upper_end_.resize(count);
  for (int p = 0; p < count; ++p) {
    for (int k = 0; k < count; ++k)
      to_upper_end_[p] += gauss_.weights[p] * legendre(k, gauss_.nodes[p]) * legendre(k, near_end);
  }
}

const std::vector<Sample>& BoxQuadrature::samples(const Cell& cell) {
  centre_ = grid_.place(cell);
  samples_.clear();
  const Index cost = nodes_.count() + 2 * Index{grid_.dimensions} * nodes_.count() / nodes_.end[0];
  std::vector<Piece> pieces{{{}, {1.0, 1.0, 1.0}}};
  const auto nodes = static_cast<std::size_t>(nodes_.count());
  std::optional<Point> ignored;  // Jumps up to this size are only a table's roughness.
  for (Index round = 1, spent = 0;; ++round) {
    spent += cost * std::ssize(pieces);
    std::vector<Sample> values;
    values.reserve(pieces.size() * nodes);
    std::vector<Jumps> jumps;
    for (const Piece& piece : pieces) {
      sample(piece, values);
      jumps.push_back(jumps_in(piece, std::span(values).last(nodes)));
    }
    if (tabulated_ && !ignored && pieces.size() >= pieces_to_judge_roughness) ignored = roughness(jumps, values);

    std::vector<Piece> halves;
    std::vector<Sample> of_rough_pieces;
    for (std::size_t k = 0; k < pieces.size(); ++k) {
      std::vector<Piece> parts{pieces[k]};
      for (int axis = 0; axis < grid_.dimensions; ++axis) {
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
      return samples_;
    }
    pieces = std::move(halves);
  }
}

Point BoxQuadrature::value_at(const PerAxis& xi) const {
  Place place = centre_;
  for (int axis = 0; axis < grid_.dimensions; ++axis) place[axis] += 0.5 * grid_.axes[axis].dx() * xi[axis];
  return data_(place);
}

void BoxQuadrature::sample(const Piece& piece, std::vector<Sample>& values) const {
  nodes_.for_each_cell([&](const Cell& node) {
    Sample one{{}, 1.0, {}};
    for (int axis = 0; axis < grid_.dimensions; ++axis) {
      one.xi[axis] = piece.centre[axis] + piece.half[axis] * gauss_.nodes[node[axis]];
      one.weight *= piece.half[axis] * gauss_.weights[node[axis]];
    }
    one.value = value_at(one.xi);
    values.push_back(one);
  });
}

/// A share of how much each variable varies, and its rounding.
Point BoxQuadrature::variation(std::span<const Sample> values, double share) const {
  Point result{};
  for (int v = 0; v < variables_; ++v) {
    const auto [low, high] =
        std::ranges::minmax_element(values, {}, [v](const Sample& one) { return one.value[v]; });
    result[v] =
        share * (high->value[v] - low->value[v]) + 1e-13 * std::max(abs(low->value[v]), abs(high->value[v]));
  }
  return result;
}

/// The most by which the polynomial through a line of nodes misses an end. A miss counts only if it is over 2 % of
/// how much the data vary in the piece.
BoxQuadrature::Jumps BoxQuadrature::jumps_in(const Piece& piece, std::span<const Sample> values) const {
  const Point tolerance = variation(values, 0.02);
  const Index count = nodes_.end[0];
  const Cell steps{1, count, count * count};
  Jumps jumps{};
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    nodes_.with(axis, 0, 1).for_each_cell([&](const Cell& node) {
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

/// A true jump spares a quarter of a round's pieces or more, so those show what the table alone does. A lone kink
/// spares them too, but its miss halves with its piece, and soon falls below a share of the variation.
Point BoxQuadrature::roughness(const std::vector<Jumps>& jumps, std::span<const Sample> values) const {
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

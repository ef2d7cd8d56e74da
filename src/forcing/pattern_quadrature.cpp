#include "forcing/pattern_quadrature.hpp"

#include "math/legendre.hpp"

namespace mdflux {
namespace {

constexpr SmoothnessLimits for_gauss_rule{.argument = 1.5, .knots = 0.5, .share = 1e-4};

class Refinement {
 public:
  Refinement(std::span<const Pattern> patterns, const Region& box) : patterns_(patterns), box_(box) {
    for (int axis = 0; axis < max_dimensions; ++axis) {
      if (std::ranges::any_of(patterns, [&](const Pattern& one) { return one.uses_axis(axis); }))
        axes_.push_back(axis);
    }
    classify(box);
  }

  /// Refines until over `budget` pieces are rough. While the sums still change, it allows `overrun` times as many.
  QuadratureRule finish(std::size_t budget, std::size_t overrun, int rounds) {
    QuadratureRule rule;
    for (int round = 0; round < rounds && !rough_.empty(); ++round) {
      const bool is_over_budget = rough_.size() > budget;
      if (is_over_budget && overrun == 1) break;
      const std::vector<Sum> before = is_over_budget ? sums() : std::vector<Sum>{};
      for (const Region& piece : std::exchange(rough_, {})) halve(piece);
      if (!is_over_budget) continue;
      const double change = largest_change(before, sums());
      if (change > 0.005 && rough_.size() <= overrun * budget) continue;
      rule.is_unsure = change > 0.04;
      break;
    }
    rule.points = std::move(points_);
    for (const Region& piece : rough_) {
      add_points(piece, rule.points);
      for (const Pattern& pattern : patterns_) {
        const Enclosure values = pattern.over(piece, for_gauss_rule);
        rule.is_singular = rule.is_singular || (values.bends && std::isinf(values.width()));
      }
    }
    return rule;
  }

  /// Whether each pattern that is rough in the box is so as the edge between two plateaus that are cells wide.
  [[nodiscard]] bool is_broad_edge(const PerAxis& cell_size) const {
    return std::ranges::all_of(patterns_, [&](const Pattern& pattern) {
      return !pattern.over(box_, for_gauss_rule).is_rough() || std::ranges::any_of(axes_, [&](int axis) {
        const auto beside = [&](double cells) {
          const double middle = box_.place[axis].middle() + cells * cell_size[axis];
          return pattern.over(box_.with(axis, {middle - cell_size[axis], middle + cell_size[axis]}),
                              for_gauss_rule);
        };
        const Enclosure below = beside(-3.0);
        const Enclosure above = beside(3.0);
        return !below.is_rough() && !above.is_rough() && (below.high < above.low || above.high < below.low);
      });
    });
  }

  [[nodiscard]] std::size_t dimensions() const { return axes_.size(); }

 private:
  struct Sum {
    double signed_values = 0.0;
    double magnitudes = 0.0;
  };

  [[nodiscard]] bool is_rough(const Region& piece) const {
    return std::ranges::any_of(patterns_,
                               [&](const Pattern& one) { return one.over(piece, for_gauss_rule).is_rough(); });
  }

  void classify(const Region& piece) { is_rough(piece) ? rough_.push_back(piece) : add_points(piece, points_); }

  /// Bisects a piece. If it is rough along one axis alone, only that axis is cut, so that an edge normal to the
  /// axis stays in one piece. Otherwise all axes are cut.
  void halve(const Region& piece) {
    std::vector<int> rough_axes;
    for (const int axis : axes_) {
      const double off_centre = piece.place[axis].off_centre();
      if (axes_.size() > 1 && !is_rough(piece.with(axis, {off_centre, off_centre}))) rough_axes.push_back(axis);
    }
    if (rough_axes.size() != 1 || !stays_rough_across(piece, rough_axes[0])) rough_axes = axes_;
    for (unsigned corner = 0; corner < 1U << rough_axes.size(); ++corner) {
      Region part = piece;
      for (std::size_t k = 0; k < rough_axes.size(); ++k)
        part = part.half(rough_axes[k], (corner >> k & 1U) != 0 ? 1 : 0);
      classify(part);
    }
  }

  /// Whether the piece is rough along an axis at both of its far corners.
  [[nodiscard]] bool stays_rough_across(const Region& piece, int axis) const {
    return std::ranges::all_of(std::array{&Range::low, &Range::high}, [&](auto end) {
      Region line = piece;
      for (const int other : axes_) {
        if (other != axis) line.place[other] = {piece.place[other].*end, piece.place[other].*end};
      }
      return is_rough(line);
    });
  }

  void add_points(const Region& piece, std::vector<WeightedPlace>& points) const {
    static const std::array rules{gauss_legendre(3), gauss_legendre(2)};
    const Quadrature& gauss = rules[axes_.size() == 3 ? 1 : 0];
    Box nodes{{}, {1, 1, 1}};
    for (const int axis : axes_) nodes.end[axis] = std::ssize(gauss.nodes);
    nodes.for_each_cell([&](const Cell& node) {
      WeightedPlace& point = points.emplace_back(WeightedPlace{piece.centre(), 1.0});
      for (const int axis : axes_) {
        point.place[axis] += 0.5 * piece.place[axis].width() * gauss.nodes[node[axis]];
        point.weight *= gauss.weights[node[axis]] * piece.place[axis].width() / box_.place[axis].width();
      }
    });
  }

  [[nodiscard]] std::vector<Sum> sums() const {
    std::vector<WeightedPlace> points = points_;
    for (const Region& piece : rough_) add_points(piece, points);
    std::vector<Sum> all;
    for (const Pattern& pattern : patterns_) {
      Sum& sum = all.emplace_back();
      for (const auto& [place, weight] : points) {
        const double value = finite_value(pattern, place, box_.time.low);
        sum.signed_values += weight * value;
        sum.magnitudes += weight * std::abs(value);
      }
    }
    return all;
  }

  static double largest_change(const std::vector<Sum>& before, const std::vector<Sum>& after) {
    double largest = 0.0;
    for (std::size_t k = 0; k < before.size(); ++k) {
      largest = std::fmax(largest, std::abs(after[k].signed_values - before[k].signed_values) /
                                       std::max(before[k].magnitudes, after[k].magnitudes));
    }
    return largest;
  }

  std::span<const Pattern> patterns_;
  Region box_;
  std::vector<int> axes_;              // Those that the patterns use.
  std::vector<Region> rough_;          // The pieces that are still to be halved,
  std::vector<WeightedPlace> points_;  // and the points of the others.
};

using Moments = std::vector<std::vector<double>>;  // By function and point.

/// Scales the values to run from 0 to 1. Returns false if they are all the same.
bool normalise(std::vector<double>& values) {
  const auto [low, high] = std::ranges::minmax(values);
  for (double& value : values) value = (value - low) / (high - low);
  return high > low;
}

/// Gauss and Jordan's step, which makes a column a unit vector.
void pivot(Moments& rows, std::size_t row, std::size_t column) {
  const double inverse = 1.0 / rows[row][column];
  for (double& entry : rows[row]) entry *= inverse;
  for (std::size_t other = 0; other < rows.size(); ++other) {
    const double factor = rows[other][column];
    if (other == row || factor == 0.0) continue;
    for (std::size_t k = 0; k < rows[row].size(); ++k) rows[other][k] -= factor * rows[row][k];
  }
}

/// Chooses a point for each independent function, and hands the others' weights to those, as the simplex method
/// does. If a chosen point runs out of weight first, the two change roles.
void recombine(Moments rows, std::vector<WeightedPlace>& points) {
  constexpr double negligible = 1e-9;
  std::vector<std::size_t> chosen;
  while (chosen.size() < rows.size()) {
    const std::size_t row = chosen.size();
    const auto largest = std::ranges::max_element(rows[row], {}, [](double entry) { return std::abs(entry); });
    if (std::abs(*largest) < negligible) {
      rows.erase(rows.begin() + static_cast<Index>(row));
    } else {
      pivot(rows, row, chosen.emplace_back(largest - rows[row].begin()));
    }
  }
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (std::ranges::count(chosen, k) > 0) continue;
    double amount = points[k].weight;
    std::size_t emptied = rows.size();
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (rows[row][k] < -negligible && points[chosen[row]].weight < -amount * rows[row][k])
        std::tie(amount, emptied) = std::pair(-points[chosen[row]].weight / rows[row][k], row);
    }
    points[k].weight -= amount;
    for (std::size_t row = 0; row < rows.size(); ++row) points[chosen[row]].weight += amount * rows[row][k];
    if (emptied == rows.size()) continue;
    points[std::exchange(chosen[emptied], k)].weight = 0.0;
    pivot(rows, emptied, k);
  }
  std::erase_if(points, [](const WeightedPlace& point) { return point.weight <= 0.0; });
}

}  // namespace

QuadratureRule quadrature_for(std::span<const Pattern> patterns, const Region& box, const PerAxis& cell_size) {
  Refinement refinement(patterns, box);
  if (refinement.is_broad_edge(cell_size)) return refinement.finish(4, 1, 10);
  // A table may be rough in every cell of the grid, and its knots say how far to go.
  if (std::ranges::any_of(patterns, &Pattern::uses_tables)) return refinement.finish(32, 1, 30);
  return refinement.finish(refinement.dimensions() == 3 ? 256 : 32, 64, 30);
}

double finite_value(const Pattern& pattern, const Place& place, double time) {
  const double value = pattern.at(place, time);
  return std::isfinite(value) ? value : 0.0;
}

void compress_rule(std::vector<WeightedPlace>& points, std::span<const Pattern> patterns, double time) {
  constexpr std::size_t most_products = 16;
  const auto at_points = [&](auto function) {
    std::vector<double> values(points.size());
    std::ranges::transform(points, values.begin(), function, &WeightedPlace::place);
    return values;
  };
  Moments rows{std::vector<double>(points.size(), 1.0)};
  for (const Pattern& pattern : patterns) {
    std::vector<double> values = at_points([&](const Place& place) { return finite_value(pattern, place, time); });
    if (!normalise(values)) continue;
    if (!pattern.enters_linearly() || rows.size() == most_products) return;
    for (std::size_t row = 0, known = rows.size(); row < known; ++row) {
      std::vector<double>& products = rows.emplace_back(values.size());
      std::ranges::transform(rows[row], values, products.begin(), std::multiplies{});
    }
  }
  for (int axis = 0; axis < max_dimensions; ++axis) {
    std::vector<double> values = at_points([&](const Place& place) { return place[axis]; });
    if (normalise(values)) rows.push_back(std::move(values));
  }
  recombine(std::move(rows), points);
}

}  // namespace mdflux

#include "table/linear_table.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <tuple>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

/// How far a coordinate may be off because it was saved with six digits, or in single precision. Far from the
/// origin that could be many intervals, so it is at most a hundredth of one.
double tolerance_of(const TableAxis& axis, std::size_t interval) {
  const double size = std::max(std::abs(axis.lower), std::abs(axis.upper));
  return std::min(1e-5 * size, 0.01 * (axis.points[interval + 1] - axis.points[interval]));
}

bool has_gap(const Table::Patch& patch) {
  return std::ranges::any_of(patch.corners, [](double value) { return std::isnan(value); });
}

std::string shown(double number) { return concat(std::setprecision(12), number); }

}  // namespace

LinearTable::LinearTable(TableData data, std::string label, BesideGap beside_gap)
    : data_(std::move(data)), label_(std::move(label)), beside_gap_(beside_gap) {
  std::size_t stride = 1;
  for (std::size_t d = 0; d < data_.axes.size(); ++d) {
    const TableAxis& axis = data_.axes[d];
    const std::size_t intervals = axis.points.size() - 1;
    lookups_[d] = {.stride = stride,
                   .points_per_unit = static_cast<double>(intervals) / (axis.points.back() - axis.points.front()),
                   .least = axis.lower - tolerance_of(axis, 0),
                   .most = axis.upper + tolerance_of(axis, intervals - 1)};
    stride *= axis.points.size();
  }
}

Table::Patch LinearTable::patch(const std::array<double, 3>& at) const {
  Brackets brackets{};
  for (int d = 0; d < std::ssize(data_.axes); ++d) {
    if (std::isnan(at[d])) {
      Patch undefined{};
      undefined.corners.fill(missing_value);
      return undefined;
    }
    if (at[d] < lookups_[d].least || at[d] > lookups_[d].most) refuse_outside(d, at);
    brackets[d] = bracket(d, at[d]);
  }
  const Patch whole = patch_between(brackets);
  return has_gap(whole) ? patch_avoiding_gap(brackets, at) : whole;
}

LinearTable::Bracket LinearTable::bracket(int d, double at) const {
  const TableAxis& axis = data_.axes[d];
  const std::vector<double>& points = axis.points;
  const std::size_t last = points.size() - 1;
  if (at < points[0]) return {0, 0};
  if (at >= points[last]) return {at == points[last] && at == axis.upper ? last - 1 : last, last};
  // Even coordinates put this guess within one of the answer.
  const double guess = (at - points[0]) * lookups_[d].points_per_unit;
  std::size_t i = guess < static_cast<double>(last) ? static_cast<std::size_t>(guess) : last - 1;
  if (at < points[i]) --i;
  if (at >= points[i + 1]) ++i;
  if (at < points[i] || at >= points[i + 1]) i = std::ranges::upper_bound(points, at) - points.begin() - 1;
  return {i, i + 1};
}

Table::Patch LinearTable::patch_between(const Brackets& brackets) const {
  Patch patch{};
  for (std::size_t d = 0; d < data_.axes.size(); ++d) {
    const auto [below, above] = brackets[d];
    patch.lower[d] = data_.axes[d].points[below];
    patch.inverse_width[d] = above == below ? 0.0 : 1.0 / (data_.axes[d].points[above] - patch.lower[d]);
  }
  for (unsigned k = 0; k < patch.corners.size(); ++k) {
    std::size_t index = 0;
    for (unsigned d = 0; d < brackets.size(); ++d) {
      index += lookups_[d].stride * ((k >> d & 1U) != 0 ? brackets[d].above : brackets[d].below);
    }
    patch.corners[k] = value(index);
  }
  return patch;
}

/// A point that lies on a line of the grid needs only the values on that line. This tries each set of axes for it.
Table::Patch LinearTable::patch_avoiding_gap(const Brackets& brackets, const std::array<double, 3>& at) const {
  for (unsigned axes = 1; axes < 1U << data_.axes.size(); ++axes) {
    Brackets narrowed = brackets;
    for (unsigned d = 0; d < data_.axes.size(); ++d) {
      const auto [below, above] = brackets[d];
      if ((axes >> d & 1U) == 0 || below == above) continue;
      for (const std::size_t end : {below, above}) {
        if (std::abs(at[d] - data_.axes[d].points[end]) <= tolerance_of(data_.axes[d], below))
          narrowed[d] = {end, end};
      }
    }
    if (const Patch patch = patch_between(narrowed); !has_gap(patch)) return patch;
  }
  Brackets nearest = brackets;
  for (std::size_t d = 0; d < data_.axes.size(); ++d) {
    const auto [below, above] = brackets[d];
    const bool is_upper = at[d] >= 0.5 * (data_.axes[d].points[below] + data_.axes[d].points[above]);
    nearest[d] = is_upper ? Bracket{above, above} : Bracket{below, below};
  }
  if (const Patch patch = patch_between(nearest); beside_gap_ == BesideGap::nearest_value && !has_gap(patch))
    return patch;
  // The message names the nearest of the missing corners.
  const Patch whole = patch_between(brackets);
  std::array<double, 3> gap{};
  double largest_weight = -1.0;
  for (unsigned k = 0; k < 1U << data_.axes.size(); ++k) {
    std::array<double, 3> corner{};
    double weight = 1.0;
    for (unsigned d = 0; d < data_.axes.size(); ++d) {
      corner[d] = data_.axes[d].points[(k >> d & 1U) != 0 ? brackets[d].above : brackets[d].below];
      weight *= 1.0 - std::abs(at[d] - corner[d]) * whole.inverse_width[d];
    }
    if (std::isnan(whole.corners[k]) && weight > largest_weight)
      std::tie(gap, largest_weight) = std::pair(corner, weight);
  }
  refuse(label_, " has a missing value at ", describe(gap), ", which the run needs at ", describe(at));
}

std::string LinearTable::describe(const std::array<double, 3>& at) const {
  std::vector<std::string> parts;
  for (std::size_t d = 0; d < data_.axes.size(); ++d) parts.push_back(data_.axes[d].name + " = " + shown(at[d]));
  return joined(parts);
}

void LinearTable::refuse_outside(int d, const std::array<double, 3>& at) const {
  const TableAxis& axis = data_.axes[d];
  throw OutsideTable(concat(label_, " is needed at ", describe(at), ", which is outside the table: its ", axis.name,
                            " runs from ", shown(axis.lower), " to ", shown(axis.upper)));
}

}  // namespace mdflux

#include "setup/regrid.hpp"

#include "support/world.hpp"

namespace mdflux {
namespace {

/// Five values count as a jump if their fourth difference is above this share of their variation, as in a wave of
/// under seven cells. A captured shock has about twice that.
constexpr double roughness_of_jump = 0.25;
/// It must also exceed that by this share of the variable's size.
constexpr double least_jump = 0.02;
/// Near a jump, a variable may pass its old extremes by this share of its size, so that rounding errors bind
/// nothing.
constexpr double most_overshoot = 1e-5;
/// Point values that differ by more than this factor are not smooth, even if all are small.
constexpr double greatest_contrast = 10.0;

Box box_of(const std::array<const RegridWeights*, max_dimensions>& weights) {
  const auto [x, y, z] = weights;
  return {{x->first, y->first, z->first}, {x->end(), y->end(), z->end()}};
}

}  // namespace

Regridder::Regridder(const Model& model, const OldGrid& old, const Grid& grid, const Layout& layout)
    : model_(model), grid_(grid), layout_(layout) {
  PerAxis old_size{};
  for (int a = 0; a < max_dimensions; ++a) {
    const GridAxis& along = grid.axes[a];
    const RegridAxis axis(along, old.cells[a]);
    if (a < grid.dimensions) old_size[a] = along.interval.length() / static_cast<double>(old.cells[a]);
    strides_[a] = axis.stride();
    share_.begin[a] = needed_.begin[a] = along.first * old.cells[a] / along.cells;
    share_.end[a] = needed_.end[a] = (along.first + along.owned) * old.cells[a] / along.cells;
    for (Index i = 0; i < along.owned; ++i) {
      convex_[a].push_back(axis.convex(i));
      accurate_[a].push_back(a < grid.dimensions ? axis.accurate(i, layout) : axis.convex(i));
      needed_.begin[a] = std::min({needed_.begin[a], convex_[a][i].first, accurate_[a][i].first});
      needed_.end[a] = std::max({needed_.end[a], convex_[a][i].end(), accurate_[a][i].end()});
    }
  }
  world::together([&] {
    block_ = values_.emplace(layout.rows(), Box{{}, needed_.size()}).block();
    old_cells_.resize(needed_.count());
    if (!old.solid) return;
    needed_.for_each_cell([&](const Cell& cell) {
      Place centre{};
      for (int a = 0; a < grid.dimensions; ++a)
        centre[a] = grid.axes[a].interval.place(static_cast<double>(wrapped_into(cell[a], old.cells[a])) + 0.5,
                                                old.cells[a]);
      old_cells_[number_in(needed_, cell)].is_solid = old.solid->fills(centre, old_size);
    });
  });
}

Block Regridder::old_values(const Cell& origin) const {
  return {block_.at(origin - needed_.begin), block_.y_stride, block_.z_stride};
}

Point Regridder::old_mean(const Cell& cell) const { return point_at(block_.at(cell - needed_.begin), layout_, 0); }

Point Regridder::old_sums() const {
  std::vector<ExactSum> sums(model_.variables());
  share_.for_each_cell([&](const Cell& cell) {
    const Point q = old_mean(cell);
    for (int v = 0; v < model_.variables() && !old_cell(cell).is_solid; ++v) std::ignore = sums[v].add({&q[v], 1});
  });
  world::take_sum(sums);
  Point totals{};
  std::ranges::transform(sums, totals.begin(), &ExactSum::value);
  return totals;
}

/// A scalar law's size is its range. In a system, the flux gives a size to a variable that is small.
Point Regridder::sizes(double speed) const {
  const bool is_scalar = model_.variables() == 1;
  Point most{};
  std::array range{-Scales::infinity, -Scales::infinity};
  share_.for_each_cell([&](const Cell& cell) {
    if (old_cell(cell).is_solid) return;
    const Point q = old_mean(cell);
    range = {std::max(range[0], q[0]), std::max(range[1], -q[0])};
    for (int axis = 0; axis < grid_.dimensions && !is_scalar; ++axis) {
      const Point f = speed > 0.0 ? (1.0 / speed) * model_.flux(q, axis) : Point{};
      for (int v = 0; v < model_.variables(); ++v) most[v] = std::max({most[v], abs(q[v]), abs(f[v])});
    }
  });
  world::take_max(most);
  world::take_max(range);
  if (is_scalar) return {range[0] + range[1]};
  const double noise = 1e-8 * std::ranges::max(most);
  for (double& size : most) size = std::max(size, noise);
  if (const auto auxiliary = model_.description().auxiliary) most[*auxiliary] = Scales::infinity;
  return most;
}

/// A source that is now turned off may have taken a passenger beyond the `ranges`.
std::vector<PassengerRange> Regridder::widened(std::vector<PassengerRange> ranges) const {
  const int own = model_.description().own_variables();
  for (int v = own; PassengerRange & range : ranges) {
    std::array extremes{-range.lowest, range.highest};
    share_.for_each_cell([&](const Cell& cell) {
      const Point q = old_mean(cell);
      if (old_cell(cell).is_solid || q[0] <= 1e-8 * sizes_[0]) return;
      extremes = {std::max(extremes[0], -q[v] / q[0]), std::max(extremes[1], q[v] / q[0])};
    });
    world::take_max(extremes);
    range.lowest = -extremes[0];
    range.highest = extremes[1];
    ++v;
  }
  return ranges;
}

void Regridder::find_jumps() {
  const int own = model_.description().own_variables();
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    needed_.grown_along(axis, 0, -4 * strides_[axis]).for_each_cell([&](const Cell& cell) {
      Jumps& jumps = old_cells_[number_in(needed_, cell)].jumps[axis];
      for (int v = 0; v < model_.variables(); ++v) {
        const auto q = [&](int k) { return *block_.at(moved(cell, axis, k * strides_[axis]) - needed_.begin)[v]; };
        const std::array steps{q(1) - q(0), q(2) - q(1), q(3) - q(2), q(4) - q(3)};
        const double fourth = (steps[3] - steps[0]) - 3.0 * (steps[2] - steps[1]);
        const double variation = (abs(steps[0]) + abs(steps[3])) + (abs(steps[1]) + abs(steps[2]));
        if (abs(fourth) > roughness_of_jump * variation + least_jump * sizes_[v])
          jumps |= own_jump << std::max(v + 1 - own, 0);
      }
      if ((jumps & own_jump) == 0) return;
      // This finds whatever is positive and falls to a third.
      const Point first = old_mean(cell);
      const Point last = old_mean(moved(cell, axis, 4 * strides_[axis]));
      if (!model_.admits(first + 0.5 * (first - last)) || !model_.admits(last + 0.5 * (last - first)))
        jumps |= strong_jump;
    });
  }
}

/// There is none if all the old cells are solid.
std::optional<Regridder::Convex> Regridder::convex_mean(const Weights& weights, const Point& target) const {
  const int base = layout_.variables - 1;
  const int own = model_.description().own_variables();
  Convex result;
  result.lowest.fill(Scales::infinity);
  result.highest.fill(-Scales::infinity);
  Point sum{};
  double total = 0.0;
  std::vector<Height> heights;
  box_of(weights).for_each_cell([&](const Cell& cell) {
    const double weight = weights[0]->of(cell[0]) * weights[1]->of(cell[1]) * weights[2]->of(cell[2]);
    if (old_cell(cell).is_solid) return;
    const Point q = old_mean(cell);
    if (height_rule_) heights.push_back({weight, q[0], q[base]});
    if (weight == 0.0) return;
    sum = sum + weight * q;
    total += weight;
    for (int v = 0; v < (q[0] > 0.0 ? model_.variables() : own); ++v) {
      const double value = v < own ? q[v] : q[v] / q[0];
      result.lowest[v] = std::min(result.lowest[v], value);
      result.highest[v] = std::max(result.highest[v], value);
    }
  });
  if (total == 0.0) return std::nullopt;
  Point& mean = result.mean = (1.0 / total) * sum;
  if (height_rule_ && mean[0] > 0.0) {
    // Beside a side or a solid, only the cells beyond the nearest show whether the top slopes.
    const auto is_far = [](const Height& cell) { return cell.weight == 0.0; };
    if (std::ssize(heights) - std::ranges::count_if(heights, is_far) >= 1 << grid_.dimensions)
      std::erase_if(heights, is_far);
    const double height = height_rule_(heights, target[base]);
    for (int v = model_.variables() - 1; v >= 0; --v) mean[v] = height * (mean[v] / mean[0]);
  }
  std::copy(target.begin() + model_.variables(), target.end(), mean.begin() + model_.variables());
  return result;
}

Regridder::Accurate Regridder::accurate_modes(const Weights& weights) const {
  Accurate result{std::vector<Point>(layout_.modes)};
  const Box box = box_of(weights);
  const Point reference = old_mean(box.begin);  // Summing departures from it keeps a constant's bits.
  box.for_each_cell([&](const Cell& cell) {
    const Rows old = block_.at(cell - needed_.begin);
    result.least = std::min(result.least, *old[0]);
    result.touches_solid |= old_cell(cell).is_solid;
    for (int a = 0; a < grid_.dimensions; ++a) {
      if (cell[a] + 4 * strides_[a] < box.end[a]) result.jumps |= old_cell(cell).jumps[a];
    }
    for (int from = 0; from < layout_.modes; ++from) {
      for (int to = 0; to < layout_.modes; ++to) {
        double weight = 1.0;
        for (int a = 0; a < grid_.dimensions; ++a)
          weight *= weights[a]->of(cell[a], layout_.degree(to, a), layout_.degree(from, a));
        for (int v = 0; v < layout_.variables; ++v)
          result.modes[to][v] += weight * (*old[from * layout_.variables + v] - (from == 0 ? reference[v] : 0.0));
      }
    }
  });
  result.modes[0] = result.modes[0] + reference;
  return result;
}

/// Goes from the convex mean toward the accurate value, until one of the equation's own variables meets an extreme.
Point Regridder::within_extremes(const Point& accurate, const Convex& convex) const {
  double part = 1.0;
  for (int v = 0; v < model_.description().own_variables(); ++v) {
    const double step = accurate[v] - convex.mean[v];
    const double room = step > 0.0 ? convex.highest[v] - convex.mean[v] : convex.mean[v] - convex.lowest[v];
    if (step != 0.0) part = std::min(part, (std::max(room, 0.0) + most_overshoot * sizes_[v]) / abs(step));
  }
  return convex.mean + part * (accurate - convex.mean);
}

/// The accurate modes, with the `target`'s coefficients, if they will do. Otherwise the cell is flat.
std::vector<Point> Regridder::chosen(Accurate accurate, const Convex& convex, std::span<const Point> target,
                                     std::span<const PassengerRange> ranges) const {
  const Description& equation = model_.description();
  std::vector<Point>& modes = accurate.modes;
  const Point& safe = convex.mean;
  const Point mean = modes[0];
  std::vector<double> rises(layout_.modes);  // Of the first variable, so that its top stays where it was.
  double all_rises = 0.0;
  for (int m = 0; m < layout_.modes; ++m) {
    if (height_rule_) rises[m] = modes[m][layout_.variables - 1] - target[m][layout_.variables - 1];
    all_rises += abs(rises[m]);
    modes[m][0] += rises[m];
    std::copy(target[m].begin() + model_.variables(), target[m].end(), modes[m].begin() + model_.variables());
  }
  const bool is_at_jump = (accurate.jumps & own_jump) != 0;
  if (is_at_jump) modes[0] = within_extremes(modes[0], convex);
  const bool needs_depth = equation.may_vanish || (equation.has_positive && !layout_.modal);
  const bool is_shallow =
      needs_depth && accurate.least <= std::max(safe[0] / greatest_contrast, greatest_contrast * all_rises);
  // A point value must keep a fifth of whatever is positive. DG's limiter sees to its other modes.
  const Point beyond = layout_.modal ? modes[0] : safe + 1.25 * (modes[0] - safe);
  const bool is_unusable = accurate.touches_solid || (accurate.jumps & strong_jump) != 0;
  if (is_unusable || is_shallow || !model_.admits(modes[0]) || !model_.admits(beyond)) {
    std::ranges::fill(modes, Point{});
    modes[0] = safe;
    return modes;
  }
  for (int k = 0; k < equation.passengers; ++k) {
    const int v = equation.own_variables() + k;
    const double safe_share = safe[v] / safe[0];
    const double share = mean[v] / mean[0];
    const bool has_jump = is_at_jump || (accurate.jumps & (own_jump << (k + 1))) != 0;
    const double bounded = std::clamp(share, std::min(has_jump ? convex.lowest[v] : ranges[k].lowest, safe_share),
                                      std::max(has_jump ? convex.highest[v] : ranges[k].highest, safe_share));
    for (int m = 0; m < layout_.modes; ++m)
      modes[m][v] = bounded == share && !has_jump ? modes[m][v] + bounded * rises[m] : bounded * modes[m][0];
  }
  return modes;
}

void Regridder::fill(const Block& solution, const Block& coefficients, double speed,
                     std::vector<PassengerRange> ranges) {
  sizes_ = sizes(speed);
  ranges = widened(std::move(ranges));
  if (!layout_.modal) find_jumps();
  std::uint64_t uncovered = 0;
  std::vector<Point> target(layout_.modes);
  grid_.for_each_fluid_cell([&](const Cell& cell) {
    for (int m = 0; m < layout_.modes; ++m)
      target[m] = point_at((coefficients ? coefficients : solution).at(cell), layout_, 0, m);
    const auto at_cell = [&](const auto& weights) {
      return Weights{&weights[0][cell[0]], &weights[1][cell[1]], &weights[2][cell[2]]};
    };
    const std::optional<Convex> convex = convex_mean(at_cell(convex_), target[0]);
    uncovered += convex ? 0 : 1;
    if (!convex) return;
    const std::vector<Point> modes = chosen(accurate_modes(at_cell(accurate_)), *convex, target, ranges);
    for (int m = 0; m < layout_.modes; ++m) {
      for (int v = 0; v < (coefficients ? layout_.variables : model_.variables()); ++v)
        *solution.at(cell)[m * layout_.variables + v] = modes[m][v];
    }
  });
  if (const std::uint64_t count = world::sum(uncovered); count > 0)
    world::warn(
        concat(count, " cells lay deep in a solid on the checkpoint's grid, so they start from the initial data"));
}

}  // namespace mdflux

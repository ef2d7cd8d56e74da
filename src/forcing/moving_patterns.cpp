#include "forcing/moving_patterns.hpp"

namespace mdflux {
namespace {

// Bends are sought in the step and half a step to either side, or a long step could start in the foot of a brief
// pulse and take that for its whole length. At any one place, a step may then span a radian of a wave, or a sixth
// of the time between a table's knots. A box that is nearly as smooth needs no closer look.
constexpr SmoothnessLimits at_a_place{.argument = 2.0, .knots = 1.0 / 3, .share = 0.02};
constexpr SmoothnessLimits in_a_box{.argument = 3.0, .knots = 0.5, .share = 0.03};

// As shares of the run: the steps in which a jump is crossed, and the shortest that a table may ask for.
constexpr double step_over_jump = 1e-10;
constexpr double step_for_table = 1e-12;

constexpr std::size_t most_boxes = 24;
constexpr int most_halvings = 60;

/// Keeps at most `most_boxes` of the boxes, evenly spaced in the list.
void subsample(std::vector<Region>& boxes) {
  if (boxes.size() <= most_boxes) return;
  for (std::size_t k = 0; k < most_boxes; ++k) boxes[k] = boxes[k * (boxes.size() - 1) / (most_boxes - 1)];
  boxes.resize(most_boxes);
}

/// How many cells a jump may cross in a step. Each step leaves a source where it finds it, so its edge must be seen
/// several times in a cell. The waves carry in an edge at a side, and it may be as fast as they are.
double reach_of_jump(bool is_side) { return is_side ? 1.0 : 0.125; }

}  // namespace

MovingPatterns::MovingPatterns(const Problem& problem, const PerAxis& cell_size, double end_time)
    : cell_size_(cell_size), end_time_(end_time) {
  Region domain{.time = {0.0, end_time}};
  for (int axis = 0; axis < problem.domain.dimensions; ++axis)
    domain.place[axis] = {problem.domain.axes[axis].lower, problem.domain.axes[axis].upper};
  if (problem.source) watch(*problem.source, domain, false);
  if (problem.diffusivities) watch(*problem.diffusivities, domain, false);
  for (int axis = 0; axis < problem.domain.dimensions; ++axis) {
    const auto [lower, upper] = domain.place[axis];
    const double depth = 3.0 * cell_size[axis];
    for (int side = 0; side < 2; ++side) {
      const double end = problem.domain.axes[axis].end(side);
      if (const std::optional<NoSlipWall>& wall = problem.no_slip[axis][side]; wall && wall->formula)
        watch(*wall->formula, domain.with(axis, {end, end}), true);
      const std::optional<GivenState>& given = problem.given[axis][side];
      if (!given || !given->formula) continue;
      watch(*given->formula,
            domain.with(axis, side == 0 ? Range{lower - depth, lower} : Range{upper, upper + depth}), true);
    }
  }
}

void MovingPatterns::watch(const Formula& formula, const Region& region, bool is_side) {
  for (Pattern& pattern : Pattern::parts_of(formula, cell_size_, Pattern::Watch::time)) {
    const double width = pattern.calibrate(region).width();
    const Region searched = pattern.is_plane_wave() ? region.shrunk_to(&Range::off_centre) : region;
    watched_.push_back({std::move(pattern), searched, is_side, std::isfinite(width) ? width : 0.0});
  }
}

double MovingPatterns::resolving_step(double time, double dt) const {
  for (const Watched& one : watched_) {
    const double shortest = (one.pattern.uses_tables() ? step_for_table : step_over_jump) * end_time_;
    const double offered = dt;
    while (dt >= shortest && !resolves(one, {time, time + dt})) dt /= 2;
    // A side's formula in time alone acts to first order, so a brief pulse there needs many steps.
    while (one.is_side && dt < offered && dt >= shortest && !changes_little(one, {time, time + dt})) dt /= 2;
  }
  return dt;
}

bool MovingPatterns::changes_little(const Watched& watched, const Range& step) {
  if (watched.range == 0.0) return true;
  const Enclosure values =
      watched.pattern.over({watched.region.shrunk_to(&Range::off_centre).place, step}, at_a_place);
  return values.jumps || values.width() <= 0.02 * watched.range;
}

/// Closes in on the places where the pattern may be rough within the step, and judges it there.
bool MovingPatterns::resolves(const Watched& watched, const Range& step) const {
  const Pattern& pattern = watched.pattern;
  const Range around{std::max(step.low - 0.5 * step.width(), 0.0), step.high + 0.5 * step.width()};
  const auto over = [&](const Region& box, const SmoothnessLimits& limits) {
    Enclosure values = pattern.over({box.place, around}, limits);
    values.jumps = values.jumps && step.width() >= step_over_jump * end_time_ && pattern.over(box, limits).jumps;
    return values.width() > 1e-3 * watched.range ? values : Enclosure{};
  };
  std::vector<Region> boxes{{watched.region.place, step}};
  for (int round = 0; round < most_halvings && !boxes.empty(); ++round) {
    std::vector<Region> rough;
    for (const Region& box : boxes) {
      const double cells = longest_side(pattern, box).second;
      const Enclosure values = over(box, cells > 0.0 ? in_a_box : at_a_place);
      if (values.bends && over(box.shrunk_to(&Range::middle), at_a_place).bends) return false;
      const bool is_small = cells <= reach_of_jump(watched.is_side);
      if (values.jumps && is_small && !is_near_its_jump(watched, box)) return false;
      if (values.bends || (values.jumps && !is_small)) rough.push_back(box);
    }
    subsample(rough);
    boxes.clear();
    for (const Region& box : rough) {
      for (int side = 0; side < 2; ++side) boxes.push_back(box.half(longest_side(pattern, box).first, side));
    }
  }
  return true;
}

/// Whether a jump that passes through a box in the step is within reach of it at both ends of the step.
bool MovingPatterns::is_near_its_jump(const Watched& watched, Region box) const {
  for (int axis = 0; axis < max_dimensions; ++axis) {
    box.place[axis].low -= reach_of_jump(watched.is_side) * cell_size_[axis];
    box.place[axis].high += reach_of_jump(watched.is_side) * cell_size_[axis];
  }
  return std::ranges::all_of(std::array{box.time.low, box.time.high}, [&](double time) {
    return watched.pattern.over({box.place, {time, time}}, in_a_box).jumps;
  });
}

/// Returns the axis and the length in cells of the box's longest side, among the axes that the pattern uses.
std::pair<int, double> MovingPatterns::longest_side(const Pattern& pattern, const Region& box) const {
  std::pair longest(0, 0.0);
  for (int axis = 0; axis < max_dimensions; ++axis) {
    const double cells = pattern.uses_axis(axis) ? box.place[axis].width() / cell_size_[axis] : 0.0;
    if (cells > longest.second) longest = {axis, cells};
  }
  return longest;
}

}  // namespace mdflux

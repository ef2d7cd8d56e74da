#include "forcing/pattern.hpp"

#include "formula/program.hpp"

namespace mdflux {
namespace {

using formula::Node;
using formula::Op;

/// For each node, whether place and time meet in it through more than sums, products and choices.
std::vector<bool> find_moving(const std::vector<Node>& nodes) {
  std::vector<bool> moves(nodes.size());
  for (const Node& node : nodes) {
    const Node& inner = node.op == Op::divide ? nodes[node.operands[1]] : node;
    moves[node.number] = std::ranges::any_of(node.operands, [&](int k) -> bool { return moves[k]; }) ||
                         (node.op > Op::multiply && node.op != Op::choose && inner.uses_place() && inner.uses_time);
  }
  return moves;
}

/// Whether the knots are so far apart, or so in step with the cells, that one sample in a cell gives the total.
bool suits_cells(std::span<const double> knots, double cell) {
  if (knots.size() < 3) return true;
  const double first = (knots[1] - knots[0]) / cell;
  bool is_in_step = first > 0.5;
  bool is_coarse = true;
  for (std::size_t k = 1; k < knots.size(); ++k) {
    const double cells = (knots[k] - knots[k - 1]) / cell;
    is_in_step = is_in_step && std::abs(cells - std::round(first)) < 1e-3;
    is_coarse = is_coarse && cells >= 4.0;
  }
  return is_in_step || is_coarse;
}

}  // namespace

Region Region::with(int axis, const Range& range) const {
  Region region = *this;
  region.place[axis] = range;
  return region;
}

Region Region::half(int axis, int side) const {
  const Range& range = place[axis];
  return with(axis, side == 0 ? Range{range.low, range.middle()} : Range{range.middle(), range.high});
}

Region Region::shrunk_to(double (Range::*point)() const) const {
  Region region = *this;
  for (Range& range : region.place) range.low = range.high = (range.*point)();
  return region;
}

std::vector<Pattern> Pattern::parts_of(const Formula& formula, const PerAxis& cell_size, Watch watch) {
  enum Use { none, linear, nonlinear };
  const std::vector<Node>& nodes = formula.program().nodes();
  const std::vector<bool> moves = find_moving(nodes);
  std::vector<Use> uses(nodes.size(), none);
  for (const int result : formula.program().results()) uses[result] = linear;
  std::vector<Pattern> parts;
  for (Index number = std::ssize(nodes) - 1; number >= 0; --number) {
    const Node& node = nodes[number];
    const Use use = uses[number];
    if (use == none) continue;
    const bool is_sum_or_multiple = node.op < Op::multiply ||
                                    (node.op <= Op::divide && !nodes[node.operands[1]].uses_place()) ||
                                    (node.op == Op::multiply && !nodes[node.operands[0]].uses_place());
    if (node.uses_variables() || (node.uses_place() && node.uses_time && (!moves[number] || is_sum_or_multiple))) {
      for (int k = 0; k < 3; ++k) {
        const bool is_linear =
            node.op <= Op::multiply || node.op == Op::choose || (node.op == Op::divide && k == 0);
        uses[node.operands[k]] = std::max({uses[node.operands[k]], use, is_linear ? linear : nonlinear});
      }
    } else if (watch == Watch::place ? node.uses_place() : node.uses_time) {
      parts.push_back(Pattern(formula, node.number, cell_size, watch, use == linear));
    }
  }
  return parts;
}

Pattern::Pattern(const Formula& whole, int node, const PerAxis& cell_size, Watch watch, bool enters_linearly)
    : formula_(whole.part(node)), cell_size_(cell_size), watch_(watch), enters_linearly_(enters_linearly) {
  const formula::Program& program = formula_.program();
  std::vector<int> step_of(program.nodes().size());
  for (Node one : program.nodes()) {
    if (!program.uses(one)) continue;
    step_of[one.number] = static_cast<int>(steps_.size());
    for (int& operand : one.operands) operand = step_of[operand];
    Range listed{HUGE_VAL, -HUGE_VAL};
    for (const double value : one.op == Op::table ? one.table->listed_values() : std::span<const double>{})
      listed = {std::fmin(listed.low, value), std::fmax(listed.high, value)};
    steps_.push_back({one, {.listed = listed}});
  }
  values_.resize(steps_.size());
}

bool Pattern::uses_tables() const {
  return std::ranges::any_of(steps_, [](const Step& step) { return step.node.op == Op::table; });
}

bool Pattern::is_plane_wave() const {
  const auto is_fixed = [&](int k) { return steps_[k].node.varies_with == 0 && !steps_[k].node.uses_time; };
  std::vector<bool> is_phase;  // Whether a step has a fixed slope along each axis.
  for (const Step& step : steps_) {
    const Node& node = step.node;
    const auto [a, b, c] = node.operands;
    is_phase.push_back(node.varies_with == 0 || node.op == Op::input ||
                       (node.op <= Op::divide && is_phase[a] && is_phase[b] &&
                        (node.op < Op::multiply || is_fixed(b) || (node.op == Op::multiply && is_fixed(a)))));
    const bool is_wave =
        node.op == Op::function && is_phase[a] && (node.function->name == "sin" || node.function->name == "cos");
    if (!is_phase.back() && !is_wave && node.op > Op::multiply && !(node.op == Op::divide && is_fixed(b)))
      return false;
  }
  return true;
}

Range Pattern::calibrate(const Region& whole) {
  Region cell = whole;
  for (int axis = 0; axis < max_dimensions; ++axis) cell.place[axis].high = cell.place[axis].low + cell_size_[axis];
  static_cast<void>(over(cell, {}));
  for (Step& step : steps_) step.calibration.watched = watched_operands(step.node);
  const Range range = over(whole, {});
  // Only a sliver of an operand's range may show in the result, as with `abs` in max(1 - abs(t - 500), 0).
  std::vector<double> shown(steps_.size(), 1.0);
  for (Index k = std::ssize(steps_) - 1; k >= 0; --k) {
    const Node& node = steps_[k].node;
    steps_[k].calibration.whole_width = shown[k] * values_[k].width();
    const bool clips = node.op == Op::minimum || node.op == Op::maximum;
    const double scale = clips ? values_[k].width() : node.op == Op::function ? 1.0 : HUGE_VAL;
    for (const int operand : node.operands) {
      const double share = scale / values_[operand].width();
      shown[operand] = std::min(shown[operand], shown[k] * (0.0 < share && share < 1.0 ? share : 1.0));
    }
  }
  return range;
}

/// Returns a bit for each operand along which a node may bend. `over` must last have been called on one cell.
unsigned Pattern::watched_operands(const Node& node) const {
  // The 1/x of a flow with symmetry is meant to be taken at the same place as the velocity that it multiplies.
  const Node& base = steps_[node.operands[node.op == Op::divide ? 1 : 0]].node;
  const Node& exponent = steps_[node.operands[1]].node;
  const bool is_low_power = node.op == Op::power && exponent.op == Op::constant && exponent.constant < 4.0;
  if (watch_ == Watch::place && (node.op == Op::divide || is_low_power) && base.op == Op::input) return 0;
  unsigned watched = 0;
  for (int k = 0; k < 3; ++k) {
    const Node& operand = steps_[node.operands[k]].node;
    if (watch_ == Watch::time ? !operand.uses_time : operand.varies_with == 0) continue;
    if (watch_ == Watch::place && node.op == Op::table && operand.op <= Op::divide &&
        suits_cells(node.table->knots(k), values_[node.operands[k]].width()))
      continue;
    watched |= 1U << k;
  }
  return watched;
}

Enclosure Pattern::over(const Region& region, const SmoothnessLimits& limits) const {
  const auto given = [&](const Node& node) -> Range {
    if (node.op == Op::constant) return {node.constant, node.constant};
    if (node.number == formula::time_node) return region.time;
    if (node.number < formula::first_size) return region.place[node.number - formula::first_place];
    const double size = cell_size_[node.number - formula::first_size];
    return {size, size};
  };
  for (std::size_t k = 0; k < steps_.size(); ++k) {
    const Node& node = steps_[k].node;
    const auto [a, b, c] = node.operands;
    values_[k] = node.op <= Op::input
                     ? Enclosure{given(node)}
                     : enclose(node, {values_[a], values_[b], values_[c]}, steps_[k].calibration, limits);
  }
  return values_.back();
}

}  // namespace mdflux

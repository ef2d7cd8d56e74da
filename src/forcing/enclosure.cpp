#include "forcing/enclosure.hpp"

#include <numbers>

#include "formula/program.hpp"
#include "grid/field.hpp"
#include "support/error.hpp"

namespace mdflux {
namespace {

using formula::Op;
using std::numbers::pi;

constexpr Range everything{-HUGE_VAL, HUGE_VAL};

/// The smallest range that holds all the values other than NaN.
Range hull(std::initializer_list<double> values) {
  Range range{std::nan(""), std::nan("")};
  for (const double value : values) range = {std::fmin(range.low, value), std::fmax(range.high, value)};
  return range;
}

bool has_zero(const Range& a) { return a.low <= 0.0 && 0.0 <= a.high; }
Range magnitude(const Range& a) { return hull({std::abs(a.low), std::abs(a.high), has_zero(a) ? 0.0 : NAN}); }
Range difference(const Range& a, const Range& b) { return {a.low - b.high, a.high - b.low}; }

Range product(const Range& a, const Range& b) {
  const Range range = hull({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
  return std::isnan(range.low) ? Range{} : range;
}

/// How far max(a, 0) is from its chord.
double kink(const Range& a) { return a.low < 0.0 && 0.0 < a.high ? 1.0 / (1.0 / a.high - 1.0 / a.low) : 0.0; }

/// Whether the range holds phase + k × period for some whole k.
bool has_phase(const Range& a, double phase, double period) {
  return std::ceil((a.low - phase) / period) * period + phase <= a.high;
}

Enclosure truth(bool is_sure, bool is_possible) {
  return {{is_sure ? 1.0 : 0.0, is_possible ? 1.0 : 0.0}, false, is_sure != is_possible};
}

Range range_of_function(const formula::Function& function, Range a) {
  const std::string_view name = function.name;
  const Range domain = name.starts_with('l')                                 ? Range{0.0, HUGE_VAL}
                       : name == "asin" || name == "acos" || name == "atanh" ? Range{-1.0, 1.0}
                       : name == "acosh"                                     ? Range{1.0, HUGE_VAL}
                                                                             : everything;
  if (name == "cosh") a = magnitude(a);
  if (name == "tan" && has_phase(a, pi / 2, pi)) return everything;
  Range range = hull({function.value(std::clamp(a.low, domain.low, domain.high)),
                      function.value(std::clamp(a.high, domain.low, domain.high))});
  if (name == "sin" || name == "cos") {
    const double crest = name == "sin" ? pi / 2 : 0.0;
    if (has_phase(a, crest, 2 * pi)) range.high = 1.0;
    if (has_phase(a, crest + pi, 2 * pi)) range.low = -1.0;
  }
  return range;
}

Enclosure of_function(const formula::Function& function, const Range& a, const SmoothnessLimits& limits) {
  const Range range = range_of_function(function, a);
  if (function.derivatives == nullptr) return {range, false, true};
  const bool is_inverse = function.name.starts_with('a') || function.name.starts_with('l');
  return {range, (is_inverse ? 2.0 * range.width() : a.width()) > limits.argument};
}

/// Low powers are polynomials, or nearly so, and never bend.
Enclosure of_power(Range base, const Range& exponent, const SmoothnessLimits& limits) {
  const double n = exponent.low;
  const bool is_whole = exponent.width() == 0.0 && n == std::floor(n);
  if (!is_whole) base = {std::max(base.low, 0.0), std::max(base.high, 0.0)};
  const Range size = magnitude(base);
  if (is_whole && std::fmod(n, 2.0) == 0.0) base = size;
  if (n < 0.0 && base.low < 0.0 && has_zero(base)) return {everything, true};
  if (exponent.width() > 0.0) {
    const Range range = hull({std::pow(base.low, n), std::pow(base.high, n), std::pow(base.low, exponent.high),
                              std::pow(base.high, exponent.high)});
    return {range, std::log(range.high / range.low) > limits.argument};
  }
  const double steepness = n < 0.0   ? -2.0 * n * std::log(size.high / size.low)
                           : n > 4.0 ? n * size.width() / size.high
                                     : 0.0;
  return {hull({formula::fast_pow(base.low, n), formula::fast_pow(base.high, n)}), steepness > limits.argument};
}

Enclosure of_angle(const Range& y, const Range& x) {
  if (has_zero(y) && x.low <= 0.0 && y.width() + x.width() > 0.0) return {{-pi, pi}, false, true};
  return {hull({std::atan2(y.low, x.low), std::atan2(y.low, x.high), std::atan2(y.high, x.low),
                std::atan2(y.high, x.high)})};
}

/// The ends of a range, with the knots between them.
struct KnotSpan {
  Range ends;
  std::span<const double> knots;

  KnotSpan() = default;
  KnotSpan(std::span<const double> all, const Range& a)
      : ends(all.empty()
                 ? a
                 : Range{std::clamp(a.low, all.front(), all.back()), std::clamp(a.high, all.front(), all.back())}) {
    if (ends.width() > 0.0)
      knots = {std::ranges::upper_bound(all, ends.low), std::ranges::lower_bound(all, ends.high)};
  }

  [[nodiscard]] Index count() const { return ends.width() > 0.0 ? std::ssize(knots) + 2 : 1; }
  [[nodiscard]] double at(Index k) const { return k == 0 ? ends.low : k + 1 == count() ? ends.high : knots[k - 1]; }

  /// Whether it is longer than this share of an interval beside one of its knots.
  [[nodiscard]] bool exceeds_knot_spacing(double share) const {
    if (knots.size() != 1) return knots.size() > 1;
    return ends.width() > share * std::min(knots[0] - *(knots.data() - 1), *(knots.data() + 1) - knots[0]);
  }
};

/// A table bends by as much as it departs from a chord along a watched argument.
Enclosure of_table(const Table& table, const std::array<Enclosure, 3>& arguments, const Calibration& calibration,
                   const SmoothnessLimits& limits) {
  constexpr double most_points = 256;
  std::array<KnotSpan, 3> along{};
  unsigned outspanned = 0;
  double points = 1.0;
  for (int d = 0; d < table.arity(); ++d) {
    along[d] = {table.knots(d), arguments[d]};
    points *= static_cast<double>(along[d].count());
    if (along[d].exceeds_knot_spacing(limits.knots)) outspanned |= calibration.watched & 1U << d;
  }
  if (points > most_points) return {calibration.listed, outspanned != 0};

  const Box lattice{{}, {along[0].count(), along[1].count(), along[2].count()}};
  std::array<double, static_cast<std::size_t>(most_points)> values;
  const auto value = [&](const Cell& k) -> double& { return values[number_in(lattice, k)]; };
  Range range = hull({});
  try {
    lattice.for_each_cell([&](const Cell& k) {
      value(k) = formula::interpolated<1>(table, {along[0].at(k[0]), along[1].at(k[1]), along[2].at(k[2])}).c[0];
      range = hull({range.low, range.high, value(k)});
    });
  } catch (const Error&) {
    return {calibration.listed, outspanned != 0};
  }
  double departure = 0.0;
  for (int d = 0; d < table.arity(); ++d) {
    if ((outspanned >> d & 1U) == 0) continue;
    lattice.for_each_cell([&](const Cell& k) {
      const double chord = std::lerp(value(moved(k, d, -k[d])), value(moved(k, d, lattice.end[d] - 1 - k[d])),
                                     (along[d].at(k[d]) - along[d].ends.low) / along[d].ends.width());
      departure = std::max(departure, std::abs(value(k) - chord));
    });
  }
  return {range, departure > limits.share * calibration.whole_width};
}

/// Encloses one operation, and flags only the roughness that the operation itself adds.
Enclosure of_operation(const formula::Node& node, const std::array<Enclosure, 3>& operands,
                       const Calibration& calibration, const SmoothnessLimits& limits) {
  const auto& [a, b, c] = operands;
  const double least = limits.share * calibration.whole_width;
  const Range gap = difference(a, b);
  const bool are_equal = gap.low == 0.0 && gap.high == 0.0;
  switch (node.op) {
    case Op::negate:
      return {{-a.high, -a.low}};
    case Op::add:
      return {{a.low + b.low, a.high + b.high}};
    case Op::subtract:
      return {gap};
    case Op::multiply:
      return {node.operands[0] == node.operands[1] ? product(magnitude(a), magnitude(a)) : product(a, b)};
    case Op::divide:
      if (has_zero(b)) return {product(a, everything), b.width() > 0.0};
      return {product(a, {1.0 / b.high, 1.0 / b.low}), 2.0 * std::abs(std::log(b.high / b.low)) > limits.argument};
    case Op::less:
      return truth(a.high < b.low, a.low < b.high);
    case Op::less_equal:
      return truth(a.high <= b.low, a.low <= b.high);
    case Op::equal:
      return truth(are_equal, has_zero(gap));
    case Op::unequal:
      return truth(!has_zero(gap), !are_equal);
    case Op::minimum:
      return {{std::min(a.low, b.low), std::min(a.high, b.high)}, kink(gap) > least};
    case Op::maximum:
      return {{std::max(a.low, b.low), std::max(a.high, b.high)}, kink(gap) > least};
    case Op::absolute:
      return {magnitude(a), 2.0 * kink(a) > least};
    case Op::square_root:
      return {{std::sqrt(std::max(a.low, 0.0)), std::sqrt(std::max(a.high, 0.0))}};
    case Op::choose:
      return {hull({b.low, b.high, c.low, c.high})};
    case Op::power:
      return of_power(a, b, limits);
    case Op::angle:
      return of_angle(a, b);
    case Op::function:
      return of_function(*node.function, a, limits);
    default:
      return of_table(*node.table, operands, calibration, limits);
  }
}

}  // namespace

Enclosure enclose(const formula::Node& node, const std::array<Enclosure, 3>& operands,
                  const Calibration& calibration, const SmoothnessLimits& limits) {
  const auto& [a, b, c] = operands;
  if (node.op == Op::choose && (a.width() == 0.0 || !has_zero(a))) return has_zero(a) ? c : b;
  if ((node.op == Op::minimum || node.op == Op::maximum) && (a.high <= b.low || b.high <= a.low))
    return (a.high <= b.low) == (node.op == Op::minimum) ? a : b;

  Enclosure result = of_operation(node, operands, calibration, limits);
  if (!(result.width() > 0.0)) return {Range(result)};
  if (calibration.watched == 0) result.bends = result.jumps = false;
  result.bends = (result.bends || a.bends || b.bends || c.bends) && !node.is_comparison();
  result.jumps = result.jumps || a.jumps || b.jumps || c.jumps;
  // The tails of a peak are steep, but too low to matter. A function's values have no unit, so 1 is a fair size.
  const bool has_tails =
      node.op == Op::function || node.op == Op::power || (node.op == Op::divide && b.width() > 0.0);
  const double size = node.op == Op::function ? std::fmin(calibration.whole_width, 1.0) : calibration.whole_width;
  if (has_tails && std::isfinite(size) && result.width() <= limits.share * size) result.bends = false;
  return result;
}

std::vector<Range> ranges_of(const Formula& formula, const ArgumentRanges& arguments) {
  using namespace formula;
  const auto of_input = [&](const Node& node) -> Range {
    if (node.number >= first_variable) return arguments.variables[node.variable];
    if (node.number == time_node) return arguments.time;
    if (node.number < first_size) return arguments.place[node.number - first_place];
    return {arguments.cell_size[node.number - first_size], arguments.cell_size[node.number - first_size]};
  };
  std::vector<Enclosure> all;
  for (const Node& node : formula.program().nodes()) {
    if (node.op == Op::constant || node.op == Op::input) {
      all.push_back({node.op == Op::input ? of_input(node) : Range{node.constant, node.constant}});
      continue;
    }
    Calibration calibration{.listed = node.table != nullptr && node.table->listed_values().empty() ? everything
                                                                                                   : hull({})};
    for (const double value : node.table != nullptr ? node.table->listed_values() : std::span<const double>{})
      calibration.listed = hull({calibration.listed.low, calibration.listed.high, value});
    const auto [a, b, c] = node.operands;
    all.push_back(enclose(node, {all[a], all[b], all[c]}, calibration, {}));
  }
  std::vector<Range> ranges;
  for (const int result : formula.program().results())
    ranges.push_back(all[result].low <= all[result].high ? Range(all[result]) : everything);
  return ranges;
}

}  // namespace mdflux

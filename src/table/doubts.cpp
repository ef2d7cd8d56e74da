#include <algorithm>
#include <array>
#include <iomanip>
#include <numeric>

#include "support/error.hpp"
#include "table/readers.hpp"

namespace mdflux {
namespace {

/// Whether a value is one that programs write for missing data: a row of nines, the limit of an integer type, a
/// huge power of ten, or a number near the limit of single or double precision.
bool looks_like_fill_value(double value) {
  constexpr std::array integer_ends{32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0, 4294967295.0};
  const double size = std::abs(value);
  if (size > 9e36) return size < 3.5e38 || size > 1e300;
  if (std::ranges::count(integer_ends, size) > 0) return true;
  if (size < 99.0) return false;
  const double power = std::pow(10.0, std::round(std::log10(size)));
  if (size > 9e19 && matches_fill_value(size, power)) return true;
  constexpr std::array shortfalls{1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9};
  return size < power && std::ranges::any_of(shortfalls, [&](double share) {
           return matches_fill_value(size, power * (1.0 - share));
         });
}

struct Extremes {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
};

Extremes extremes_without(const std::vector<double>& values, const std::vector<double>& left_out) {
  Extremes found;
  for (const double value : values) {
    const bool is_beyond = value < found.least || value > found.most;
    if (is_beyond && std::ranges::count(left_out, value) == 0)
      found = {std::min(found.least, value), std::max(found.most, value)};
  }
  return found;
}

/// Numbers such as 99 or -999 can be real data, so they count as fill values only if they lie far from all others.
bool is_far_from_others(double fill, const Extremes& others) {
  const double range = others.most - others.least;
  if (range < 0.0) return std::abs(fill) > 9e36 || fill <= -9999.0;  // There are no others.
  if (fill < 0.0) return others.least - fill > (fill <= -9999.0 ? 0.0 : range) && (range > 0.0 || fill <= -999.0);
  return fill - others.most > (fill >= 9999.0 ? 2.0 : 10.0) * range && (range > 0.0 || fill >= 9999.0);
}

/// Whether the least or the greatest value is too far from all the others to be one of them. Real data may have a
/// peak of any reasonable height, or a flat floor at any round negative number.
bool is_outlier(double extreme, const std::vector<double>& values, std::vector<double> fill_values) {
  const bool is_huge = std::abs(extreme) >= 1e9;
  if (!is_huge && (extreme > -300.0 || std::fmod(extreme, 10.0) == 0.0)) return false;
  fill_values.push_back(extreme);
  const auto [least, most] = extremes_without(values, fill_values);
  return least < most && std::abs(extreme) > (is_huge ? 1e6 : 100.0) * std::max(-least, most);
}

std::vector<double> intervals_of(const std::vector<double>& points) {
  std::vector<double> intervals(points.size() - 1);
  for (std::size_t i = 0; i < intervals.size(); ++i) intervals[i] = points[i + 1] - points[i];
  return intervals;
}

std::vector<double> sorted_intervals_of(const std::vector<double>& points) {
  std::vector<double> intervals = intervals_of(points);
  std::ranges::sort(intervals);
  return intervals;
}

/// The unit of the points' last decimal, if their spacing is 2.5 to 2500 of those; or else 0.
double last_decimal(const std::vector<double>& points, double spacing) {
  const double coarsest = std::pow(10.0, std::floor(std::log10(spacing / 2.5)));
  for (const double unit : {coarsest, coarsest / 10.0, coarsest / 100.0}) {
    const auto is_multiple = [unit](double point) { return std::abs(std::remainder(point, unit)) < 1e-4 * unit; };
    if (std::ranges::all_of(points, is_multiple)) return unit;
  }
  return 0.0;
}

/// How many times the `spacing` each interval is. Empty unless each is nearly a whole number.
std::vector<double> exact_spans(const std::vector<double>& points, double spacing) {
  std::vector<double> spans = intervals_of(points);
  for (double& span : spans) {
    const double ratio = span / spacing;
    span = std::round(ratio);
    if (span < 1.0 || std::abs(ratio - span) > 0.02 * std::min(span, 5.0)) return {};
  }
  return spans;
}

/// Like `exact_spans`, for an even grid whose coordinates were rounded. Its usual intervals differ by one in the
/// last decimal, and no point is as far as that from its place. A few points could fit by chance.
std::vector<double> rounded_spans(const std::vector<double>& points, double median) {
  const double unit = last_decimal(points, median);
  std::vector<double> spans = intervals_of(points);
  std::vector<double> usual = spans;
  std::erase_if(usual, [&](double interval) { return std::abs(interval - median) > 1.5 * unit; });
  if (usual.size() < 8 || std::ranges::max(usual) - std::ranges::min(usual) <= 0.5 * unit) return {};
  const double mean = std::reduce(usual.begin(), usual.end()) / static_cast<double>(usual.size());
  for (double& span : spans) span = std::max(1.0, std::round(span / mean));
  const double spacing = (points.back() - points[0]) / std::reduce(spans.begin(), spans.end());
  double steps = 0.0;
  for (std::size_t i = 0; i < spans.size(); steps += spans[i++]) {
    if (std::abs(points[0] + steps * spacing - points[i]) > 0.999 * unit) return {};
  }
  return spans;
}

/// How many of the usual intervals each one spans. Empty unless most span one, and the others a whole number.
std::vector<double> spans_of(const std::vector<double>& points) {
  const double median = sorted_intervals_of(points)[(points.size() - 2) / 2];
  std::vector<double> spans = exact_spans(points, median);
  if (spans.empty()) spans = rounded_spans(points, median);
  if (2 * std::ranges::count(spans, 1.0) <= std::ssize(spans)) return {};
  return spans;
}

/// Warns of an interval that is far longer than both its neighbours, and than three quarters of all. The last
/// condition spares a table whose few, uneven lines only trace the corners of a shape.
void find_isolated_gap(TableData& data, const TableAxis& axis) {
  const std::vector<double> intervals = intervals_of(axis.points);
  const double quartile = sorted_intervals_of(axis.points)[3 * intervals.size() / 4];
  for (std::size_t i = 1; i + 1 < intervals.size(); ++i) {
    if (intervals[i] <= 2.5 * std::max({intervals[i - 1], intervals[i + 1], quartile})) continue;
    return data.doubts.push_back(
        concat("has no rows between ", axis.name, " = ", std::setprecision(12), axis.points[i], " and ",
               axis.points[i + 1],
               ", far more than its spacing on either side, and is "
               "interpolated across the gap; if some are missing, give one of them with NaN"));
  }
}

void find_left_out_lines(TableData& data, std::size_t d) {
  const TableAxis& axis = data.axes[d];
  const std::vector<double> spans = spans_of(axis.points);
  std::vector<double> left_out;  // The first line in each gap.
  double absent = 0.0;
  bool is_amid_even_spacing = true;
  for (std::size_t i = 0; i < spans.size(); ++i) {
    if (spans[i] == 1.0) continue;
    left_out.push_back(std::lerp(axis.points[i], axis.points[i + 1], 1.0 / spans[i]));
    absent += spans[i] - 1.0;
    is_amid_even_spacing = is_amid_even_spacing && i > 0 && i + 1 < spans.size() && spans[i + 1] == 1.0;
  }
  if (left_out.empty()) return find_isolated_gap(data, axis);
  const bool is_mostly_even =
      4 * left_out.size() <= spans.size() && absent < static_cast<double>(axis.points.size());
  if (is_amid_even_spacing && is_mostly_even) {
    std::vector<double> points;
    std::ranges::merge(axis.points, left_out, std::back_inserter(points));
    data.keep_former_checksum();
    data = data.on_points(d, std::move(points));
  } else if (5 * left_out.size() <= spans.size() || (spans.front() == 1.0 && spans.back() == 1.0)) {
    data.doubts.push_back(concat("has no rows at ", axis.name, " = ", std::setprecision(12), left_out[0],
                                 ", where its even spacing would put some, and is interpolated across the gap; if "
                                 "they are missing, give one of them with NaN"));
  } else {
    find_isolated_gap(data, axis);
  }
}

}  // namespace

void warn_of_fill_values(TableData& data) {
  constexpr std::size_t most_kinds = 6;
  std::vector<double> fill_values;
  Extremes others = extremes_without(data.values, fill_values);
  while (fill_values.size() < most_kinds && others.least <= others.most) {
    if (!looks_like_fill_value(others.least) && !looks_like_fill_value(others.most)) break;
    fill_values.push_back(looks_like_fill_value(others.least) ? others.least : others.most);
    others = extremes_without(data.values, fill_values);
  }
  const std::vector<double> candidates = fill_values;
  std::erase_if(fill_values, [&](double fill) { return !is_far_from_others(fill, others); });
  for (const double extreme : {others.least, others.most}) {
    if (others.least < others.most && is_outlier(extreme, data.values, candidates)) fill_values.push_back(extreme);
  }
  if (std::ranges::count(data.values, -9999.0) > 0)
    fill_values.push_back(-9999.0);  // The commonest, wherever it lies.
  if (!fill_values.empty())
    data.doubts.push_back(concat("holds ", fill_values[0], ", which is taken as a value; if it marks a gap, ",
                                 data.raster ? "declare it as the value for no data" : "write NaN there"));
}

void find_left_out_lines(TableData& data) {
  for (std::size_t d = 0; data.axes.size() > 1 && d < data.axes.size(); ++d) {
    if (direction_named(data.axes[d].name) != Direction::time) find_left_out_lines(data, d);
  }
}

std::string doubt_of_order(const TableData& data) {
  return concat("takes ", data.axes[0].name, " as its first argument and ", data.axes[1].name,
                " as its second, in the order of the file");
}

}  // namespace mdflux

#include "table/doubts.hpp"

#include <algorithm>
#include <array>
#include <iomanip>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

/// A row of nines, the end of a type of integer, a huge power of ten, or a number near the end of single or double
/// precision.
bool looks_like_a_mark(double value) {
  constexpr std::array integer_ends{32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0, 4294967295.0};
  const double size = std::abs(value);
  if (size > 9e36) return size < 3.5e38 || size > 1e300;
  if (std::ranges::count(integer_ends, size) > 0) return true;
  if (size < 99.0) return false;
  const double power = std::pow(10.0, std::round(std::log10(size)));
  if (size > 9e19 && is_mark(size, power)) return true;
  constexpr std::array shortfalls{1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9};
  return size < power &&
         std::ranges::any_of(shortfalls, [&](double share) { return is_mark(size, power * (1.0 - share)); });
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

/// A sea may be 999 m deep and a river may carry 99 m³/s, so the lesser marks must lie far from all other values.
bool stands_apart(double mark, const Extremes& others) {
  const double range = others.most - others.least;
  if (range < 0.0) return std::abs(mark) > 9e36 || mark <= -9999.0;  // There are no others.
  if (mark < 0.0) return others.least - mark > (mark <= -9999.0 ? 0.0 : range) && (range > 0.0 || mark <= -999.0);
  return mark - others.most > (mark >= 9999.0 ? 2.0 : 10.0) * range && (range > 0.0 || mark >= 9999.0);
}

/// How many of the usual intervals each one spans. Empty unless most span one, and the others a whole number.
std::vector<double> spans_of(const std::vector<double>& points) {
  std::vector<double> spans(points.size() - 1);
  for (std::size_t i = 0; i < spans.size(); ++i) spans[i] = points[i + 1] - points[i];
  std::vector<double> sorted = spans;
  std::ranges::sort(sorted);
  for (double& span : spans) {
    const double ratio = span / sorted[(sorted.size() - 1) / 2];
    span = std::round(ratio);
    if (span < 1.0 || std::abs(ratio - span) > 0.02 * std::min(span, 5.0)) return {};
  }
  if (2 * std::ranges::count(spans, 1.0) <= std::ssize(spans)) return {};
  return spans;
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
  if (left_out.empty()) return;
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
  }
}

}  // namespace

void find_undeclared_marks(TableData& data) {
  constexpr std::size_t most_kinds = 6;
  std::vector<double> marks;
  Extremes others = extremes_without(data.values, marks);
  while (marks.size() < most_kinds && others.least <= others.most) {
    if (!looks_like_a_mark(others.least) && !looks_like_a_mark(others.most)) break;
    marks.push_back(looks_like_a_mark(others.least) ? others.least : others.most);
    others = extremes_without(data.values, marks);
  }
  std::erase_if(marks, [&](double mark) { return !stands_apart(mark, others); });
  if (std::ranges::count(data.values, -9999.0) > 0) marks.push_back(-9999.0);  // The commonest, wherever it lies.
  if (!marks.empty())
    data.doubts.push_back(
        concat("holds ", marks[0], ", which is taken as a value; if it marks a gap, write NaN there"));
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

#include "table/table_data.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <iomanip>
#include <regex>

#include "support/error.hpp"
#include "support/text.hpp"
#include "table/raster/raster.hpp"

namespace mdflux {
namespace {

/// Without the earlier size, each shorter table is tried until this many values have been summed.
constexpr std::size_t most_values_tried = 200'000'000;

TableData shortened(const TableData& data, std::size_t axis, std::size_t length) {
  const TableAxis& whole = data.axes[axis];
  const double last = whole.points[length - 1];
  TableData part = data.on_points(axis, {whole.points.data(), whole.points.data() + length});
  part.axes[axis].upper = whole.upper == whole.points.back() ? last : last + 0.5 * (whole.points[length] - last);
  return part;
}

}  // namespace

void TableAxis::extend_to_cell_edges() {
  lower = points[0] - 0.5 * (points[1] - points[0]);
  upper = points.back() + 0.5 * (points.back() - points[points.size() - 2]);
}

TableAxis TableAxis::evenly(const std::string& name, std::size_t count, double origin, double spacing, double first,
                            const std::string& file) {
  std::vector<double> centres(count);
  for (std::size_t i = 0; i < count; ++i) centres[i] = origin + (static_cast<double>(i) + first) * spacing;
  if (std::ranges::adjacent_find(centres, std::not_fn(std::less{})) != centres.end() || std::isinf(centres.back()))
    refuse(file, ": a cellsize of ", spacing, " does not give ascending values of ", name);
  return {name, std::move(centres)};
}

double TableData::value_in_file(std::size_t index) const { return raster->value(index); }

std::uint64_t TableData::checksum() const {
  if (raster) return raster->checksum;
  Checksum sum;
  std::uint64_t place = 0;
  const auto add = [&](double value) { sum.add(place++, std::isnan(value) ? missing_value : value); };
  for (const TableAxis& axis : axes) {
    for (const double number : {static_cast<double>(axis.points.size()), axis.lower, axis.upper}) add(number);
    for (const double point : axis.points) add(point);
  }
  for (const double value : values) add(value);
  return sum.value();
}

void TableData::keep_former_checksum() {
  if (!former_checksum) former_checksum = checksum();
}

TableData TableData::on_points(std::size_t axis, std::vector<double> points) const {
  const std::vector<double>& own = axes[axis].points;
  std::size_t stride = 1;
  for (std::size_t d = 0; d < axis; ++d) stride *= axes[d].points.size();
  const std::size_t layers = values.size() / (stride * own.size());
  TableData other{axes, std::vector(layers * points.size() * stride, missing_value), doubts, former_checksum};
  for (std::size_t i = 0, from = 0; i < points.size(); ++i) {
    while (from + 1 < own.size() && own[from] < points[i]) ++from;
    for (std::size_t layer = 0; own[from] == points[i] && layer < layers; ++layer) {
      std::copy_n(&values[(layer * own.size() + from) * stride], stride,
                  &other.values[(layer * points.size() + i) * stride]);
    }
  }
  other.axes[axis].points = std::move(points);
  return other;
}

TableSource TableSource::named(const std::string& text) {
  for (std::size_t end = text.size(); end != std::string::npos && end > 0; end = text.rfind(':', end - 1)) {
    if (std::error_code error; std::filesystem::exists(text.substr(0, end), error)) {
      return {text.substr(0, end), text.substr(std::min(end + 1, text.size()))};
    }
  }
  return {text.substr(0, text.rfind(':')), ""};
}

void check_table_size(const std::string& path, double points) {
  if (points <= static_cast<double>(max_table_points)) return;
  refuse(in_quotes(path), " has ", std::setprecision(15), points, " points, and the limit is ",
         max_table_points / 1'000'000, " million; cut out the part that the run needs, or coarsen it");
}

std::optional<Direction> direction_named(const std::string& name) {
  constexpr std::array<std::string_view, 4> usual{
      " x xc lon long longitude easting grid_longitude projection_x_coordinate ",
      " y yc lat latitude northing grid_latitude projection_y_coordinate ",
      " z zc depth height level lev altitude air_pressure model_level_number ", " t time forecast_period "};
  for (int direction = 0; direction < std::ssize(usual); ++direction) {
    if (usual[direction].find(concat(" ", bare_name(name), " ")) != std::string_view::npos)
      return static_cast<Direction>(direction);
  }
  return std::nullopt;
}

std::optional<Direction> direction_hinted(const std::string& name) {
  const auto has_word = [text = lower_case(name)](const char* words) {
    return std::regex_search(text, std::regex(concat("(^|[^a-z])(", words, ")s?($|[^a-z])")));
  };
  const bool is_x = has_word("x[chqtuv]?|r?lon|longitude|east|easting");
  const bool is_y = has_word("y[chqtuv]?|r?lat|latitude|north|northing");
  if (is_x == is_y) return std::nullopt;
  return is_x ? Direction::x : Direction::y;
}

std::string bare_name(const std::string& name) {
  return lower_case(trimmed(std::string_view(name).substr(0, name.find_first_of("(["))));
}

bool is_extension(const TableData& data, std::size_t axis, const TableStamp& stamp) {
  if (data.raster) return false;
  const std::size_t points = data.axes[axis].points.size();
  const std::size_t values_per_point = data.values.size() / points;
  for (std::size_t length = points - 1, tried = 0; length >= 2 && tried < most_values_tried; --length) {
    if (stamp.size != 0 && stamp.size != length * values_per_point) continue;
    if (shortened(data, axis, length).checksum() == stamp.checksum) return true;
    tried += length * (values_per_point + 1);
  }
  return false;
}

}  // namespace mdflux

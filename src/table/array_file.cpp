#include "table/array_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "support/error.hpp"
#include "support/text.hpp"
#include "table/readers.hpp"

namespace mdflux {
namespace {

using Names = std::vector<std::string>;
using Dimension = ArrayFile::Dimension;

/// An axis of the table, and where its points lie in the file's array.
struct StoredAxis {
  TableAxis axis;
  std::optional<Direction> direction;
  std::optional<Direction> hint;
  std::size_t stride = 0;
  bool descends = false;
};

/// The arrays that could be a table's values: they have coordinates, and are not coordinates themselves.
Names arrays_of_values(const ArrayFile& file) {
  Names found;
  std::set<std::string> coordinates;
  for (const std::string& array : file.arrays()) {
    std::vector<Dimension> dimensions = file.dimensions(array);
    for (const Dimension& dimension : dimensions) coordinates.insert(dimension.coordinates);
    std::erase_if(dimensions, [](const Dimension& dimension) { return dimension.length == 1; });
    if (!dimensions.empty() && std::ranges::count(dimensions, "", &Dimension::coordinates) == 0)
      found.push_back(array);
  }
  std::erase_if(found, [&](const std::string& array) { return coordinates.contains(array); });
  return found;
}

std::string choose_array(const ArrayFile& file, const TableSource& source) {
  std::string wanted = source.column.substr(source.column.starts_with('/') ? 1 : 0);
  if (std::ranges::count(file.arrays(), wanted) > 0) return wanted;
  const Names all = arrays_of_values(file);
  if (all.empty()) {
    refuse(in_quotes(source.path), " has no array with coordinates; save them beside it as x, y and z");
  }
  Names matching = all;
  if (!wanted.empty())
    std::erase_if(matching, [&](const std::string& array) { return base_name(array) != wanted; });
  if (matching.empty()) {
    refuse(in_quotes(source.path), " has no array ", in_quotes(source.column), "; it has ", in_quotes(joined(all)));
  }
  if (matching.size() > 1) {
    refuse(in_quotes(source.path), " has several arrays, so name one, as in FILE:NAME; they are ",
           in_quotes(joined(matching)));
  }
  return matching[0];
}

/// CF packing: value = stored × scale + offset. The fill values and the valid range apply to the stored numbers.
struct Packing {
  std::vector<double> fill_values;
  std::vector<double> valid;
  double scale = 1.0;
  double offset = 0.0;

  Packing(const ArrayFile& file, const std::string& array)
      : fill_values(file.numbers(array, "_FillValue")), valid(file.numbers(array, "valid_range")) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    const auto number = [&](const std::string& attribute, double fallback) {
      const auto numbers = file.numbers(array, attribute);
      return numbers.empty() ? fallback : numbers[0];
    };
    for (const double fill : file.numbers(array, "missing_value"))
      fill_values.insert(fill_values.end(), {fill, static_cast<float>(fill)});
    if (valid.size() != 2) valid = {number("valid_min", -infinity), number("valid_max", infinity)};
    scale = number("scale_factor", 1.0);
    offset = number("add_offset", 0.0);
  }

  [[nodiscard]] double unpacked(double stored) const {
    const bool is_missing = std::ranges::count(fill_values, stored) > 0 || stored < valid[0] || stored > valid[1];
    const double value = stored * scale + offset;
    return is_missing || std::isinf(value) ? missing_value : value;
  }

  [[nodiscard]] bool is_rounded_fill_value(double stored) const {
    return std::ranges::any_of(fill_values, [stored](double fill) { return matches_fill_value(stored, fill); });
  }
};

std::vector<double> read_unpacked(const ArrayFile& file, const std::string& array) {
  const Packing packing(file, array);
  std::vector<double> values = file.read(array);
  for (double& value : values) value = packing.unpacked(value);
  return values;
}

/// Longitude or latitude, from any spelling of their units that CF allows, such as degrees_east or degreeN.
std::optional<Direction> direction_of_degrees(const std::string& units) {
  if (!units.starts_with("degree")) return std::nullopt;
  std::string_view rest = std::string_view(units).substr(std::string_view("degree").size());
  rest.remove_prefix(std::min(rest.find_first_not_of("s_ "), rest.size()));
  if (rest == "e" || rest == "east") return Direction::x;
  if (rest == "n" || rest == "north") return Direction::y;
  return std::nullopt;
}

/// GDAL's rasters are cells, and it writes no bounds for them.
bool is_from_gdal(const ArrayFile& file, const std::string& array) {
  const std::string mapping = file.text(array, "grid_mapping");
  return !file.text("", "GDAL").empty() || file.text(array, "long_name").starts_with("GDAL Band") ||
         (!mapping.empty() && !file.text(group_of(array) + mapping, "GeoTransform").empty());
}

/// The CF conventions keep it as well-known text, with the array that `grid_mapping` names.
CoordinateSystem system_of(const ArrayFile& file, const std::string& array) {
  const std::string mapping = file.text(array, "grid_mapping");
  std::string text;
  for (const char* attribute : {"crs_wkt", "spatial_ref"}) {
    if (text.empty() && !mapping.empty()) text = file.text(group_of(array) + mapping, attribute);
  }
  CoordinateSystem system = coordinate_system_of(text);
  system.has_values_in_feet |= names_feet(file.text(array, "units"));
  return system;
}

/// Widens an axis to the bounds of its cells, if its coordinates name an array of them.
void extend_to_bounds(const ArrayFile& file, const std::string& coordinates, TableAxis& axis) {
  const std::string bounds = group_of(coordinates) + file.text(coordinates, "bounds");
  if (std::ranges::count(file.arrays(), bounds) == 0) return;
  if (file.size_of(bounds) != 2.0 * static_cast<double>(axis.points.size())) return;
  for (const double bound : read_unpacked(file, bounds)) {
    axis.lower = std::fmin(axis.lower, bound);
    axis.upper = std::fmax(axis.upper, bound);
  }
}

StoredAxis read_axis(const ArrayFile& file, const std::string& path, const Dimension& dimension) {
  const std::string label = concat(in_quotes(path), ": the coordinate ", in_quotes(dimension.coordinates));
  if (file.size_of(dimension.coordinates) != static_cast<double>(dimension.length)) {
    refuse(label, " does not have the ", dimension.length, " points of its array");
  }
  std::vector<double> points = read_unpacked(file, dimension.coordinates);
  const bool descends = points[1] < points[0];
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (std::isnan(points[i])) refuse(label, " is missing at index ", i);
    if (i == 0 || (descends ? points[i] < points[i - 1] : points[i] > points[i - 1])) continue;
    refuse(label, points[i] == points[i - 1] ? " is repeated" : " turns back", " at index ", i, ", where it is ",
           exact_text(points[i]));
  }
  if (descends) std::ranges::reverse(points);
  TableAxis axis{base_name(dimension.coordinates), std::move(points)};
  if (lower_case(file.text(dimension.coordinates, "units")).starts_with("degree")) axis.is_in_degrees = true;
  auto hint = direction_hinted(axis.name);
  if (!hint) hint = direction_hinted(file.text(dimension.coordinates, "long_name"));
  return {.axis = std::move(axis),
          .direction = direction_of(file, dimension.coordinates),
          .hint = hint,
          .descends = descends};
}

/// Takes the directions that the axes' names hint at, but only if that gives exactly one x and one y.
void follow_hints(std::vector<StoredAxis>& axes) {
  const auto likely = [](const StoredAxis& stored) { return stored.direction ? stored.direction : stored.hint; };
  if (std::ranges::count(axes, Direction::x, likely) != 1 || std::ranges::count(axes, Direction::y, likely) != 1)
    return;
  for (StoredAxis& stored : axes) stored.direction = likely(stored);
}

/// Sorts the axes if the file tells which is which, or at least which are x and y.
void sort_by_direction(std::vector<StoredAxis>& axes) {
  const auto count = [&](std::optional<Direction> direction) {
    return std::ranges::count(axes, direction, &StoredAxis::direction);
  };
  if (count(std::nullopt) > 0 && (count(Direction::x) == 0 || count(Direction::y) == 0)) return;
  std::ranges::stable_sort(axes, {},
                           [](const StoredAxis& stored) { return stored.direction.value_or(Direction::z); });
}

/// Whether the directions that are known show that the axes are not in their usual order.
bool is_misordered(const std::vector<StoredAxis>& axes) {
  const auto is_x = [](const StoredAxis& stored) { return stored.direction == Direction::x; };
  return std::ranges::count(axes, std::optional<Direction>(), &StoredAxis::direction) > 0 &&
         (std::any_of(axes.begin() + 1, axes.end(), is_x) || axes[0].direction == Direction::y ||
          axes[0].direction == Direction::time);
}

/// In the order of the table's arguments: x, y, z and time if the file tells, and otherwise the fastest first.
std::vector<StoredAxis> read_axes(const ArrayFile& file, const std::string& path, const std::string& array) {
  const std::string label = concat(in_quotes(path), ": ", in_quotes(array));
  const std::vector<Dimension> dimensions = file.dimensions(array);
  if (file.size_of(array) == 0.0) refuse(label, " is empty");
  check_table_size(path, file.size_of(array));
  std::vector<StoredAxis> axes;
  std::size_t stride = 1;
  for (std::size_t d = dimensions.size(); d-- > 0; stride *= dimensions[d].length) {
    if (dimensions[d].length == 1) continue;
    if (dimensions[d].coordinates.empty()) {
      refuse(label, " has no coordinates for its dimension ", d + 1, ", of length ", dimensions[d].length);
    }
    StoredAxis& stored = axes.emplace_back(read_axis(file, path, dimensions[d]));
    stored.stride = stride;
    if (file.holds_cells(array)) stored.axis.extend_to_cell_edges();
    extend_to_bounds(file, dimensions[d].coordinates, stored.axis);
  }
  if (axes.empty() || axes.size() > max_table_arguments) {
    refuse(label, " varies along ", axes.size(), " dimensions, and a table has one to three");
  }
  follow_hints(axes);
  sort_by_direction(axes);
  return axes;
}

/// For each point of an axis, in ascending order, how far into the file's array it lies.
std::vector<std::size_t> offsets_along(const std::vector<StoredAxis>& axes, std::size_t d) {
  if (d >= axes.size()) return {0};
  std::vector<std::size_t> offsets(axes[d].axis.points.size());
  for (std::size_t i = 0; i < offsets.size(); ++i) offsets[i] = i * axes[d].stride;
  if (axes[d].descends) std::ranges::reverse(offsets);
  return offsets;
}

}  // namespace

double ArrayFile::size_of(const std::string& array) const {
  double size = 1.0;
  for (const Dimension& dimension : dimensions(array)) size *= static_cast<double>(dimension.length);
  return size;
}

std::optional<Direction> direction_of(const ArrayFile& file, const std::string& coordinates) {
  const std::string units = lower_case(trimmed(file.text(coordinates, "units")));
  for (const char* attribute : {"axis", "cartesian_axis", "_CoordinateAxisType"}) {
    const std::string axis = file.text(coordinates, attribute);
    if (const auto declared = direction_named(axis.substr(axis.starts_with("Geo") ? 3 : 0))) return declared;
  }
  if (const auto on_earth = direction_of_degrees(units)) return on_earth;
  if (units.find(" since ") != std::string::npos) return Direction::time;
  for (const std::string& name :
       {file.text(coordinates, "standard_name"), base_name(coordinates), file.text(coordinates, "long_name")}) {
    if (const auto named = direction_named(name)) return named;
  }
  return file.text(coordinates, "positive").empty() ? std::nullopt : std::optional(Direction::z);
}

TableData read_array_table(const ArrayFile& file, const TableSource& source) {
  const std::string array = choose_array(file, source);
  std::vector<StoredAxis> axes = read_axes(file, source.path, array);
  const Packing packing(file, array);
  const std::vector<double> stored = file.read(array);
  const std::array offsets{offsets_along(axes, 0), offsets_along(axes, 1), offsets_along(axes, 2)};
  TableData data;
  data.values.reserve(stored.size());
  std::vector<bool> is_fill;
  for (const std::size_t k : offsets[2]) {
    for (const std::size_t j : offsets[1]) {
      for (const std::size_t i : offsets[0]) {
        data.values.push_back(packing.unpacked(stored[k + j + i]));
        is_fill.push_back(packing.is_rounded_fill_value(stored[k + j + i]));
      }
    }
  }
  for (StoredAxis& one : axes) data.axes.push_back(std::move(one.axis));
  data.system = system_of(file, array);
  data.mark_missing([&](std::size_t k) { return is_fill[k]; });
  for (std::size_t d = 0; d < std::min<std::size_t>(axes.size(), 2) && is_from_gdal(file, array); ++d) {
    TableAxis& axis = data.axes[d];
    // GDAL writes any raster that has no map projection as if it were in longitude and latitude.
    if (file.text(array, "grid_mapping").empty()) axis.is_in_degrees = false;
    if (axes[d].direction >= Direction::z || axis.lower < axis.points[0]) continue;
    data.keep_former_checksum();
    axis.extend_to_cell_edges();
  }
  if (is_misordered(axes)) data.doubts.push_back(doubt_of_order(data));
  return data;
}

}  // namespace mdflux

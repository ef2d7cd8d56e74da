// What the readers of all formats produce.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/checksum.hpp"
#include "table/coordinate_system.hpp"

namespace mdflux {

inline constexpr std::size_t max_table_arguments = 3;
inline constexpr std::size_t max_table_points = 100'000'000;
inline constexpr double missing_value = std::numeric_limits<double>::quiet_NaN();

/// In the order of a table's arguments.
enum class Direction { x, y, z, time };

/// Whether the direction is x, y or time. A column or an array that is called z usually holds values.
inline bool is_surely_coordinate(std::optional<Direction> direction) {
  return direction && direction != Direction::z;
}

struct TableAxis {
  std::string name;
  std::vector<double> points;  ///< At least two, strictly ascending.
  double lower = points.front();
  double upper = points.back();
  std::optional<bool> is_in_degrees{};  ///< Empty unless the file says.

  /// So many points, the first of which lies `first` times the spacing beyond the origin. Messages name the `file`.
  static TableAxis evenly(const std::string& name, std::size_t count, double origin, double spacing, double first,
                          const std::string& file);

  /// Takes the points for the centres of cells, so that the axis reaches half a cell beyond them.
  void extend_to_cell_edges();
};

class Raster;

/// Values on a rectangular grid, with the first axis running fastest. A missing value is NaN.
struct TableData {
  std::vector<TableAxis> axes;
  std::vector<double> values;
  std::vector<std::string> doubts{};  ///< Warnings, each worded to follow the table's name.
  std::optional<std::uint64_t> former_checksum{};
  CoordinateSystem system{};
  /// If set, this reads the values from their file. `values` then has only the outermost, and NaN if any is
  /// missing.
  std::shared_ptr<Raster> raster{};

  [[nodiscard]] double value(std::size_t index) const { return raster ? value_in_file(index) : values[index]; }
  [[nodiscard]] double value_in_file(std::size_t index) const;

  /// It covers only the numbers, so it does not depend on the file's format.
  [[nodiscard]] std::uint64_t checksum() const;

  /// Saves the checksum that checkpoints of release 2 hold. A reader calls it before any step that release 2 lacks.
  void keep_former_checksum();

  /// Makes a value missing wherever `is_missing(index)` holds.
  template <class Test>
  void mark_missing(Test is_missing) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (!is_missing(k) || std::isnan(values[k])) continue;
      keep_former_checksum();
      values[k] = missing_value;
    }
  }

  /// The table with other `points` along one axis. It keeps its values at those that it has, and lacks the rest.
  [[nodiscard]] TableData on_points(std::size_t axis, std::vector<double> points) const;
};

/// What a reader is asked for.
struct TableSource {
  std::string path;
  std::string column;  ///< Empty if none was named.

  /// Splits FILE[:COLUMN]. Either part may have colons of its own, so it looks for a file that exists.
  static TableSource named(const std::string& text);
};

/// Refuses more than `max_table_points`. The count is a double so that no product overflows.
void check_table_size(const std::string& path, double points);

/// Whether a value equals the fill value that stands for missing data. Either may have been rounded to single
/// precision, and a huge fill value, such as the lowest float, may be printed with few digits.
inline bool matches_fill_value(double value, double fill) {
  const double tolerance = std::abs(fill) > 1e30 ? 1e-5 : std::numeric_limits<float>::epsilon();
  return std::isfinite(fill) && std::abs(value - fill) <= tolerance * std::abs(fill);
}

/// Recognises the usual names, such as "lon" or "Y (m)", and the standard names of the CF conventions.
std::optional<Direction> direction_named(const std::string& name);

/// x or y, from a word in a name such as "x_rho" or "rlat". Values have such names too, so this is a mere hint.
std::optional<Direction> direction_hinted(const std::string& name);

/// "Depth (m)" gives "depth".
std::string bare_name(const std::string& name);

/// Whether the table is the one that was stamped, with more points after the last along this axis.
bool is_extension(const TableData& data, std::size_t axis, const TableStamp& stamp);

}  // namespace mdflux

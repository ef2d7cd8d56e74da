// What HDF5 and NetCDF have in common: named arrays, with coordinates and attributes.
#pragma once

#include "table/table_data.hpp"

namespace mdflux {

class ArrayFile {
 public:
  struct Dimension {
    std::size_t length = 0;
    std::string coordinates{};  ///< The path of its coordinate array, if it has one.
  };

  virtual ~ArrayFile() = default;

  /// The paths of all arrays of numbers, without a leading slash.
  [[nodiscard]] virtual std::vector<std::string> arrays() const = 0;

  /// The dimension that varies fastest comes last.
  [[nodiscard]] virtual std::vector<Dimension> dimensions(const std::string& array) const = 0;

  /// The numbers as they are stored, in the order of `dimensions`.
  [[nodiscard]] virtual std::vector<double> read(const std::string& array) const = 0;

  /// These are empty if the array has no such attribute. `text` takes any name, and "" for the file itself.
  [[nodiscard]] virtual std::vector<double> numbers(const std::string& array,
                                                    const std::string& attribute) const = 0;
  [[nodiscard]] virtual std::string text(const std::string& array, const std::string& attribute) const = 0;

  /// Whether the coordinates are the centres of cells, although they name no bounds.
  [[nodiscard]] virtual bool holds_cells(const std::string& /*array*/) const { return false; }

  /// The number of values in an array. It is a double so that no product overflows.
  [[nodiscard]] double size_of(const std::string& array) const;
};

/// Which axis some coordinates are: by their attributes, as the CF conventions say, or else by their name.
std::optional<Direction> direction_of(const ArrayFile& file, const std::string& coordinates);

/// Reads the array that `source` names, or the only one, by the CF conventions.
TableData read_array_table(const ArrayFile& file, const TableSource& source);

/// What follows the last slash.
inline std::string base_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

/// The path up to and including its last slash.
inline std::string group_of(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

}  // namespace mdflux

// A raster is a table of equal cells in x and y. A large one stays in its file, and each rank reads only the blocks
// of cells that it looks at.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <span>

#include "table/table_data.hpp"

namespace mdflux {

/// The file of a raster, whose rows count from the top.
class RasterFile {
 public:
  virtual ~RasterFile() = default;

  TableData header;  ///< It has the axes and the coordinate system.
  std::size_t block_columns = 0;
  std::size_t block_rows = 0;

  /// Reads the block that starts at a cell, row by row. A missing value is NaN. Cells beyond the raster are
  /// ignored.
  virtual void read(std::size_t column, std::size_t row, std::span<double> values) = 0;

  /// Does any work that the ranks share before they can read. All must call it together.
  virtual void prepare() {}

  [[nodiscard]] std::size_t columns() const { return header.axes[0].points.size(); }
  [[nodiscard]] std::size_t rows() const { return header.axes[1].points.size(); }
};

std::unique_ptr<RasterFile> open_geotiff(const TableSource& source);

/// The grid must be plain text, with blanks between its values.
std::unique_ptr<RasterFile> open_esri_grid(const TableSource& source);

class Raster {
 public:
  explicit Raster(std::unique_ptr<RasterFile> file) : file_(std::move(file)) {}

  /// Numbered as a table's values are, from the bottom row up.
  [[nodiscard]] double value(std::size_t index);

  std::uint64_t checksum = 0;  ///< As the table would have if it held its values.

 private:
  static constexpr std::size_t most_kept_values = 6'000'000;

  std::unique_ptr<RasterFile> file_;
  std::map<std::size_t, std::vector<double>> blocks_;  // By the number of their first cell.
  std::deque<std::size_t> oldest_first_;
};

/// Makes a table of a raster that stays in its file. Rank 0 reads it through once, a block at a time, to check it.
/// All ranks must do this together.
TableData table_in_file(const TableSource& source, std::unique_ptr<RasterFile> (*open)(const TableSource&));

}  // namespace mdflux

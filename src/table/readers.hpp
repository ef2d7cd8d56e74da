// The reader of each format. One rank calls them.
#pragma once

#include <string_view>

#include "table/table_data.hpp"

namespace mdflux {

/// The kinds of file that can stay where they are, as a Raster.
enum class RasterKind { none, geotiff, large_esri_grid };
RasterKind raster_kind_of(const TableSource& source);

/// Tells the format of any other file from its contents, and reads it.
TableData read_table_file(const TableSource& source);

/// Decodes the bytes of a text file, and reads them as an ESRI grid or as columns.
TableData read_text_table(std::string bytes, const TableSource& source);

/// Rows of one to three coordinates, followed by values.
TableData read_columns(std::string_view text, const TableSource& source);

bool is_esri_grid(std::string_view text);
TableData read_esri_grid(std::string_view text, const TableSource& source);

struct EsriHeader {
  std::vector<TableAxis> axes;
  double no_data;
  std::size_t length;  ///< In bytes.
};

/// From the first bytes of a grid that has blanks between its values.
EsriHeader read_esri_header(std::string_view head, const std::string& path);

TableData read_hdf5_table(const TableSource& source);
TableData read_netcdf_table(const TableSource& source);

/// Adds a doubt if the values hold what looks like an undeclared fill value.
void warn_of_fill_values(TableData& data);

/// For a grid that is listed point by point. Where its even spacing skips whole lines, they become missing. If the
/// spacing may as well be uneven on purpose, that is only a doubt, as is any other long and isolated gap.
void find_left_out_lines(TableData& data);

/// The warning for a table whose arguments are not in the order x, y, z, time.
std::string doubt_of_order(const TableData& data);

}  // namespace mdflux

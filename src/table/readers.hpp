// The reader of each format. One rank calls them.
#pragma once

#include <string_view>

#include "table/table_data.hpp"

namespace mdflux {

/// Tells the format from the file's contents, and reads it.
TableData read_table_file(const TableSource& source);

/// Decodes the bytes of a text file, and reads them as an ESRI grid or as columns.
TableData read_text_table(std::string bytes, const TableSource& source);

/// Rows of one to three coordinates, followed by values.
TableData read_columns(std::string_view text, const TableSource& source);

bool is_esri_grid(std::string_view text);
TableData read_esri_grid(std::string_view text, const TableSource& source);

TableData read_hdf5_table(const TableSource& source);
TableData read_netcdf_table(const TableSource& source);

}  // namespace mdflux

// The files that -table_NAME turns into functions.
#pragma once

#include "options/options.hpp"
#include "table/linear_table.hpp"
#include "table/table_data.hpp"

namespace mdflux {

inline const Option table_option{"table_NAME", "FILE[:COLUMN]", "",
                                 "a function NAME(a[, b[, c]]) for formulas, interpolated from a file"};

struct TableFile {
  std::string option;  ///< Without its dash.
  std::string path;
  TableStamp stamp;
  std::shared_ptr<const LinearTable> table;  ///< Only rank 0's has more than the numbers and the axes' names.
};

struct LoadedTables {
  Tables functions;
  std::vector<TableFile> files;
};

/// Rank 0 reads every table that is given, and sends it to the others. A table's option counts as read only once a
/// formula uses it.
LoadedTables read_tables(const Options& options);

}  // namespace mdflux

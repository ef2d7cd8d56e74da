// The files that -table_NAME turns into functions.
#pragma once

#include "grid/domain.hpp"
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

/// A place on the Earth that an option has set up. It has put the options of a problem under the user's.
struct Site {
  std::string name;  ///< That of its table in formulas.
  TableFile file{};
  std::function<double(const Place&)> outline{};  ///< If set, the domain is solid where this is negative.
};

/// A GeoTIFF always stays in its file. Any other table is copied whole to every rank, but for this choice.
enum class LargeText { is_copied, stays_in_file };

/// Reads the file that an option names, and fills in all of `file` but the table. All ranks must do this together.
TableData load_table(const Options& options, const Option& option, LargeText large, TableFile& file);

/// What messages call that table.
std::string table_label(const Options& options, const Option& option);

/// Every table that is given, and that of any site, whose outline the others may share. A table's option counts as
/// read only once a formula uses it.
LoadedTables read_tables(const Options& options, const std::optional<Site>& site = {});

}  // namespace mdflux

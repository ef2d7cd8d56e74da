// Heuristics that warn of a table which may be misread. Each such warning is called a doubt.
#pragma once

#include "table/table_data.hpp"

namespace mdflux {

/// Adds a doubt if the values hold what looks like an undeclared fill value.
void warn_of_fill_values(TableData& data);

/// For a grid that is listed point by point. Where its even spacing skips whole lines, they become missing. If the
/// spacing may as well be uneven on purpose, that is only a doubt, as is any other long and isolated gap.
void find_left_out_lines(TableData& data);

/// The warning for a table whose arguments are not in the order x, y, z, time.
std::string doubt_of_order(const TableData& data);

}  // namespace mdflux

// Signs that a table does not mean what its numbers say.
#pragma once

#include "table/table_data.hpp"

namespace mdflux {

/// Adds a doubt if the values hold what looks like the mark of a missing one.
void find_undeclared_marks(TableData& data);

/// For a grid that is listed point by point. Where its even spacing skips whole lines, they become missing. If the
/// spacing may as well be uneven on purpose, that is only a doubt, as is any other long and isolated gap.
void find_left_out_lines(TableData& data);

/// For arguments that are not in the order x, y, z, time.
std::string doubt_of_order(const TableData& data);

}  // namespace mdflux

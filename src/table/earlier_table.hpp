// Whether a restart finds a table as the earlier run had it.
#pragma once

#include "io/checksum.hpp"
#include "table/table_data.hpp"

namespace mdflux {

/// Whether the table is the one that was stamped, with more points after the last along this axis.
bool is_extension(const TableData& data, std::size_t axis, const TableStamp& stamp);

}  // namespace mdflux

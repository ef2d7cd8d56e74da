#pragma once

#include "problem/problem.hpp"
#include "settings/tables.hpp"

namespace mdflux {

/// Warns if the bed comes from a table in longitude and latitude, and its formula takes those for lengths.
void warn_of_degrees(const Problem& problem, const PerAxis& cell_size, const std::vector<TableFile>& files);

}  // namespace mdflux

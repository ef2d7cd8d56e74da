// Many ranks read one array from a file, in long pieces however the grid is cut.
#pragma once

#include "io/team.hpp"

namespace mdflux {

/// Reads a box of the array from the file.
using ReadBox = std::function<std::vector<double>(const Portion&)>;

/// This rank's `box` of an array that has `depth` values in each entry. If reading fails on any rank, all throw.
std::vector<double> read_together(const Team& team, const Portion& box, Index depth, const ReadBox& read);

}  // namespace mdflux

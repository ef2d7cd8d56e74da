#pragma once

#include "options/syntax.hpp"

namespace mdflux {

/// What the user asked for, with each options file read in at its place.
struct CommandLine {
  std::vector<Entry> ours;
  std::vector<Entry> others;  ///< For PETSc, which may not know them either.
  std::vector<std::string> files;
};

/// Rank 0 reads the files, and every rank parses them.
CommandLine read_command_line(const std::vector<std::string>& arguments, const Catalogue& catalogue);

}  // namespace mdflux

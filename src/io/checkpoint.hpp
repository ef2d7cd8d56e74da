// A run, saved so that it can go on to the same bits on any number of ranks. docs/files.md has the layout.
#pragma once

#include <map>

#include "solver/progress.hpp"

namespace mdflux {

inline constexpr int checkpoint_format_version = 1;

using SavedOptions = std::map<std::string, std::string>;

void write_checkpoint(const std::string& path, const SavedOptions& options, const Progress& progress,
                      const Grid& grid, const Layout& layout, Rows solution);

/// Refuses a file that is not a checkpoint that this release can read.
SavedOptions read_checkpoint_options(const std::string& path);

/// Fills the owned cells, and verifies the checksum. Rank 0 receives the totals that ranks hold shares of.
Progress read_checkpoint(const std::string& path, const Grid& grid, const Layout& layout, Rows solution);

}  // namespace mdflux

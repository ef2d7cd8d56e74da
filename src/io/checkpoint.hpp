// A run, saved so that it can go on to the same bits on any number of ranks. docs/files.md has the layout.
#pragma once

#include <map>

#include "io/checksum.hpp"
#include "io/subarray.hpp"
#include "options/options.hpp"
#include "solver/progress.hpp"

namespace mdflux {

/// By the name of each table's option.
using TableStamps = std::map<std::string, TableStamp>;

/// `history` is rank 0's state of the run's history, or empty. `maps` are those of the output, if it has any.
void write_checkpoint(const std::string& path, const Resolved& options, const TableStamps& tables,
                      const Progress& progress, const SolutionView& solution, const std::string& history,
                      const std::optional<SolutionView>& maps);

/// Refuses a file that is not a checkpoint that this release can read.
Resolved read_checkpoint_options(const std::string& path);

/// Of the table of this option. One rank may call it alone.
TableStamp read_table_stamp(const std::string& path, const std::string& option);

/// The state of the history, on rank 0.
std::string read_checkpoint_history(const std::string& path);

/// Fills the owned cells, and verifies the checksum. `progress` is that of the same run at its start. Rank 0
/// receives the totals that ranks hold shares of.
Progress read_checkpoint(const std::string& path, const SolutionView& solution, Progress progress);

/// The same for the maps.
void read_checkpoint_maps(const std::string& path, const SolutionView& maps);

}  // namespace mdflux

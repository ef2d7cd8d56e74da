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

/// What sums up the run so far in each cell, for the output.
struct SavedSums {
  std::optional<SolutionView> maps;
  std::optional<SolutionView> means;  ///< Their integrals over time,
  double means_start = 0.0;           ///< from this time on.
};

/// `history` is the text of rank 0's `HistoryState`, or empty.
void write_checkpoint(const std::string& path, const Resolved& options, const TableStamps& tables,
                      const Progress& progress, const SolutionView& solution, const std::string& history,
                      const SavedSums& sums);

/// Refuses a file that is not a checkpoint that this release can read.
Resolved read_checkpoint_options(const std::string& path);

/// Reads the stamp of the table that this option names. One rank may call it alone.
TableStamp read_table_stamp(const std::string& path, const std::string& option);

/// Returns the text of the `HistoryState`, on rank 0 only.
std::string read_checkpoint_history(const std::string& path);

/// Fills the owned cells, and verifies the checksum. `progress` is that of the same run at its start. Rank 0
/// receives the totals that ranks hold shares of.
Progress read_checkpoint(const std::string& path, const SolutionView& solution, Progress progress);

/// Fills the "maps" or the "means" in the owned cells, and verifies their checksum.
void read_checkpoint_sums(const std::string& path, const std::string& name, const SolutionView& sums);

double read_checkpoint_means_start(const std::string& path);

}  // namespace mdflux

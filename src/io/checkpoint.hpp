// A run, saved so that it can go on to the same bits on any number of ranks.
//
// Each part has a checksum, in the attribute NAME_checksum. That of /solution and /progress is `checksum`.
//
//   format, format_version     "mdflux checkpoint", and 1 to 3
//   options                    a line for each, with its name and value; `fixed_lets` is a list of lets
//   /solution                  [modes × variables, z, y, x]
//   /progress                  times, counts and totals, in the order of `for_each_number`
//   /budget                    when it began, what had entered until then, and its sums as digits in base 2³²
//   checksum_table_NAME        of each table's numbers, with their count in size_table_NAME
//   history                    how far that file has got
//   /maps                      the saved rows of the physics' maps
//   /means, means_start        the integrals over time, and since when
//   sensing, diffusing         what sets the next step, with the central flux and with diffusion
//   changes, changed           what restarts have changed, and the numbers that this has left in `Progress`
//
// The last five lines are there only if the run has such things, and versions 0.1 and 0.2 wrote no budget.
#pragma once

#include <map>

#include "io/change.hpp"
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
void write_checkpoint(const std::string& path, const Resolved& options, const std::vector<Change>& changes,
                      const TableStamps& tables, const Progress& progress, const SolutionView& solution,
                      const std::string& history, const SavedSums& sums);

/// Refuses a file that is not a checkpoint that this release can read.
Resolved read_checkpoint_options(const std::string& path);

Past read_checkpoint_past(const std::string& path);

/// Reads the stamp of the table that this option names. One rank may call it alone.
TableStamp read_table_stamp(const std::string& path, const std::string& option);

/// Returns the text of the `HistoryState`, on rank 0 only.
std::string read_checkpoint_history(const std::string& path);

/// Fills the owned cells.
void read_checkpoint_solution(const std::string& path, const SolutionView& solution);

/// Fills any box of the checkpoint's grid, whose shape is that of `whole`. Its cells repeat beyond its ends. The
/// box's first cell is cell 0 of `values`.
void read_checkpoint_box(const std::string& path, const SolutionView& whole, const Box& box, const Block& values);

/// Verifies the checksum of the `solution` that has been read, too. `progress` is that of the same run at its
/// start. Rank 0 receives the totals that ranks hold shares of.
Progress read_checkpoint_progress(const std::string& path, const SolutionView& solution, Progress progress);

/// Fills the "maps" or the "means" in the owned cells, and verifies their checksum.
void read_checkpoint_sums(const std::string& path, const std::string& name, const SolutionView& sums);

double read_checkpoint_means_start(const std::string& path);

}  // namespace mdflux

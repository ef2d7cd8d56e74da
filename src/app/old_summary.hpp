// The summary of an earlier run must not pass for that of a run which is refused or killed.
#pragma once

#include <string>
#include <vector>

namespace mdflux {

/// Rank 0 deletes the file, if it is a summary.
void remove_old_summary(const std::string& path);

/// The -summary that a checkpoint holds. Empty if it has none, or cannot be read. All ranks call this.
std::string summary_of_checkpoint(const std::string& path);

/// The last -summary that can be made out in arguments which cannot be parsed, in their options files, or else in
/// the checkpoint that they name. All ranks call this.
std::string guess_summary(const std::vector<std::string>& arguments);

}  // namespace mdflux

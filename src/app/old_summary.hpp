// The summary of an earlier run must not pass for that of a run which is refused or killed.
#pragma once

#include <string>
#include <vector>

namespace mdflux {

/// Rank 0 deletes the file, if it is a summary.
void remove_old_summary(const std::string& path);

/// On rank 0, the last -summary that can be made out in arguments which cannot be parsed, or in their options
/// files.
std::string guess_summary(const std::vector<std::string>& arguments);

}  // namespace mdflux

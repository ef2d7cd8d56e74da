// Checks of the machine, made before any work.
#pragma once

#include "app/settings.hpp"

namespace mdflux {

/// Refuses outputs that cannot be written, or that would replace an input or each other.
void check_files(const Files& files, const std::vector<std::string>& options_files);

/// Refuses a grid that is too small for the ranks, too fine for its coordinates, or too large for memory.
void check_grid(const Settings& settings, Index cells);

}  // namespace mdflux

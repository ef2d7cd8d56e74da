// Checks of the machine, made before any work.
#pragma once

#include "app/settings.hpp"
#include "options/command_line.hpp"

namespace mdflux {

/// Refuses outputs that cannot be written, or that would replace an input or each other.
void check_files(const Files& files, const CommandLine& line);

/// The same for the files of PETSc's viewers, as in -log_view :FILE. Call it before PETSc starts, since PETSc
/// writes some of them as it ends, even after a refusal.
void check_viewer_files(const CommandLine& line);

/// Refuses a grid that is too small for the ranks, too fine for its coordinates, or too large for memory
/// or for the disk of its checkpoint.
void check_grid(const Settings& settings, Index cells);

}  // namespace mdflux

// Checks of the machine and of the equation, made before any work.
#pragma once

#include <list>

#include "io/file_lock.hpp"
#include "options/command_line.hpp"
#include "settings/settings.hpp"
#include "solver/solver.hpp"

namespace mdflux {

/// Refuses outputs that cannot be written, or that would replace an input or each other. Warns of a name
/// that promises another format. An output has more files if the domain has more than one dimension.
void check_files(const Files& files, const CommandLine& line, int dimensions);

/// Makes those checks for PETSc's viewers, as in -log_view :FILE. Call it before PETSc starts, since PETSc
/// writes some of them as it ends, even after a refusal.
void check_viewer_files(const CommandLine& line);

/// Locks the output, the history and the checkpoint against other runs, and deletes the drafts of killed runs.
[[nodiscard]] std::list<FileLock> lock_files(const Files& files);

/// The C library picks its code for sin, exp and the like by the processor, so unlike nodes may round differently.
void warn_if_libm_differs();

/// Refuses a mesh that is too large for memory, or for the disk of its checkpoint.
void check_room(const Settings& settings, const Mesh& mesh);

/// Names the optional members that an equation has, and that cannot be used as they are written.
void warn_of_unusable_members(const Description& equation);

/// Checks the equation's members on the states from which the solver starts. Refuses those that must give a wrong
/// answer, and warns of any other mismatch.
void check_equation(const Settings& settings, Solver& solver);

}  // namespace mdflux

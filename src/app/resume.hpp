#pragma once

#include "io/subarray.hpp"
#include "settings/settings.hpp"
#include "solver/solver.hpp"

namespace mdflux {

/// Loads the checkpoint of a restart into the solver, whose solution the `view` shows, and makes the restart's
/// changes.
void resume(const Settings& settings, Solver& solver, const SolutionView& view);

}  // namespace mdflux

#pragma once

#include "mdflux/ts.hpp"
#include "time/plan.hpp"

namespace mdflux {

/// Makes a TS of type mdrk step `system` in place of its solution vector, with a tableau that no option changes.
/// The caller finds the result in the system, and decides whether to keep it.
void attach_system(TS ts, const Tableau& tableau, System& system);

}  // namespace mdflux

#pragma once

namespace mdflux {

/// From now on SIGTERM, SIGUSR1 and the first SIGINT only ask the run to stop.
void catch_signals();

/// Whether this rank has received one of them.
bool stop_signalled();

}  // namespace mdflux

#pragma once

namespace mdflux {

/// From now on SIGTERM, SIGUSR1 and the first SIGINT only ask the run to stop.
void catch_signals();

/// Start-up has no step boundary to stop at, and nothing to save. So if it outlasts one of those signals by two
/// seconds, the process ends with the status 128 plus the signal's number. Only the root says why.
void begin_start_up(bool is_root);
void end_start_up();

/// Whether this rank has received such a signal.
bool stop_signalled();

}  // namespace mdflux

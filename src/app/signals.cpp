#include "app/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <initializer_list>
#include <string_view>

namespace mdflux {
namespace {

std::atomic<int> first_signal = 0;
std::atomic<unsigned> seconds_of_grace = 0;  // Zero outside start-up.
constexpr unsigned grace_of_root = 2;

void note_signal(int number) {
  if (int none = 0; first_signal.compare_exchange_strong(none, number)) alarm(seconds_of_grace);
}

void exit_if_starting_up(int /*number*/) {
  if (seconds_of_grace == 0) return;
  if (seconds_of_grace == grace_of_root) {
    constexpr std::string_view message =
        "mdflux: error: a signal was received during start-up, so no step was taken\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  }
  _exit(128 + first_signal);
}

}  // namespace

void catch_signals() {
  for (const int number : {SIGALRM, SIGTERM, SIGUSR1, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = number == SIGALRM ? exit_if_starting_up : note_signal;
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
    sigaction(number, &action, nullptr);
  }
  // A file that outgrows its quota is then an error to report, not the end of the process.
  struct sigaction ignore {};
  ignore.sa_handler = SIG_IGN;
  sigaction(SIGXFSZ, &ignore, nullptr);
}

void begin_start_up(bool is_root) {
  // mpirun kills all ranks once one has ended, so the others leave the root time for its message.
  seconds_of_grace = is_root ? grace_of_root : grace_of_root + 1;
  if (stop_signalled()) alarm(seconds_of_grace);
}

void end_start_up() { seconds_of_grace = 0; }

bool stop_signalled() { return first_signal != 0; }

}  // namespace mdflux

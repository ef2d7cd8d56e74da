#include "app/signals.hpp"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace mdflux {
namespace {

std::atomic<bool> signalled = false;

void note_signal(int /*number*/) { signalled = true; }

}  // namespace

void catch_signals() {
  for (const int number : {SIGTERM, SIGUSR1, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = note_signal;
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
    sigaction(number, &action, nullptr);
  }
  // A file that outgrows its quota is then an error to report, not the end of the process.
  struct sigaction ignore {};
  ignore.sa_handler = SIG_IGN;
  sigaction(SIGXFSZ, &ignore, nullptr);
}

bool stop_signalled() { return signalled; }

}  // namespace mdflux

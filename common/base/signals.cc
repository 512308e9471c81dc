#include "common/base/signals.h"

#include <pthread.h>

#include <algorithm>

namespace tscgrid {

StopSignals::StopSignals() {
  sigemptyset(&signals_);
  sigaddset(&signals_, SIGINT);
  sigaddset(&signals_, SIGTERM);
  // Under nohup, a hang-up must stay ignored.
  struct sigaction hang_up {};
  sigaction(SIGHUP, nullptr, &hang_up);
  if (hang_up.sa_handler != SIG_IGN) sigaddset(&signals_, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  // A reader of the progress lines that goes away must not cost the result.
  std::signal(SIGPIPE, SIG_IGN);
  // Nor must a quota on the size of files: the write fails instead.
  std::signal(SIGXFSZ, SIG_IGN);
}

bool StopSignals::Wait(absl::Duration timeout) {
  if (requested_) return true;
  const timespec span = absl::ToTimespec(std::max(timeout, absl::ZeroDuration()));
  requested_ = sigtimedwait(&signals_, nullptr, &span) > 0;
  if (requested_) {
    // `timeout` and shells may deliver one request twice, to the process and to its group.
    const timespec echo = absl::ToTimespec(absl::Milliseconds(20));
    sigset_t interrupt;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    sigtimedwait(&interrupt, nullptr, &echo);
    pthread_sigmask(SIG_UNBLOCK, &interrupt, nullptr);
  }
  return requested_;
}

void StopSignals::Release() { pthread_sigmask(SIG_UNBLOCK, &signals_, nullptr); }

}  // namespace tscgrid

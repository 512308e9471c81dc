#pragma once

#include <csignal>

#include "absl/time/time.h"

namespace tscgrid {

// Turns SIGINT, SIGTERM and SIGHUP into a request to stop. Create it before any other thread
// starts, and use it from that one thread. After the first request, a second Ctrl-C kills.
class StopSignals {
 public:
  StopSignals();

  // Sleeps for at most `timeout`, and says whether a stop has been requested.
  bool Wait(absl::Duration timeout);

  // Gives the signals their usual effect again.
  void Release();

 private:
  sigset_t signals_{};
  bool requested_ = false;
};

}  // namespace tscgrid

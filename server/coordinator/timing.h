#pragma once

#include "absl/time/time.h"

namespace tscgrid {

struct Timing {
  absl::Duration interval = absl::Seconds(1);  // Between a worker's calls, until load stretches it.
  absl::Duration lease = absl::Seconds(30);    // The silence after which its cells are free.
  absl::Duration turn = absl::Seconds(30);     // See ChooseRun.
};

}  // namespace tscgrid

#pragma once

#include "absl/time/time.h"

namespace tscgrid {

struct Timing {
  absl::Duration interval = absl::Seconds(1);  // Between a worker's calls, until load stretches it.
  absl::Duration lease = absl::Seconds(30);    // The silence after which its cells are free.
  absl::Duration turn = absl::Seconds(30);     // See ChooseRun.
  absl::Duration least_stall = absl::Seconds(20);  // For a small circuit. See Apportion.
  // How long a new run is prepared before its start is answered, and the rest is done in the
  // background.
  absl::Duration patience = absl::Milliseconds(700);
  // A coordinator acts only this long after it last saw that it holds the database, and one that
  // takes over waits this long first. So the two never act at once. Both must use the same value.
  absl::Duration leader_lease = absl::Seconds(3);
};

}  // namespace tscgrid

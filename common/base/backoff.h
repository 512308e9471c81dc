#pragma once

#include <algorithm>
#include <cstdint>

#include "absl/time/time.h"
#include "common/base/random.h"

namespace tscgrid {

// The waits between attempts. They double up to a limit, and each is cut by a random part of up to
// a half, so that many callers who failed together do not come back together.
class Backoff {
 public:
  Backoff(absl::Duration first, absl::Duration longest, uint64_t seed)
      : first_(first), longest_(longest), random_(seed) {}

  absl::Duration Next() {
    gap_ = failing() ? std::min(2 * gap_, longest_) : first_;
    return gap_ * (0.5 + random_.Unit() / 2);
  }

  void Reset() { gap_ = absl::ZeroDuration(); }

  // Whether Next has been called since the last Reset.
  bool failing() const { return gap_ > absl::ZeroDuration(); }

 private:
  absl::Duration first_;
  absl::Duration longest_;
  absl::Duration gap_;
  Random random_;
};

}  // namespace tscgrid

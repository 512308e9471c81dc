#pragma once

#include <algorithm>

#include "absl/time/time.h"

namespace tscgrid {

// A limit on a rate: `burst` uses at once, and one more for each `gap` that passes.
class Allowance {
 public:
  bool Take(absl::Time now, int burst, absl::Duration gap) {
    const absl::Time repaid = std::max(repaid_at_, now) + gap;
    if (repaid - now > burst * gap) return false;
    repaid_at_ = repaid;
    return true;
  }

 private:
  absl::Time repaid_at_ = absl::InfinitePast();
};

}  // namespace tscgrid

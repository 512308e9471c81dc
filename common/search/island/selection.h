#pragma once

#include <algorithm>

#include "common/base/random.h"

namespace tscgrid {

// Linear rank selection among `size` individuals, 0 being the best. Rank r has the weight
// size - 1 - r, so the best is twice as likely as the median. The better of two different ranks
// has just that distribution.
inline int SelectRank(int size, Random& random) {
  if (size == 1) return 0;
  const int a = random.Below(size);
  const int b = random.Below(size - 1);
  return std::min(a, b < a ? b : b + 1);
}

}  // namespace tscgrid

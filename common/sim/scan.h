// The vector primitive of move finding: which of many signals cover a set of words.
#pragma once

#include <cstdint>

#include "common/sim/vector_target.h"

namespace tscgrid {

// Bit i of each field is about the ith signature.
struct ScanResult {
  uint64_t one_on;    // It is 1 on all of `on`.
  uint64_t zero_on;   // It is 0 on all of `on`.
  uint64_t one_off;   // It is 1 on all of `off`.
  uint64_t zero_off;  // It is 0 on all of `off`.
};

// Tests up to 64 signatures, each a signal's value on 64 words. They start on a 64-byte boundary
// and are readable up to the next one.
using ScanKernel = ScanResult (*)(const uint64_t* signatures, int count, uint64_t on, uint64_t off);

ScanKernel ScanKernelOf(const VectorTarget& target);

}  // namespace tscgrid

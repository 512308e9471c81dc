// The instruction sets that the vector kernels are compiled for. All give identical results.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace tscgrid {

struct Kernels;

struct VectorTarget {
  std::string name;  // "avx512", "avx2", "neon" or "portable".
  const Kernels* kernels = nullptr;
};

// Those that this processor runs, fastest first. The last is "portable".
const std::vector<VectorTarget>& VectorTargets();

// The target named in the environment as TSCGRID_VECTOR, or else the fastest.
const VectorTarget& DefaultVectorTarget();

// Fails if TSCGRID_VECTOR names a target that this processor does not run.
absl::Status CheckVectorEnvironment();

}  // namespace tscgrid

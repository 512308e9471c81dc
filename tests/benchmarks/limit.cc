#include "tests/benchmarks/limit.h"

#include <benchmark/benchmark.h>

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tests/benchmarks/limit.cc"
#include "hwy/foreach_target.h"
// This must follow it.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace tscgrid::HWY_NAMESPACE {

int64_t RunBareGates() {
  namespace hn = hwy::HWY_NAMESPACE;
  constexpr size_t kRow = 1024;
  constexpr int kRounds = 100;
  alignas(64) static uint64_t rows[3 * kRow];
  const hn::CappedTag<uint64_t, 8> tag;
  for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 8
    for (size_t i = 0; i < kRow; i += hn::Lanes(tag)) {
      hn::Store(hn::And(hn::Load(tag, rows + i), hn::Load(tag, rows + kRow + i)), tag,
                rows + 2 * kRow + i);
    }
    benchmark::DoNotOptimize(rows);
    benchmark::ClobberMemory();
  }
  return int64_t{kRounds} * kRow * 64;
}

}  // namespace tscgrid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tscgrid {

BareGateLoop BareGateLoopFor(const std::string& target) {
  if (target == "avx512") return HWY_CHOOSE_AVX3(RunBareGates);
  if (target == "avx2") return HWY_CHOOSE_AVX2(RunBareGates);
  if (target == "neon") return HWY_CHOOSE_NEON(RunBareGates);
  return HWY_CHOOSE_FALLBACK(RunBareGates);
}

}  // namespace tscgrid
#endif

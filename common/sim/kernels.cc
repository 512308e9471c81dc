// Highway compiles this file once per instruction set, and VectorTargets() picks among them.
#include "common/sim/kernels.h"

#include <array>
#include <bit>
#include <cstring>

// Vectors of unknown size cannot be kept in arrays, and the older x86 sets gain too little.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/sim/kernels.cc"
#include "hwy/foreach_target.h"
// The order matters: each of these is compiled again for every target.
#include "hwy/highway.h"

#include "common/sim/lanes-inl.h"

#include "common/sim/packed-inl.h"
#include "common/sim/probe-inl.h"
#include "common/sim/rows-inl.h"
#include "common/sim/wide-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tscgrid::HWY_NAMESPACE {

ScanResult Scan(const uint64_t* signatures, int count, uint64_t on, uint64_t off) {
  const Vec on_words = hn::Set(kTag, on);
  const Vec off_words = hn::Set(kTag, off);
  const Vec none = hn::Zero(kTag);
  ScanResult result{};
  for (int i = 0; i < count; i += kChunks) {
    const Vec value = hn::Load(kTag, signatures + i);
    const Vec in_on = hn::And(value, on_words);
    const Vec in_off = hn::And(value, off_words);
    result.one_on |= MaskBits(kTag, hn::Eq(in_on, on_words)) << i;
    result.zero_on |= MaskBits(kTag, hn::Eq(in_on, none)) << i;
    result.one_off |= MaskBits(kTag, hn::Eq(in_off, off_words)) << i;
    result.zero_off |= MaskBits(kTag, hn::Eq(in_off, none)) << i;
  }
  const uint64_t valid = ~uint64_t{0} >> (64 - count);
  return {result.one_on & valid, result.zero_on & valid, result.one_off & valid,
          result.zero_off & valid};
}

constexpr Kernels kKernels = {
    EvaluateWide,
    FlipPacked,
    FlipWide,
    RunProbe,
    Scan,
    {EvaluateRow, FlipAnyRows, CountLeft, PatternsOn, FindCovers, FindCutters, FindMatch}};

}  // namespace tscgrid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tscgrid {

const std::vector<VectorTarget>& VectorTargets() {
  static const std::vector<VectorTarget> targets = [] {
    std::vector<VectorTarget> found;
    const auto offer = [&](bool runs, const char* name, const Kernels* kernels) {
      if (runs && kernels != nullptr) found.push_back({name, kernels});
    };
    // Highway's own test is in a shared library, which a static worker could not link.
#if HWY_ARCH_X86
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                          __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
    offer(has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
              __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw"),
          "avx512", HWY_CHOOSE_AVX3(kKernels));
    offer(has_avx2, "avx2", HWY_CHOOSE_AVX2(kKernels));
#else
    offer(HWY_ARCH_ARM_A64, "neon", HWY_CHOOSE_NEON(kKernels));
#endif
    found.push_back({"portable", HWY_CHOOSE_FALLBACK(kKernels)});
    return found;
  }();
  return targets;
}

const RowKernels& RowKernelsOf(const VectorTarget& target) { return target.kernels->rows; }
ScanKernel ScanKernelOf(const VectorTarget& target) { return target.kernels->scan; }

}  // namespace tscgrid
#endif

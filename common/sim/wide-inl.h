// The kernel for large word sets. Part of kernels.cc, and included once per target.
//
// Lanes hold different words. A flip is followed through its cone one tile of words at a time, so
// that the faulty values stay in the first-level cache.
#if defined(TSCGRID_SIM_WIDE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TSCGRID_SIM_WIDE_INL
#undef TSCGRID_SIM_WIDE_INL
#else
#define TSCGRID_SIM_WIDE_INL
#endif

HWY_BEFORE_NAMESPACE();
namespace tscgrid::HWY_NAMESPACE {

inline void EvaluateWide(const Circuit& circuit, int chunks, uint64_t* values) {
  const size_t stride = chunks;
  uint64_t* out = values + circuit.first_gate() * stride;
  for (const Gate gate : circuit.gates) {
    const VectorGate apply(gate.function);
    const uint64_t* const a = values + gate.a * stride;
    const uint64_t* const b = values + gate.b * stride;
    for (int i = 0; i < chunks; i += kChunks) {
      hn::Store(apply(hn::Load(kTag, a + i), hn::Load(kTag, b + i)), kTag, out + i);
    }
    out += stride;
  }
}

template <int kVectors>
WideResult FlipWideTiles(const WideJob job) {
  constexpr size_t kTile = kVectors * kChunks;
  static_assert(kTile <= kMaxTileChunks);
  const size_t stride = job.words->chunks();
  const ConeStep root = job.cone[0];
  const int plain_steps = job.cone_size - (job.ends_at_dominator ? 1 : 0);

  const Vec none = hn::Zero(kTag);
  Vec silent = none, seen0 = none, seen1 = none, seen2 = none, seen3 = none;
  for (size_t start = 0; start < stride; start += kTile) {
    const uint64_t* const good = job.values + start;
    const auto operand = [&](Signal signal, bool flipped) {
      return flipped ? job.scratch + signal * kTile : good + signal * stride;
    };
    Vec wrong[kVectors];
    Vec alarm[kVectors];
    for (int k = 0; k < kVectors; ++k) {
      const size_t at = k * kChunks;
      hn::Store(hn::Not(hn::Load(kTag, good + root.signal * stride + at)), kTag,
                job.scratch + root.signal * kTile + at);
      wrong[k] = hn::Load(kTag, job.watched + root.watched * stride + start + at);
      alarm[k] = hn::Set(kTag, Spread(root.is_check));
    }
    for (int i = 1; i < plain_steps; ++i) {
      const ConeStep step = job.cone[i];
      const VectorGate apply(step.gate.function);
      const uint64_t* const a = operand(step.gate.a, step.a_flipped);
      const uint64_t* const b = operand(step.gate.b, step.b_flipped);
      const uint64_t* const watched = job.watched + step.watched * stride + start;
      const Vec checked = hn::Set(kTag, Spread(step.is_check));
      for (int k = 0; k < kVectors; ++k) {
        const size_t at = k * kChunks;
        const Vec value = apply(hn::Load(kTag, a + at), hn::Load(kTag, b + at));
        hn::Store(value, kTag, job.scratch + step.signal * kTile + at);
        const Vec change = hn::Xor(value, hn::Load(kTag, good + step.signal * stride + at));
        wrong[k] = hn::Or(wrong[k], hn::And(change, hn::Load(kTag, watched + at)));
        alarm[k] = hn::Xor(alarm[k], hn::And(change, checked));
      }
    }
    if (job.ends_at_dominator) {
      const ConeStep step = job.cone[plain_steps];
      const VectorGate apply(step.gate.function);
      const uint64_t* const a = operand(step.gate.a, step.a_flipped);
      const uint64_t* const b = operand(step.gate.b, step.b_flipped);
      for (int k = 0; k < kVectors; ++k) {
        const size_t at = k * kChunks;
        const size_t row = step.signal * stride + start + at;
        const Vec change = hn::Xor(apply(hn::Load(kTag, a + at), hn::Load(kTag, b + at)),
                                   hn::Load(kTag, job.values + row));
        wrong[k] = hn::Or(wrong[k], hn::And(change, hn::Load(kTag, job.wrong + row)));
        alarm[k] = hn::Xor(alarm[k], hn::And(change, hn::Load(kTag, job.alarm + row)));
      }
    }
    for (int k = 0; k < kVectors; ++k) {
      const size_t at = k * kChunks;
      const Vec raised = hn::And(alarm[k], hn::Load(kTag, job.words->applied() + start + at));
      hn::Store(wrong[k], kTag, job.wrong + root.signal * stride + start + at);
      hn::Store(raised, kTag, job.alarm + root.signal * stride + start + at);
      const Vec a = hn::Load(kTag, good + root.gate.a * stride + at);
      const Vec b = hn::Load(kTag, good + root.gate.b * stride + at);
      const Vec tests = hn::And(alarm[k], hn::Load(kTag, job.words->tested() + start + at));
      const Vec with_b = hn::And(tests, b);
      const Vec without_b = hn::AndNot(b, tests);
      silent = hn::Or(silent, hn::AndNot(raised, wrong[k]));
      seen0 = hn::Or(seen0, hn::AndNot(a, without_b));
      seen1 = hn::Or(seen1, hn::And(a, without_b));
      seen2 = hn::Or(seen2, hn::AndNot(a, with_b));
      seen3 = hn::Or(seen3, hn::And(a, with_b));
    }
  }

  WideResult result = {0, (IsZero(seen0) ? 0 : 1) | (IsZero(seen1) ? 0 : 2) |
                              (IsZero(seen2) ? 0 : 4) | (IsZero(seen3) ? 0 : 8)};
  if (!IsZero(silent)) {
    for (size_t i = root.signal * stride, end = i + stride; i < end; ++i) {
      result.silent_words += static_cast<int>(hwy::PopCount(job.wrong[i] & ~job.alarm[i]));
    }
  }
  return result;
}

inline WideResult FlipWide(const WideJob& job) {
  const int vectors = job.words->chunks() / kChunks;
  if (vectors % 4 == 0) return FlipWideTiles<4>(job);
  if (vectors % 2 == 0) return FlipWideTiles<2>(job);
  return FlipWideTiles<1>(job);
}

}  // namespace tscgrid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

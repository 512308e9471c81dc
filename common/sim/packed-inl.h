// The kernel for small word sets. Part of kernels.cc, and included once per target.
//
// A truth table of 16, 32 or 64 bits fills one lane, and lane i simulates the circuit with gate i
// flipped, so one pass over the gates covers a whole block of them. Gates before a block cannot
// differ from their good values and are skipped.
#if defined(TSCGRID_SIM_PACKED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TSCGRID_SIM_PACKED_INL
#undef TSCGRID_SIM_PACKED_INL
#else
#define TSCGRID_SIM_PACKED_INL
#endif

HWY_BEFORE_NAMESPACE();
namespace tscgrid::HWY_NAMESPACE {

template <class Lane>
constexpr size_t ChunkOfLane(size_t lane) {
  return lane * sizeof(Lane) / sizeof(uint64_t);
}

// Zeros around a single lane of ones. An unaligned load puts that lane wherever it is wanted.
template <class Lane>
inline constexpr auto kOneLane = [] {
  std::array<Lane, 2 * kMaxLanes> lanes{};
  lanes[kMaxLanes] = static_cast<Lane>(~Lane{0});
  return lanes;
}();

template <class Lane>
HWY_INLINE Vec LoadLanes(const Lane* lanes) {
#if HWY_TARGET == HWY_SCALAR
  uint64_t chunk = 0;
  std::memcpy(&chunk, lanes, sizeof(chunk));
  return hn::Set(kTag, chunk);
#else
  return hn::BitCast(kTag, hn::LoadU(hn::Repartition<Lane, Tag>(), lanes));
#endif
}

// Simulates one chunk of words. Each signal has a slot of kVectors vectors.
template <class Lane, int kVectors>
class PackedPass {
 public:
  static constexpr int kLanesPerVector = kChunks * sizeof(uint64_t) / sizeof(Lane);
  static constexpr int kBlock = kVectors * kLanesPerVector;
  static constexpr size_t kSlot = kVectors * kChunks;
  static_assert(kBlock <= kMaxLanes && kSlot <= kMaxTileChunks);

  HWY_INLINE PackedPass(const PackedJob& job, int chunk)
      : circuit_(*job.circuit),
        words_(*job.words),
        gates_(circuit_.gates.data()),
        count_(circuit_.gates.size()),
        first_(circuit_.first_gate()),
        chunk_(chunk),
        chunks_(sizeof(Lane) < sizeof(uint64_t) ? 1 : words_.chunks()),
        stride_(job.stride),
        good_(job.values + chunk),
        slots_(job.scratch),
        arrays_(job.lanes + static_cast<size_t>(chunk) * kPackedArrays * job.stride) {}

  HWY_INLINE void Run() {
    for (size_t s = 0; s < first_; ++s) Restore(s);
    Block<true>(0);
    for (size_t base = kBlock; base < count_; base += kBlock) {
      for (size_t i = base - kBlock; i < base; ++i) Restore(first_ + i);
      Block<false>(base);
    }
  }

 private:
  HWY_INLINE uint64_t* Slot(size_t signal, int k) const {
    return slots_ + signal * kSlot + k * kChunks;
  }

  HWY_INLINE void Restore(size_t signal) {
    const Vec value = hn::Set(kTag, good_[signal * chunks_]);
    for (int k = 0; k < kVectors; ++k) hn::Store(value, kTag, Slot(signal, k));
  }

  // The inputs are kept so that an AND-like gate's odd pattern reads as 11.
  HWY_INLINE void EvaluateGood(size_t i, Gate gate) {
    const uint64_t a = good_[gate.a * chunks_];
    const uint64_t b = good_[gate.b * chunks_];
    good_[(first_ + i) * chunks_] = Apply(gate.function, a, b);
    const auto keep = [&](PackedArray array, uint64_t value) HWY_ATTR {
      const auto lane = static_cast<Lane>(value);
      std::memcpy(reinterpret_cast<Lane*>(arrays_ + array * stride_) + i, &lane, sizeof(lane));
    };
    keep(kInputA, a ^ kTowardsOddPattern[gate.function][0]);
    keep(kInputB, b ^ kTowardsOddPattern[gate.function][1]);
  }

  // The first block also works out the good values. Scalar and vector gates each wait on their own
  // inputs, and interleaved they fill each other's waits.
  template <bool kFirst, bool kFlipping>
  HWY_INLINE void Step(size_t i, const Lane* flips) {
    const Gate gate = gates_[i];
    if (kFirst) EvaluateGood(i, gate);
    const VectorGate apply(gate.function);
    for (int k = 0; k < kVectors; ++k) {
      Vec value = apply(hn::Load(kTag, Slot(gate.a, k)), hn::Load(kTag, Slot(gate.b, k)));
      if (kFlipping) value = hn::Xor(value, LoadLanes(flips + k * kLanesPerVector));
      hn::Store(value, kTag, Slot(first_ + i, k));
    }
  }

  template <bool kFirst>
  HWY_INLINE void Block(size_t base) {
    const size_t end = std::min(base + kBlock, count_);
    for (size_t i = base; i < end; ++i)
      Step<kFirst, true>(i, &kOneLane<Lane>[kMaxLanes - (i - base)]);
    for (size_t i = end; i < count_; ++i) Step<kFirst, false>(i, nullptr);

    Vec wrong[kVectors];
    Vec alarm[kVectors];
    for (int k = 0; k < kVectors; ++k) wrong[k] = alarm[k] = hn::Zero(kTag);
    for (int j = 0, outputs = words_.outputs(); j < outputs; ++j) {
      const Signal signal = circuit_.outputs[j].signal();
      const Vec right = hn::Set(kTag, good_[signal * chunks_]);
      const Vec care = hn::Set(kTag, words_.care(j)[chunk_]);
      for (int k = 0; k < kVectors; ++k) {
        wrong[k] = hn::Or(wrong[k], hn::And(hn::Xor(hn::Load(kTag, Slot(signal, k)), right), care));
      }
    }
    for (const Signal check : circuit_.checks) {
      const Vec right = hn::Set(kTag, good_[check * chunks_]);
      for (int k = 0; k < kVectors; ++k) {
        alarm[k] = hn::Xor(alarm[k], hn::Xor(hn::Load(kTag, Slot(check, k)), right));
      }
    }
    const Vec applied = hn::Set(kTag, words_.applied()[chunk_]);
    uint64_t* const out = arrays_ + ChunkOfLane<Lane>(base);
    for (int k = 0; k < kVectors; ++k) {
      hn::Store(wrong[k], kTag, out + kWrong * stride_ + k * kChunks);
      hn::Store(hn::And(alarm[k], applied), kTag, out + kAlarm * stride_ + k * kChunks);
    }
  }

  const Circuit& circuit_;
  const WordSet& words_;
  const Gate* const gates_;
  const size_t count_;
  const size_t first_;
  const size_t chunk_;
  const size_t chunks_;
  const size_t stride_;
  uint64_t* const good_;
  uint64_t* const slots_;
  uint64_t* const arrays_;
};

// A bit for each lane that is zero.
template <class Lane>
HWY_INLINE uint64_t EmptyLanes(Vec v) {
#if HWY_TARGET == HWY_SCALAR
  uint64_t bits = 0;
  for (size_t i = 0; i < sizeof(uint64_t) / sizeof(Lane); ++i) {
    bits |= uint64_t{static_cast<Lane>(hn::GetLane(v) >> 8 * sizeof(Lane) * i) == 0} << i;
  }
  return bits;
#else
  const hn::Repartition<Lane, Tag> tag;
  return MaskBits(tag, hn::Eq(hn::BitCast(tag, v), hn::Zero(tag)));
#endif
}

// A gate with no silent word is sound if the alarm mask meets the patterns 11, 01 and 10: those are
// just what an AND needs, and any three serve an XOR. The rest get a closer look.
template <class Lane>
HWY_INLINE void FindWeakLanes(const PackedJob& job) {
  constexpr int kLanesPerVector = kChunks * sizeof(uint64_t) / sizeof(Lane);
  const int count = job.circuit->gate_count();
  const int chunks = job.words->chunks();
  const size_t stride = job.stride;
  for (int base = 0; base < count; base += kLanesPerVector) {
    Vec silent = hn::Zero(kTag), neither = silent, only_a = silent, only_b = silent, both = silent;
    const uint64_t* const first = job.lanes + ChunkOfLane<Lane>(base);
    for (int chunk = 0; chunk < chunks; ++chunk) {
      const uint64_t* const arrays = first + chunk * kPackedArrays * stride;
      const Vec a = hn::Load(kTag, arrays + kInputA * stride);
      const Vec b = hn::Load(kTag, arrays + kInputB * stride);
      const Vec raised = hn::Load(kTag, arrays + kAlarm * stride);
      const Vec alarm = hn::And(raised, hn::Set(kTag, job.words->tested()[chunk]));
      silent = hn::Or(silent, hn::AndNot(raised, hn::Load(kTag, arrays + kWrong * stride)));
      neither = hn::Or(neither, hn::AndNot(hn::Or(a, b), alarm));
      only_a = hn::Or(only_a, hn::And(alarm, hn::AndNot(b, a)));
      only_b = hn::Or(only_b, hn::And(alarm, hn::AndNot(a, b)));
      both = hn::Or(both, hn::And(alarm, hn::And(a, b)));
    }
    const std::array<uint64_t, 4> unseen = {EmptyLanes<Lane>(neither), EmptyLanes<Lane>(only_a),
                                            EmptyLanes<Lane>(only_b), EmptyLanes<Lane>(both)};
    const uint64_t insecure = ~EmptyLanes<Lane>(silent);
    uint64_t suspects = insecure | unseen[1] | unseen[2] | unseen[3];
    suspects &= (uint64_t{1} << std::min(kLanesPerVector, count - base)) - 1;
    for (; suspects != 0; suspects &= suspects - 1) {
      const int lane = std::countr_zero(suspects);
      const Function f = job.circuit->gates[base + lane].function;
      int seen = 0;
      for (int p = 0; p < 4; ++p) seen |= static_cast<int>(~unseen[p] >> lane & 1) << p;
      const int untested = kUntestedFaults[AbsorbInversions(f, kTowardsOddPattern[f][0] != 0,
                                                            kTowardsOddPattern[f][1] != 0)][seen];
      int silent_words = 0;
      for (int chunk = 0; (insecure >> lane & 1) != 0 && chunk < chunks; ++chunk) {
        const auto read = [&](PackedArray array) HWY_ATTR {
          Lane value = 0;
          std::memcpy(
              &value,
              reinterpret_cast<const Lane*>(first + (chunk * kPackedArrays + array) * stride) +
                  lane,
              sizeof(value));
          return uint64_t{value};
        };
        silent_words += static_cast<int>(hwy::PopCount(read(kWrong) & ~read(kAlarm)));
      }
      if (silent_words + untested > 0) {
        job.weaknesses->push_back(
            {static_cast<Signal>(job.circuit->first_gate() + base + lane), silent_words, untested});
      }
    }
  }
}

template <class Lane>
void FlipPackedAs(const PackedJob& job) {
  // Two vectors a pass share the work of decoding each gate, unless one would stay empty.
  const bool one_vector = job.circuit->gate_count() * sizeof(Lane) <= kChunks * sizeof(uint64_t);
  for (int chunk = 0; chunk < job.words->chunks(); ++chunk) {
    if (one_vector) {
      PackedPass<Lane, 1>(job, chunk).Run();
    } else {
      PackedPass<Lane, kChunks >= 8 ? 2 : 4>(job, chunk).Run();
    }
  }
  FindWeakLanes<Lane>(job);
}

inline void FlipPacked(const PackedJob& job) {
  if (job.words->lane_bits() == 16) return FlipPackedAs<uint16_t>(job);
  if (job.words->lane_bits() == 32) return FlipPackedAs<uint32_t>(job);
  return FlipPackedAs<uint64_t>(job);
}

}  // namespace tscgrid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

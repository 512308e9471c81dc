// The kernel behind Probe. Part of kernels.cc, and included once per target.
#if defined(TSCGRID_SIM_PROBE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TSCGRID_SIM_PROBE_INL
#undef TSCGRID_SIM_PROBE_INL
#else
#define TSCGRID_SIM_PROBE_INL
#endif

HWY_BEFORE_NAMESPACE();
namespace tscgrid::HWY_NAMESPACE {

inline std::array<int, Probe::kGates> RunProbe(const ProbeJob& job) {
  constexpr size_t kSlot = Probe::kGates;
  alignas(64) static constexpr auto kFlips = [] {
    std::array<uint64_t, (kSlot + 1) * kSlot> flips{};
    for (size_t lane = 0; lane < kSlot; ++lane) flips[lane * kSlot + lane] = ~uint64_t{0};
    return flips;
  }();
  const Circuit& circuit = *job.circuit;
  const WordSet& words = *job.words;
  uint64_t* const slots = job.scratch;
  const uint8_t* const lanes = job.lanes;
  for (int i = 0; i < circuit.inputs; ++i) {
    for (size_t at = 0; at < kSlot; at += kChunks) {
      hn::Store(hn::Set(kTag, words.input(i)[0]), kTag, slots + (kFirstInput + i) * kSlot + at);
    }
  }
  size_t signal = circuit.first_gate();
  for (const Gate gate : circuit.gates) {
    const VectorGate apply(gate.function);
    const uint64_t* const flips = &kFlips[lanes[signal] * kSlot];
    for (size_t at = 0; at < kSlot; at += kChunks) {
      const Vec value = apply(hn::Load(kTag, slots + gate.a * kSlot + at),
                              hn::Load(kTag, slots + gate.b * kSlot + at));
      hn::Store(hn::Xor(value, hn::Load(kTag, flips + at)), kTag, slots + signal * kSlot + at);
    }
    ++signal;
  }

  // No lane is spent on good values: the specification and the parity say what they would be.
  alignas(64) std::array<uint64_t, kSlot> silent;
  for (size_t at = 0; at < kSlot; at += kChunks) {
    Vec wrong = hn::Zero(kTag);
    for (int j = 0; j < words.outputs(); ++j) {
      const Literal output = circuit.outputs[j];
      const Vec right = hn::Set(kTag, words.ones(j)[0] ^ Spread(output.inverted()));
      const Vec value = hn::Load(kTag, slots + output.signal() * kSlot + at);
      wrong = hn::Or(wrong, hn::And(hn::Xor(value, right), hn::Set(kTag, words.care(j)[0])));
    }
    Vec alarm = hn::Set(kTag, Spread(circuit.parity));
    for (const Signal check : circuit.checks)
      alarm = hn::Xor(alarm, hn::Load(kTag, slots + check * kSlot + at));
    hn::Store(hn::AndNot(alarm, wrong), kTag, &silent[at]);
  }
  std::array<int, kSlot> counts{};
  for (size_t lane = 0; lane < kSlot; ++lane)
    counts[lane] = static_cast<int>(hwy::PopCount(silent[lane] & words.lane_mask()));
  return counts;
}

}  // namespace tscgrid::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

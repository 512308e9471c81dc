#include "common/sim/cones.h"

#include <algorithm>

namespace tscgrid {

void Cones::Load(const Circuit& circuit) {
  const int signals = circuit.signal_count();
  steps_.assign(signals, {});
  readers_.assign(signals, {});
  flipped_.assign(signals, 0);
  cone_.resize(signals);
  for (int s = circuit.first_gate(); s < signals; ++s) {
    const Gate gate = circuit.GateOf(s);
    steps_[s].gate = gate;
    steps_[s].signal = s;
    readers_[gate.a].last = readers_[gate.b].last = s;
  }
  for (int s = signals - 1; s >= circuit.first_gate(); --s) {
    const Gate gate = circuit.GateOf(s);
    readers_[gate.a].first = readers_[gate.b].first = s;
  }
  for (const Signal check : circuit.checks) steps_[check].is_check = !steps_[check].is_check;
  const int chunks = words_->chunks();
  for (int j = 0; j < words_->outputs(); ++j) {
    uint16_t& row = steps_[circuit.outputs[j].signal()].watched;
    const uint64_t* const earlier = watched_[row];
    const uint64_t* const care = words_->care(j);
    row = j + 1;
    uint64_t* const merged = watched_[row];
    for (int i = 0; i < chunks; ++i) merged[i] = earlier[i] | care[i];
  }
}

void Cones::Trace(Signal gate, bool stop_at_dominator, WideJob& job) {
  ConeStep* const cone = cone_.data();
  uint8_t* const flipped = flipped_.data();
  const ConeStep* const steps = steps_.data();
  const Readers* const readers = readers_.data();

  int size = 0;
  cone[size++] = steps[gate];
  flipped[gate] = 1;
  // Nothing in the cone so far is read past `reach`, so a step there dominates the rest.
  int reach = readers[gate].last;
  job.ends_at_dominator = stop_at_dominator && reach > 0;
  const int past = stop_at_dominator ? 0 : 1;
  const auto visit = [&](int s) {
    const uint8_t a = flipped[steps[s].gate.a];
    const uint8_t b = flipped[steps[s].gate.b];
    cone[size] = steps[s];
    cone[size].a_flipped = a != 0;
    cone[size].b_flipped = b != 0;
    size += a | b;
    return flipped[s] = a | b;
  };
  if (reach > 0) {
    for (int s = readers[gate].first; s < reach + past; ++s) {
      reach = std::max(reach, readers[s].last * visit(s));
    }
    if (stop_at_dominator) visit(reach);
  }
  for (int i = 0; i < size; ++i) flipped[cone[i].signal] = 0;
  job.watched = watched_[0];
  job.cone = cone;
  job.cone_size = size;
}

}  // namespace tscgrid

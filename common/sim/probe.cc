#include "common/sim/probe.h"

#include "common/sim/kernels.h"

namespace tscgrid {

Probe::Probe(const WordSet& words, const VectorTarget& target)
    : words_(words), kernels_(target.kernels) {}

std::array<int, Probe::kGates> Probe::SilentWords(const Circuit& circuit,
                                                  std::span<const Signal> gates) {
  scratch_.Reserve(circuit.signal_count());
  lanes_.assign(circuit.signal_count(), kGates);
  for (size_t lane = 0; lane < gates.size(); ++lane) lanes_[gates[lane]] = lane;
  return kernels_->probe({&circuit, &words_, lanes_.data(), scratch_[0]});
}

}  // namespace tscgrid

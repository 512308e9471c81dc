#include "common/search/rewiring/confirmation.h"

#include <utility>

namespace tscgrid {

Confirmation::Confirmation(const Network& network, const Window& window, const RowKernels& kernels,
                           Random& random)
    : window_(window), pool_(network, window, window.words, kernels) {
  if (window.spare_words > 0) miter_.emplace(network, window.conditions, pool_, random);
}

Miter::Result Confirmation::Check(int conflicts, int stages) {
  pool_.Update();
  refuting_word_ = pool_.FindViolation();
  if (refuting_word_) return Miter::Result::kFails;
  const Miter::Result result = miter_ ? miter_->Check(conflicts, stages) : Miter::Result::kHolds;
  solver_refuted_ = result == Miter::Result::kFails;
  return result;
}

std::optional<int> Confirmation::Undo() {
  pool_.Undo();
  if (!std::exchange(solver_refuted_, false)) return std::exchange(refuting_word_, std::nullopt);
  const int place = learnt_++ % window_.spare_words;
  const int word = pool_.words() - 1 - place;
  pool_.SetWord(word, miter_->counterexample(), window_.whole);
  if (window_.whole) {
    if (place == std::ssize(counterexamples_)) counterexamples_.emplace_back();
    counterexamples_[place].clear();
    for (const uint8_t value : miter_->counterexample())
      counterexamples_[place] += value != 0 ? '1' : '0';
  }
  return word;
}

bool BeginSimplifying(Network& network, const WeakGates::Finding& finding) {
  const SlotGate gate = network[finding.gate];
  if (!gate.live || !network.IsFree(finding.gate)) return false;
  for (const Function simpler : {0b0000, 0b1111, 0b1010, 0b0101, 0b1100, 0b0011}) {
    if (((simpler ^ gate.function) & finding.test_patterns) != 0) continue;
    network.Redefine(finding.gate, simpler, Literal(gate.a), Literal(gate.b));
    return true;
  }
  return false;
}

}  // namespace tscgrid

#include "common/search/memetic/annealer.h"

#include "common/circuit/depth.h"
#include "common/search/checker/rails.h"
#include "common/search/options/tuning.h"

namespace tscgrid {

void Annealer::Start(const Individual& start, const AnnealingSchedule& schedule, int64_t moves) {
  walk_.Start(start.circuit, true);
  result_.individual.schedule = start.schedule;
  result_.individual.line = start.line;
  result_.gates.reset();
  schedule_ = schedule;
  moves_ = moves;
  done_ = 0;
  NoteCircuit();
}

bool Annealer::Step() {
  if (done_ >= (result_.gates ? moves_ : moves_ + moves_ / tuning::kOvertimeDivisor)) return false;
  if (done_ % tuning::kMovesPerUpdate == 0) {
    parameters_ = schedule_.At(static_cast<double>(done_) / static_cast<double>(moves_));
  }
  const bool moved = walk_.Step(parameters_);
  if (++done_ == moves_ || moved) NoteCircuit();
  return true;
}

void Annealer::NoteCircuit() {
  if (!walk_.sound()) return;
  const bool late = tuning::kResultDelayDivisor * done_ >= moves_;
  const Circuit& circuit = walk_.circuit();
  const auto wanted = [&](int gates) {
    return Beats(gates, GatesOf(best_.score)) || (late && !Beats(result_.gates, gates));
  };
  const auto may_be_best = [&](int gates) {
    return !Beats(GatesOf(best_.score), gates) && Beats(Score{gates, Depth(circuit)}, best_.score);
  };
  if (!wanted(circuit.Size()) && !may_be_best(circuit.Size())) return;
  const std::optional<int> gates = SizeWithRails(circuit, walk_.simulator());
  if (!gates) return;
  const bool is_result = wanted(*gates);
  if (may_be_best(*gates) || (is_result && walk_.max_depth())) {
    // The real tree of XORs can be deeper than the ideal one.
    const Score score{*gates, Depth(BuildRails(circuit, walk_.simulator()).value())};
    if (score.depth > walk_.max_depth().value_or(INT32_MAX)) return;
    if (Beats(score, best_.score))
      best_ = {{circuit, result_.individual.schedule, result_.individual.line}, score};
  }
  if (!is_result) return;
  result_.individual.circuit = circuit;
  result_.gates = gates;
}

}  // namespace tscgrid

#include "common/search/memetic/annealer.h"

#include "common/circuit/depth.h"
#include "common/search/checker/rails.h"
#include "common/search/options/tuning.h"

namespace tscgrid {

void Annealer::Start(const Individual& start, const AnnealingSchedule& schedule, int64_t moves) {
  walk_.Start(start.circuit, true);
  result_.individual.schedule = start.schedule;
  result_.individual.line = start.line;
  result_.cost.reset();
  schedule_ = schedule;
  moves_ = moves;
  done_ = 0;
  NoteCircuit();
}

bool Annealer::Step() {
  if (done_ >= (result_.cost ? moves_ : moves_ + moves_ / tuning::kOvertimeDivisor)) return false;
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
  const auto wanted = [&](Cost cost) {
    return Beats(cost, CostOf(best_.score)) || (late && !Beats(result_.cost, cost));
  };
  const auto may_be_best = [&](Cost cost) {
    return !Beats(CostOf(best_.score), cost) && Beats(Score{cost, Depth(circuit)}, best_.score);
  };
  if (!wanted(walk_.cost()) && !may_be_best(walk_.cost())) return;
  const std::optional<Cost> cost = CostWithRails(circuit, walk_.simulator(), walk_.model());
  if (!cost) return;
  const bool is_result = wanted(*cost);
  if (may_be_best(*cost) || (is_result && walk_.max_depth())) {
    // The real tree of XORs can be deeper than the ideal one.
    const Score score{*cost, Depth(BuildRails(circuit, walk_.simulator()).value())};
    if (score.depth > walk_.max_depth().value_or(INT32_MAX)) return;
    if (Beats(score, best_.score))
      best_ = {{circuit, result_.individual.schedule, result_.individual.line}, score};
  }
  if (!is_result) return;
  result_.individual.circuit = circuit;
  result_.cost = cost;
}

}  // namespace tscgrid

#include "common/search/walk/walk.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/circuit/depth.h"
#include "common/circuit/limits.h"
#include "common/search/moves/moves.h"

namespace tscgrid {

namespace {

// Leaves room for the inverters that true polarity may add.
constexpr int kMaxCheckedSize = kMaxGates - kMaxOutputs - 16;

}  // namespace

Walk::Walk(const WordSet& words, const CostModel& model, Random& random, const VectorTarget& target)
    : words_(words),
      model_(model),
      random_(random),
      context_(words, target, random),
      filter_(words, target),
      states_{State{{}, Simulator(words, target)}, State{{}, Simulator(words, target)}} {}

double Walk::ExcessOf(const Circuit& circuit) const {
  return max_depth_ ? ExcessDepth(circuit, *max_depth_) : 0;
}

void Walk::Assess(State& state, double excess) const {
  const Circuit& circuit = state.circuit;
  state.cost = model_.Of(circuit);
  state.cost_in_gates = model_.InGates(state.cost);
  state.simulator.Load(circuit);
  state.unsoundness =
      excess + (checking_ ? Unsoundness(state.simulator.FindWeaknesses(), words_) : 0);
}

void Walk::Accept() {
  std::swap(current_, trial_);
  context_.Place(current_->circuit, current_->simulator);
  gates_unchanged_ = 0;
}

void Walk::Start(const Circuit& circuit, bool checking) {
  checking_ = checking;
  trial_->circuit = circuit;
  Assess(*trial_, ExcessOf(circuit));
  Accept();
}

bool Walk::Step(AnnealingParameters parameters) {
  ++statistics_.tried;
  const std::span<const Weakness> weaknesses =
      checking_ ? current_->simulator.FindWeaknesses() : std::span<const Weakness>();
  if (!ProposeMove(context_, checking_, weaknesses)) return false;
  ++statistics_.proposed;

  // The threshold is drawn first, so that a circuit that fails on cost alone is never built.
  const double limit = current_->cost_in_gates + parameters.penalty_weight * current_->unsoundness -
                       parameters.temperature * std::log(static_cast<float>(random_.Unit()));
  const int size = context_.editor().Measure();
  const int room = checking_ ? kMaxCheckedSize : kMaxSeedGates;
  const double estimate = current_->cost_in_gates + (size - circuit().total_gates());
  if (estimate > limit || size > std::max(room, circuit().total_gates())) return false;
  context_.editor().Finish(trial_->circuit);
  if (trial_->circuit == circuit()) return false;
  const double excess = ExcessOf(trial_->circuit);
  if (estimate + parameters.penalty_weight * excess > limit) return false;
  if (checking_ && filter_.Pays(circuit()) &&
      estimate + parameters.penalty_weight *
                     (excess + filter_.Estimate(trial_->circuit, context_.editor(), weaknesses)) >
          limit) {
    return false;
  }

  ++statistics_.simulated;
  Assess(*trial_, excess);
  if (trial_->cost_in_gates + parameters.penalty_weight * trial_->unsoundness > limit) return false;
  ++statistics_.accepted;
  Accept();
  return true;
}

bool Walk::RemoveRedundancy() {
  const int free_gates = circuit().gate_count() - circuit().locked;
  if (gates_unchanged_++ >= free_gates) return false;
  ++statistics_.tried;
  next_gate_ = (next_gate_ > 0 ? std::min(next_gate_, free_gates) : free_gates) - 1;
  const Signal gate = circuit().first_free_gate() + next_gate_;
  if (!Resubstitute(context_, gate, 0, 0)) return true;
  context_.editor().Measure();
  context_.editor().Finish(trial_->circuit);
  // A gate that gives way to an inverter saves nothing, but is no longer redundant.
  const auto pins = [](const Circuit& circuit) {
    int count = 0;
    for (const Gate& g : circuit.gates) count += g.has_two_inputs() ? 2 : 1;
    return count;
  };
  const double excess = ExcessOf(trial_->circuit);
  if (pins(trial_->circuit) < pins(circuit()) && excess <= unsoundness()) {
    Assess(*trial_, excess);
    Accept();
  }
  return true;
}

}  // namespace tscgrid

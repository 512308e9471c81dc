#include "common/search/blocks/block_walk.h"

#include <utility>

#include "common/cost/gate_count.h"
#include "common/search/checker/twins.h"

namespace tscgrid {
namespace {

Circuit TwinSoundly(const Circuit& plain, const WordSet& patterns) {
  Circuit by_gate = TwinEachGate(plain);
  Circuit by_region = TwinEachRegion(plain);
  Simulator simulator(patterns);
  simulator.Load(by_region);
  return by_region.total_gates() < by_gate.total_gates() && simulator.FindWeaknesses().empty()
             ? by_region
             : by_gate;
}

}  // namespace

std::shared_ptr<const Block> TwinBlock(const Terrain& terrain, const Region& region) {
  auto block = Block::Make(
      region, TwinSoundly(terrain.fabric().Extract(region), terrain.PatternsFor(region)));
  return block != nullptr && block->IsSound(terrain) ? block : nullptr;
}

BlockWalk::BlockWalk(const Terrain& terrain, Region region,
                     const std::shared_ptr<const Block>& start, SharedChecks shared, int64_t moves,
                     Random& random)
    : region_(std::move(region)),
      patterns_(terrain.PatternsFor(region_)),
      shared_(shared),
      moves_(moves),
      schedule_(AnnealingSchedule::Default().Varied(random)),
      walk_(patterns_, *GateCountModel(), random) {
  if (start != nullptr) {
    StartAnnealing(Tidy(start->circuit), 0);
    return;
  }
  const Circuit plain = terrain.fabric().Extract(region_);
  shrinking_ = true;
  shrinker_.Start(plain, plain.locked > 0 || random.Chance(0.3) ? 0 : moves / 5);
}

void BlockWalk::StartAnnealing(const Circuit& circuit, int64_t settling) {
  shrinking_ = false;
  done_ = -settling;
  parameters_ = AnnealingSchedule::Quench().At(0);
  walk_.Share(shared_);
  walk_.Start(circuit, true);
  NoteCircuit();
}

bool BlockWalk::Step() {
  constexpr int kMovesPerUpdate = 64;
  if (shrinking_) {
    if (shrinker_.Step()) return true;
    const Circuit start = TwinSoundly(shrinker_.result(), patterns_);
    StartAnnealing(start, AnnealingSchedule::Quench().MovesFor(start));
    return true;
  }
  if (done_ >= 0 && done_ % kMovesPerUpdate == 0)
    parameters_ = schedule_.At(static_cast<double>(done_) / static_cast<double>(moves_));
  if (walk_.Step(parameters_)) NoteCircuit();
  return ++done_ < moves_;
}

void BlockWalk::NoteCircuit() {
  if (!walk_.sound() || Beats(result_cost_, walk_.cost())) return;
  if (auto block = Block::Make(region_, walk_.circuit())) {
    result_ = std::move(block);
    result_cost_ = walk_.cost();
  }
}

}  // namespace tscgrid

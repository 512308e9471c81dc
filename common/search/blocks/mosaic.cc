#include "common/search/blocks/mosaic.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "common/search/checker/rails.h"

namespace tscgrid {

std::shared_ptr<const Block> Block::Make(Region region, const Circuit& circuit) {
  Block block{std::move(region), TruePolarity(circuit), circuit.gate_count()};
  const std::vector<Literal>& outputs = block.circuit.outputs;
  for (const Literal output : outputs) {
    if (output.inverted() || output.signal() < circuit.first_gate() ||
        absl::c_count(outputs, output) > 1)
      return nullptr;
  }
  for (const Signal check : circuit.checks) {
    const auto output = absl::c_find(outputs, Literal(check));
    if (check == kZero || absl::c_count(circuit.checks, check) > 1) return nullptr;
    if (check < circuit.first_gate()) {
      block.edge_checks.push_back(block.region.inputs[check - kFirstInput]);
    } else if (output != outputs.end()) {
      block.edge_checks.push_back(block.region.outputs[output - outputs.begin()]);
    } else {
      ++block.own_cost;
    }
  }
  return circuit.total_gates() <= kMostSize ? std::make_shared<Block>(std::move(block)) : nullptr;
}

bool Block::IsSound(const Terrain& terrain) const {
  const WordSet patterns = terrain.PatternsFor(region);
  Simulator simulator(patterns);
  simulator.Load(circuit);
  return simulator.ComputesFunction() && !simulator.HasFalseAlarm() &&
         simulator.FindWeaknesses().empty();
}

Mosaic::Mosaic(const Terrain& terrain, const Blocks& blocks)
    : terrain_(&terrain), owners_(terrain.seed().signal_count()), checked_(owners_.size()) {
  Put(blocks);
}

Blocks Mosaic::Overlapping(const Blocks& blocks) const {
  Blocks found;
  absl::flat_hash_set<const Block*> seen = {nullptr};
  for (const auto& block : blocks) {
    for (const Signal gate : block->region.gates) {
      if (seen.insert(owners_[gate].get()).second) found.push_back(owners_[gate]);
    }
  }
  return found;
}

std::optional<int> Mosaic::Price(const Blocks& blocks) const {
  int price = 0;
  int gates = 0;
  std::map<Signal, bool> toggled;
  for (const auto& [side, sign] : {std::pair(blocks, 1), std::pair(Overlapping(blocks), -1)}) {
    for (const auto& block : side) {
      price += sign * block->own_cost;
      gates += sign * static_cast<int>(block->region.gates.size());
      for (const Signal edge : block->edge_checks) toggled[edge] ^= true;
    }
  }
  for (const auto& [edge, changes] : toggled) price += !changes ? 0 : checked_[edge] ? -1 : 1;
  return gates == 0 ? std::optional(price) : std::nullopt;
}

void Mosaic::Put(const Blocks& blocks) {
  for (const auto& [side, sign] : {std::pair(Overlapping(blocks), -1), std::pair(blocks, 1)}) {
    for (const auto& block : side) {
      cost_ += sign * block->own_cost;
      for (const Signal edge : block->edge_checks) {
        checked_[edge].flip();
        cost_ += checked_[edge] ? 1 : -1;
      }
      for (const Signal gate : block->region.gates) owners_[gate] = block;
    }
  }
}

bool Mosaic::Replace(const Blocks& blocks) {
  const Blocks old = Overlapping(blocks);
  Put(blocks);
  if ((old.size() == 1 && blocks.size() == 1) || Sorted()) return true;
  Put(old);
  return false;
}

std::optional<Blocks> Mosaic::Sorted() const {
  enum class Mark : uint8_t { kNew, kOnPath, kDone };
  std::vector<Mark> marks(owners_.size());  // By a block's first gate.
  const auto first_of = [&](Signal gate) { return owners_[gate]->region.gates[0]; };
  const int first_gate = terrain_->seed().first_gate();
  Blocks sorted;
  std::vector<std::pair<Signal, size_t>> path;  // A block, and its next input.
  for (size_t root = first_gate; root < owners_.size(); ++root) {
    if (marks[first_of(root)] == Mark::kNew) path.emplace_back(first_of(root), 0);
    while (!path.empty()) {
      const Signal block = path.back().first;
      const std::vector<Signal>& inputs = owners_[block]->region.inputs;
      marks[block] = path.back().second == inputs.size() ? Mark::kDone : Mark::kOnPath;
      if (marks[block] == Mark::kDone) {
        sorted.push_back(owners_[block]);
        path.pop_back();
      } else if (const Signal input = inputs[path.back().second++]; input >= first_gate) {
        if (marks[first_of(input)] == Mark::kOnPath) return std::nullopt;
        if (marks[first_of(input)] == Mark::kNew) path.emplace_back(first_of(input), 0);
      }
    }
  }
  return sorted;
}

}  // namespace tscgrid

#include "common/search/blocks/block_genotype.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "common/base/status.h"
#include "common/search/checker/rails.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/encoding/encodings.h"

namespace tscgrid {
namespace {

constexpr size_t kMostRegionInputs = 10;
constexpr size_t kMostRegionGates = 48;
constexpr int kMostBlockGates = 240;
constexpr int kMostAssembledGates = 31'700;

class Assembler {
 public:
  explicit Assembler(const Circuit& seed)
      : seed_(seed),
        whole_{.inputs = seed.inputs,
               .locked = seed.locked,
               .gates = {seed.gates.begin(), seed.gates.begin() + seed.locked}},
        readers_(seed.signal_count()),
        moved_(seed.signal_count(), kNotPlaced) {
    for (const Gate& gate : seed.gates) {
      ++readers_[gate.a];
      ++readers_[gate.b];
    }
    for (const Literal output : seed.outputs) ++readers_[output.signal()];
    std::iota(moved_.begin(), moved_.begin() + seed.first_gate(), 0);
  }

  // Returns how many of the seed's gates the block stands for.
  absl::StatusOr<size_t> ReadBlock(BitReader& reader) {
    std::vector<Signal> gates(reader.Read(8));
    if (gates.empty() || gates.size() > kMostRegionGates)
      return BadInput("a block has ", gates.size(), " of the seed's gates");
    for (Signal& gate : gates) {
      gate = static_cast<Signal>(reader.Read(16));
      if (gate >= seed_.signal_count() || std::exchange(moved_[gate], kZero) != kNotPlaced)
        return BadInput("the blocks do not cover each gate once");
    }
    std::ranges::sort(gates);
    std::multiset<Signal> read;
    for (const Signal gate : gates) read.insert({seed_.GateOf(gate).a, seed_.GateOf(gate).b});
    std::vector<Signal> places = {kZero};
    for (const Signal input : std::set(read.begin(), read.end())) {
      if (!std::ranges::binary_search(gates, input)) places.push_back(moved_[input]);
    }
    if (places.size() > kMostRegionInputs + 1 || std::ranges::count(places, kNotPlaced) > 0)
      return BadInput("a block has too many inputs, or reads a later block");
    std::vector<Signal> outputs = gates;
    std::erase_if(outputs, [&](Signal gate) {
      return readers_[gate] > 0 && readers_[gate] == read.count(gate);
    });

    ASSIGN_OR_RETURN(
        Circuit block,
        ReadCircuit({static_cast<int>(places.size()) - 1, static_cast<int>(outputs.size()),
                     seed_.locked > 0 ? static_cast<int>(gates.size()) : 0},
                    reader));
    block = TruePolarity(std::move(block));
    if (block.total_gates() > kMostBlockGates || whole_.gate_count() > kMostAssembledGates)
      return BadInput("a block is too large");
    for (int i = 0; i < block.gate_count(); ++i) {
      const Gate& gate = block.gates[i];
      places.push_back(i < block.locked
                           ? gates[i]
                           : whole_.Add({places[gate.a], places[gate.b], gate.function}).signal());
    }
    for (size_t j = 0; j < outputs.size(); ++j)
      moved_[outputs[j]] = places[block.outputs[j].signal()];
    // A signal that two blocks check cancels.
    for (const Signal check : block.checks) {
      if (checks_.erase(places[check]) == 0) checks_.insert(places[check]);
    }
    whole_.parity ^= block.parity;
    return gates.size();
  }

  Circuit Finish() && {
    for (const Literal output : seed_.outputs)
      whole_.outputs.emplace_back(moved_[output.signal()], output.inverted());
    whole_.checks.assign(checks_.begin(), checks_.end());
    return std::move(whole_);
  }

 private:
  static constexpr Signal kNotPlaced = -1;

  const Circuit& seed_;
  Circuit whole_;
  std::vector<size_t> readers_;  // By signal of the seed: its pins and outputs.
  std::vector<Signal> moved_;    // By signal of the seed: its place in the whole.
  std::set<Signal> checks_;
};

}  // namespace

absl::StatusOr<Circuit> DecodeBlocks(const Genotype& genotype, const Circuit& seed) {
  BitReader reader(genotype);
  if (reader.Read(8) != kBlocksEncoding || !seed.roles.empty())
    return BadInput("this is not a genotype of blocks");
  Assembler assembler(seed);
  for (size_t left = seed.gates.size(); left > 0;) {
    ASSIGN_OR_RETURN(const size_t gates, assembler.ReadBlock(reader));
    left -= gates;
  }
  if (!reader.AtEnd()) return BadInput("the genotype has the wrong length");
  return std::move(assembler).Finish();
}

absl::StatusOr<Circuit> FinishBlocks(const Circuit& whole, const std::vector<InputWord>& sample) {
  const WordSet words(sample);
  Simulator simulator(words);
  simulator.Load(whole);
  std::optional<Circuit> built = BuildRails(whole, simulator);
  if (!built) return BadInput("the applied words cannot test the checker's XORs");
  return *std::move(built);
}

}  // namespace tscgrid

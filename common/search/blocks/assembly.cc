#include "common/search/blocks/assembly.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/search/checker/rails.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/encoding/encodings.h"

namespace tscgrid {
namespace {

// `placed` says which signals of the seed earlier blocks have.
absl::StatusOr<std::shared_ptr<const Block>> ReadBlock(const Terrain& terrain,
                                                       std::vector<bool>& placed,
                                                       BitReader& reader) {
  std::vector<Signal> gates(reader.Read(8));
  if (gates.empty() || gates.size() > Region::kMostGates)
    return BadInput("a block has ", gates.size(), " of the seed's gates");
  for (Signal& gate : gates) {
    gate = reader.Read(16);
    if (gate >= std::ssize(placed) || placed[gate])
      return BadInput("the blocks do not cover each gate once");
    placed[gate] = true;
  }
  Region region = terrain.fabric().RegionOf(std::move(gates));
  if (region.inputs.size() > Region::kMostInputs ||
      !std::all_of(region.inputs.begin(), region.inputs.end(),
                   [&](Signal input) { return placed[input]; })) {
    return BadInput("a block has too many inputs, or reads a later block");
  }
  const bool locked = terrain.seed().locked > 0;
  const CircuitShape shape{static_cast<int>(region.inputs.size()),
                           static_cast<int>(region.outputs.size()),
                           locked ? static_cast<int>(region.gates.size()) : 0};
  ASSIGN_OR_RETURN(const Circuit circuit, ReadCircuit(shape, reader));
  if (locked) {
    const Circuit given = terrain.fabric().Extract(region);
    if (circuit.outputs != given.outputs ||
        !std::equal(given.gates.begin(), given.gates.end(), circuit.gates.begin())) {
      return BadInput("the genotype changes the locked circuit");
    }
  }
  std::shared_ptr<const Block> block =
      circuit.total_gates() <= Block::kMostSize ? Block::Make(std::move(region), circuit) : nullptr;
  if (block == nullptr)
    return BadInput("a block is too large, or has outputs or checks that it may not");
  return block;
}

}  // namespace

absl::StatusOr<Circuit> Assemble(const Terrain& terrain, const Blocks& blocks) {
  const Circuit& seed = terrain.seed();
  Circuit whole{.inputs = seed.inputs,
                .locked = seed.locked,
                .gates = {seed.gates.begin(), seed.gates.begin() + seed.locked}};
  std::vector<Signal> moved(seed.signal_count());
  std::iota(moved.begin(), moved.end(), 0);
  std::vector<bool> checked(kFirstInput + kMaxInputs + kMaxGates);
  for (const auto& block : blocks) {
    if (whole.gate_count() + Block::kMostSize > kMaxGates) break;
    const Circuit& local = block->circuit;
    std::vector<Signal> places = {kZero};
    for (const Signal input : block->region.inputs) places.push_back(moved[input]);
    for (int i = 0; i < local.gate_count(); ++i) {
      const Gate& gate = local.gates[i];
      places.push_back(i < local.locked
                           ? block->region.gates[i]
                           : whole.Add({places[gate.a], places[gate.b], gate.function}).signal());
      whole.order.push_back(places.back());
    }
    for (size_t j = 0; j < local.outputs.size(); ++j)
      moved[block->region.outputs[j]] = places[local.outputs[j].signal()];
    for (const Signal check : local.checks) checked[places[check]].flip();
    whole.parity ^= local.parity;
  }
  for (const Literal output : seed.outputs)
    whole.outputs.emplace_back(moved[output.signal()], output.inverted());
  for (int s = 0; s < whole.signal_count(); ++s) {
    if (checked[s]) whole.checks.push_back(s);
  }
  if (whole.total_gates() + Block::kMostSize > kMaxGates)
    return BadInput("with its checker the circuit is over the limit of ", kMaxGates, " gates");
  Simulator simulator(terrain.sample());
  simulator.Load(whole);
  std::optional<Circuit> built = BuildRails(whole, simulator);
  if (!built) return BadInput("the applied words cannot test the checker's XORs");
  return *std::move(built);
}

Genotype EncodeBlocks(const Blocks& blocks) {
  BitWriter writer;
  writer.Write(kBlocksEncoding, 8);
  for (const auto& block : blocks) {
    writer.Write(block->region.gates.size(), 8);
    for (const Signal gate : block->region.gates) writer.Write(gate, 16);
    WriteCircuit(block->circuit, writer);
  }
  return std::move(writer).Finish();
}

absl::StatusOr<Blocks> DecodeBlocks(const Terrain& terrain, const Genotype& genotype) {
  BitReader reader(genotype);
  if (reader.Read(8) != kBlocksEncoding) return BadInput("this is not a genotype of blocks");
  std::vector<bool> placed(terrain.seed().signal_count());
  std::fill_n(placed.begin(), terrain.seed().first_gate(), true);
  Blocks blocks;
  for (size_t left = terrain.seed().gates.size(); left > 0;
       left -= blocks.back()->region.gates.size()) {
    ASSIGN_OR_RETURN(blocks.emplace_back(), ReadBlock(terrain, placed, reader));
  }
  if (!reader.AtEnd()) return BadInput("the genotype has the wrong length");
  return blocks;
}

}  // namespace tscgrid

#include "common/search/paper/layout.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "common/base/status.h"
#include "common/search/checker/rails.h"
#include "common/search/encoding/bit_stream.h"
#include "common/search/encoding/encodings.h"

namespace tscgrid {
namespace {

constexpr int kMaxAddressBits = 14;

int WidthFor(const Circuit& seed, std::optional<int> address_bits) {
  const int duplication = 2 * seed.total_gates() + 6 * (static_cast<int>(seed.outputs.size()) - 1);
  // Even a seed of wires needs genes, for its constants and its rails.
  const unsigned addresses = std::max(duplication, seed.total_gates() + 3) + seed.inputs;
  return address_bits.value_or(std::bit_width(addresses - 1));
}

}  // namespace

int Layout::RoomFor(const Circuit& seed, std::optional<int> address_bits) {
  return (1 << WidthFor(seed, address_bits)) - seed.inputs;
}

absl::StatusOr<Layout> Layout::For(const Circuit& seed, std::optional<int> address_bits,
                                   bool locked) {
  const int width = WidthFor(seed, address_bits);
  if (width > kMaxAddressBits) {
    return BadInput("the paper strategy would need ", width, " address bits, and its limit is ",
                    kMaxAddressBits);
  }
  Layout layout(TruePolarity(seed), width, locked);
  const int needed = layout.FieldsToGenes(layout.seed_genes_.size());
  if (needed >= layout.genes()) {
    return BadInput("--address-bits ", width, " leaves no room beyond the ", seed.inputs,
                    " inputs and the ", needed, " gates of the seed");
  }
  return layout;
}

Layout::Layout(Circuit seed, int address_bits, bool locked)
    : seed_(std::move(seed)),
      address_bits_(address_bits),
      locked_(locked),
      seed_genes_(Place(seed_)) {}

Genes Layout::Place(const Circuit& circuit) const {
  // Locked constants must have the same genes in every circuit, so they come before free gates.
  const int leading = locked_ ? circuit.locked : circuit.gate_count();
  Genes placed(FieldOf(0) + kFieldsPerGene * leading);
  std::vector<uint16_t> addresses(circuit.signal_count());
  for (int i = 0; i < inputs(); ++i) addresses[kFirstInput + i] = genes() + i;
  for (int i = 0; i < leading; ++i) addresses[circuit.first_gate() + i] = i;
  std::vector<Literal> ports = circuit.outputs;
  for (const Signal rail : circuit.checks) {
    ports.emplace_back(rail, !circuit.parity && rail == kZero);
  }
  const auto add_gene = [&](Function function) -> uint16_t {
    placed.insert(placed.end(), {function, 0, 0});
    return FieldsToGenes(placed.size()) - 1;
  };
  std::array<std::optional<uint16_t>, 2> constants;
  for (const Literal port : ports) {
    std::optional<uint16_t>& gene = constants[port.inverted() ? 1 : 0];
    if (port.signal() == kZero && !gene) gene = add_gene(port.inverted() ? Complement(0) : 0);
  }
  for (int s = circuit.first_gate(); s < circuit.signal_count(); ++s) {
    if (s >= circuit.first_gate() + leading) addresses[s] = add_gene(0);
    const Gate& gate = circuit.GateOf(s);
    const int field = FieldOf(addresses[s]);
    placed[field] = gate.function;
    placed[field + 1] = addresses[gate.a];
    placed[field + 2] = addresses[gate.b];
  }
  for (size_t j = 0; j < ports.size(); ++j) {
    placed[j] = ports[j].signal() == kZero ? *constants[ports[j].inverted() ? 1 : 0]
                                           : addresses[ports[j].signal()];
  }
  return placed;
}

Layout::Bit Layout::BitAt(int position) const {
  if (position < HeaderBits()) return {position / address_bits_, position % address_bits_};
  const int field = FieldOf((position - HeaderBits()) / GeneBits());
  const int place = (position - HeaderBits()) % GeneBits();
  if (place < kFunctionBits) return {field, place};
  return {field + 1 + (place - kFunctionBits) / address_bits_,
          (place - kFunctionBits) % address_bits_};
}

Genes Layout::Seeded(Random& random) const {
  Genes genes = seed_genes_;
  genes[outputs()] = random.Below(addresses());
  genes[outputs() + 1] = random.Below(addresses());
  for (int field = static_cast<int>(genes.size()); field < fields(); ++field) {
    genes.push_back(random.Below(1 << WidthOf(field)));
  }
  return genes;
}

Genotype Layout::Encode(const Genes& genes) const {
  BitWriter writer;
  writer.Write(kPaperEncoding, 8);
  writer.Write(address_bits_, 8);
  for (int field = 0; field < fields(); ++field) writer.Write(genes[field], WidthOf(field));
  return std::move(writer).Finish();
}

absl::StatusOr<Genes> Layout::Decode(const Genotype& genotype) const {
  BitReader reader(genotype);
  if (reader.Read(8) != kPaperEncoding || static_cast<int>(reader.Read(8)) != address_bits_) {
    return BadInput("this is not a paper genotype with ", address_bits_, " address bits");
  }
  Genes genes;
  for (int field = 0; field < fields(); ++field) genes.push_back(reader.Read(WidthOf(field)));
  if (!reader.AtEnd()) return BadInput("the genotype has the wrong length");
  for (int field = 0; field < fields(); ++field) {
    if (IsLocked(field) && genes[field] != seed_genes_[field]) {
      return BadInput("the genotype changes the locked circuit");
    }
  }
  return genes;
}

}  // namespace tscgrid

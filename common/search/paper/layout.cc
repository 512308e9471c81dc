#include "common/search/paper/layout.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "common/base/status.h"
#include "common/search/bit_stream.h"
#include "common/search/rails.h"

namespace tscgrid {
namespace {

constexpr uint32_t kEncoding = 'P';
constexpr int kMaxAddressBits = 14;

int WidthFor(const Circuit& seed, std::optional<int> address_bits) {
  const int duplication = 2 * seed.Size() + 6 * (static_cast<int>(seed.outputs.size()) - 1);
  // Even a seed of wires needs genes, for its constants and its rails.
  const unsigned addresses = std::max(duplication, seed.Size() + 3) + seed.inputs;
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
      seed_genes_(FieldOf(0)) {
  const auto address_of = [&](Signal signal) -> uint16_t {
    return signal < seed_.first_gate() ? genes() + signal - kFirstInput
                                       : signal - seed_.first_gate();
  };
  for (const Gate& gate : seed_.gates) {
    seed_genes_.insert(seed_genes_.end(), {gate.function, address_of(gate.a), address_of(gate.b)});
  }
  std::array<std::optional<uint16_t>, 2> constants;
  for (int j = 0; j < outputs(); ++j) {
    const Literal output = seed_.outputs[j];
    if (output.signal() != kZero) {
      seed_genes_[j] = address_of(output.signal());
      continue;
    }
    std::optional<uint16_t>& gene = constants[output.inverted() ? 1 : 0];
    if (!gene) {
      gene = FieldsToGenes(seed_genes_.size());
      seed_genes_.insert(seed_genes_.end(),
                         {output.inverted() ? Complement(0) : Function{0}, 0, 0});
    }
    seed_genes_[j] = *gene;
  }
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
  writer.Write(kEncoding, 8);
  writer.Write(address_bits_, 8);
  for (int field = 0; field < fields(); ++field) writer.Write(genes[field], WidthOf(field));
  return std::move(writer).Finish();
}

absl::StatusOr<Genes> Layout::Decode(const Genotype& genotype) const {
  BitReader reader(genotype);
  if (reader.Read(8) != kEncoding || static_cast<int>(reader.Read(8)) != address_bits_) {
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

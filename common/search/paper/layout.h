// The paper's binary genotype: q + 2 addresses for the outputs and rails, then 2^b - r genes of a
// 4-bit truth table and two addresses. The r largest addresses are the inputs.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "common/base/random.h"
#include "common/circuit/circuit.h"
#include "common/search/island/strategy.h"

namespace tscgrid {

// The bit string, cut into its fields.
using Genes = std::vector<uint16_t>;

class Layout {
 public:
  static constexpr int kFieldsPerGene = 3;
  static constexpr int kFunctionBits = 4;

  // A bit of the string, as a field and a place in it.
  struct Bit {
    int field;
    int place;
  };

  // Without `address_bits`, the smallest width that could hold the seed's duplication. Fails if the
  // seed does not fit.
  static absl::StatusOr<Layout> For(const Circuit& seed, std::optional<int> address_bits,
                                    bool locked);

  // The paper's M: the most gates that such a layout holds.
  static int RoomFor(const Circuit& seed, std::optional<int> address_bits);

  int address_bits() const { return address_bits_; }
  int addresses() const { return 1 << address_bits_; }
  int inputs() const { return seed_.inputs; }
  int outputs() const { return static_cast<int>(seed_.outputs.size()); }
  int genes() const { return addresses() - inputs(); }
  int fields() const { return FieldOf(genes()); }
  int bits() const { return HeaderBits() + genes() * GeneBits(); }
  const Circuit& seed() const { return seed_; }

  // The gene's truth table. Its two addresses follow.
  int FieldOf(int gene) const { return outputs() + 2 + kFieldsPerGene * gene; }
  bool IsAddress(int field) const {
    return field < FieldOf(0) || (field - FieldOf(0)) % kFieldsPerGene != 0;
  }
  int WidthOf(int field) const { return IsAddress(field) ? address_bits_ : kFunctionBits; }
  Bit BitAt(int position) const;

  // In a locked run, the seed's genes and the outputs' addresses never change.
  int locked_genes() const { return locked_ ? FieldsToGenes(seed_genes_.size()) : 0; }
  bool IsLocked(int field) const {
    return locked_ &&
           (field < outputs() || (field >= FieldOf(0) && field < FieldOf(locked_genes())));
  }

  // The header and as many genes as the circuit needs. The rails are its checks, if it has any.
  Genes Place(const Circuit& circuit) const;

  // The seed, with random bits everywhere else.
  Genes Seeded(Random& random) const;

  Genotype Encode(const Genes& genes) const;
  // Fails on the wrong length or width, or a change to a locked field.
  absl::StatusOr<Genes> Decode(const Genotype& genotype) const;

 private:
  Layout(Circuit seed, int address_bits, bool locked);

  int HeaderBits() const { return (outputs() + 2) * address_bits_; }
  int GeneBits() const { return kFunctionBits + 2 * address_bits_; }
  int FieldsToGenes(size_t fields) const {
    return (static_cast<int>(fields) - FieldOf(0)) / kFieldsPerGene;
  }

  Circuit seed_;
  int address_bits_;
  bool locked_;
  Genes seed_genes_;  // The header and the seed's genes. The rails are left at 0.
};

}  // namespace tscgrid

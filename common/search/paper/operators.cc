#include "common/search/paper/operators.h"

namespace tscgrid {
namespace {

// Uniform among the numbers below `bound` other than `own`.
int Another(int own, int bound, Random& random) {
  return (own + 1 + random.Below(bound - 1)) % bound;
}

}  // namespace

void CrossOver(const Layout& layout, const Genes& other, Genes& child, Random& random) {
  const auto [field, place] = layout.BitAt(1 + random.Below(layout.bits() - 1));
  const int kept = (1 << place) - 1;
  child[field] = (child[field] & kept) | (other[field] & ~kept);
  std::copy(other.begin() + field + 1, other.end(), child.begin() + field + 1);
}

void FlipOneBit(const Layout& layout, Genes& genes, Random& random) {
  Layout::Bit bit{};
  do {
    bit = layout.BitAt(random.Below(layout.bits()));
  } while (layout.IsLocked(bit.field));
  genes[bit.field] ^= 1 << bit.place;
}

void CopyOneGene(const Layout& layout, Genes& genes, Random& random) {
  const int to = layout.locked_genes() + random.Below(layout.genes() - layout.locked_genes());
  const int from = Another(to, layout.genes(), random);
  for (int i = 0; i < Layout::kFieldsPerGene; ++i) {
    genes[layout.FieldOf(to) + i] = genes[layout.FieldOf(from) + i];
  }
}

void Reroute(const Layout& layout, Genes& genes, Random& random) {
  int field = 0;
  do {
    field = random.Below(layout.fields());
  } while (!layout.IsAddress(field) || layout.IsLocked(field));
  genes[field] = Another(genes[field], layout.addresses(), random);
}

}  // namespace tscgrid

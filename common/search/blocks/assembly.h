// Sorted blocks as one circuit, and as a genotype.
#pragma once

#include "absl/status/statusor.h"
#include "common/search/blocks/mosaic.h"
#include "common/search/island/strategy.h"

namespace tscgrid {

// The whole circuit, with its rails. Fails if it is too large, or no XOR tree could be tested.
absl::StatusOr<Circuit> Assemble(const Terrain& terrain, const Blocks& blocks);

Genotype EncodeBlocks(const Blocks& blocks);
// Takes untrusted bytes. The blocks are sorted and cover the seed, but may compute anything.
absl::StatusOr<Blocks> DecodeBlocks(const Terrain& terrain, const Genotype& genotype);

}  // namespace tscgrid

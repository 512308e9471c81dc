// Input words to simulate.
#pragma once

#include <span>
#include <vector>

#include "common/base/random.h"
#include "common/circuit/specification.h"
#include "common/proof/sat/bits.h"

namespace tscgrid::sat {

// Random applied words, some mostly zeros or mostly ones. There are fewer where those are rare.
// Stored genotypes of blocks are decoded with these, so they must never change.
std::vector<InputWord> RandomWords(const Specification& specification, const Rules& rules,
                                   int count);

// The values of each input, on Bits::kCases words.
using Batch = std::vector<Bits>;

// Each chunk has its own share of ones if `skewed`, and otherwise half.
Batch RandomBatch(size_t inputs, bool skewed, Random& random);

// Of the first words, which repeat to fill it. There is at least one.
Batch BatchOf(std::span<const InputWord> words);

// Each chunk has one of the words, and then others that differ from it in a place or two.
Batch NeighboursOf(std::span<const InputWord> words, Random& random);

// Part `index` of all words of that many inputs.
Batch EnumeratedBatch(size_t inputs, size_t index);

InputWord WordIn(const Batch& batch, int place);

}  // namespace tscgrid::sat

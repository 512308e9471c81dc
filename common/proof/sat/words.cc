#include "common/proof/sat/words.h"

#include <algorithm>
#include <array>

namespace tscgrid::sat {
namespace {

InputWord DrawWord(std::string cube, int round, Random& random) {
  constexpr std::array<double, 8> kChances = {0.5, 0.5, 0.5, 0.5, 0.2, 0.8, 0.05, 0.95};
  for (char& value : cube) {
    if (value == '-') value = random.Chance(kChances[round % kChances.size()]) ? '1' : '0';
  }
  return cube;
}

}  // namespace

std::vector<InputWord> RandomWords(const Specification& specification, const Rules& rules,
                                   int count) {
  Random random(0);
  const std::vector<std::string> anything = {
      std::string(specification.function.inputs.size(), '-')};
  const std::vector<std::string>& cubes =
      specification.occurring ? specification.occurring->cubes : anything;
  std::vector<InputWord> words;
  for (int k = 0; k < count && !cubes.empty(); ++k) {
    words.push_back(DrawWord(
        static_cast<int>(cubes.size()) <= count ? cubes[k % cubes.size()] : random.Pick(cubes),
        random.Below(8), random));
  }
  if (!rules.care_words || !specification.dont_care || words.empty()) return words;
  const std::vector<TruthTable> free = EvaluateNets(*specification.dont_care, words);
  const std::vector<Net>& outputs = specification.dont_care->outputs;
  std::vector<InputWord> kept;
  for (Word k = 0; k < words.size(); ++k) {
    if (std::any_of(outputs.begin(), outputs.end(), [&](Net net) { return !free[net].Get(k); }))
      kept.push_back(words[k]);
  }
  return kept;
}

Batch RandomBatch(size_t inputs, bool skewed, Random& random) {
  // Each further draw halves the share of ones, or of zeros.
  constexpr std::array<int, Bits::kChunks> kFurtherDraws = {0, 0, 0, 0, 1, 1, 3, 3};
  Batch batch(inputs);
  for (Bits& input : batch) {
    for (int i = 0; i < Bits::kChunks; ++i) {
      uint64_t chunk = random.Bits();
      for (int draw = 0; skewed && draw < kFurtherDraws[i]; ++draw) chunk &= random.Bits();
      input.chunks[i] = i % 2 == 0 ? chunk : ~chunk;
    }
  }
  return batch;
}

Batch BatchOf(std::span<const InputWord> words) {
  Batch batch(words[0].size());
  for (int place = 0; place < Bits::kCases; ++place) {
    const InputWord& word = words[place % words.size()];
    for (size_t i = 0; i < word.size(); ++i)
      batch[i].chunks[place / 64] |= uint64_t{word[i] == '1'} << place % 64;
  }
  return batch;
}

Batch NeighboursOf(std::span<const InputWord> words, Random& random) {
  Batch batch(words[0].size());
  for (int chunk = 0; chunk < Bits::kChunks && !batch.empty(); ++chunk) {
    const InputWord& word = words[chunk % words.size()];
    for (size_t i = 0; i < word.size(); ++i)
      batch[i].chunks[chunk] = word[i] == '1' ? ~uint64_t{0} : 0;
    for (int place = 1; place < 64; ++place) {
      for (int flips = 1 + place % 3; flips > 0; --flips)
        batch[random.Below(word.size())].chunks[chunk] ^= uint64_t{1} << place;
    }
  }
  return batch;
}

Batch EnumeratedBatch(size_t inputs, size_t index) {
  constexpr std::array<uint64_t, 6> kWithinChunk = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                    0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                    0xffff0000ffff0000, 0xffffffff00000000};
  Batch batch(inputs);
  for (size_t i = 0; i < inputs; ++i) {
    for (size_t chunk = 0; chunk < Bits::kChunks; ++chunk) {
      batch[i].chunks[chunk] =
          i < 6 ? kWithinChunk[i] : 0 - ((index * Bits::kChunks + chunk) >> (i - 6) & 1);
    }
  }
  return batch;
}

InputWord WordIn(const Batch& batch, int place) {
  InputWord word;
  for (const Bits& input : batch) word += input.Get(place) ? '1' : '0';
  return word;
}

}  // namespace tscgrid::sat

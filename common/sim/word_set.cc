#include "common/sim/word_set.h"

#include <algorithm>

#include "common/base/random.h"

namespace tscgrid {
namespace {

int ChunksFor(int words) {
  const int chunks = (words + 63) / 64;
  return chunks <= WordSet::kMaxPackedChunks ? chunks : (chunks + 7) / 8 * 8;
}

}  // namespace

WordSet::WordSet(const Behaviour& behaviour, const std::vector<Word>& words, int tested)
    : size_(static_cast<int>(words.size())),
      tested_size_(std::min(tested, size_)),
      chunks_(ChunksFor(size_)),
      inputs_(behaviour.inputs),
      outputs_(static_cast<int>(behaviour.outputs.size())),
      rows_(chunks_, 2 + inputs_ + 2 * outputs_) {
  const uint64_t repeats = ~uint64_t{0} / lane_mask();
  int row = 0;
  const auto add_row = [&](const auto& bit_of) {
    uint64_t* chunks = rows_[row++];
    for (int k = 0; k < size_; ++k) {
      if (bit_of(words[k])) chunks[k / 64] |= repeats << (k % 64);
    }
  };
  add_row([](Word) { return true; });
  add_row([&](Word) { return tested-- > 0; });
  for (int i = 0; i < inputs_; ++i) add_row([i](Word word) { return (word >> i & 1) != 0; });
  for (const Behaviour::Output& output : behaviour.outputs) {
    add_row([&](Word word) { return output.ones.Get(word); });
    add_row([&](Word word) { return output.care.Get(word); });
  }
}

WordSet::WordSet(const std::vector<InputWord>& words)
    : size_((static_cast<int>(words.size()) + 511) / 512 * 512),
      tested_size_(size_),
      chunks_(size_ / 64),
      inputs_(static_cast<int>(words[0].size())),
      outputs_(0),
      rows_(chunks_, 2 + inputs_) {
  std::fill_n(rows_[0], 2 * chunks_, ~uint64_t{0});
  for (int k = 0; k < size_; ++k) {
    const InputWord& word = words[k % words.size()];
    for (int i = 0; i < inputs_; ++i) rows_[2 + i][k / 64] |= uint64_t{word[i] == '1'} << k % 64;
  }
}

std::vector<Word> ScrambledWords(const TruthTable& table) {
  std::vector<Word> words;
  for (Word word = 0; word < table.words(); ++word) {
    if (table.Get(word)) words.push_back(word);
  }
  Random(0).Shuffle(words);
  return words;
}

}  // namespace tscgrid

#include "common/circuit/truth_table.h"

#include <algorithm>
#include <bit>

namespace tscgrid {

std::string FormatWord(Word word, int inputs) {
  std::string text;
  for (int i = 0; i < inputs; ++i) text += (word >> i & 1) != 0 ? '1' : '0';
  return text;
}

TruthTable::TruthTable(int inputs, bool value)
    : inputs_(inputs), chunks_((words() + 63) / 64, value ? ChunkMask() : 0) {}

TruthTable TruthTable::Input(int inputs, int index) {
  TruthTable table(inputs);
  for (Word word = 0; word < table.words(); ++word) {
    if ((word >> index & 1) != 0) table.Set(word);
  }
  return table;
}

bool TruthTable::Any() const {
  return std::any_of(chunks_.begin(), chunks_.end(), [](uint64_t chunk) { return chunk != 0; });
}

int64_t TruthTable::Count() const {
  int64_t count = 0;
  for (const uint64_t chunk : chunks_) {
    if (chunk != 0) count += std::popcount(chunk);
  }
  return count;
}

std::optional<Word> TruthTable::First() const {
  for (size_t i = 0; i < chunks_.size(); ++i) {
    if (chunks_[i] != 0) return i * 64 + std::countr_zero(chunks_[i]);
  }
  return std::nullopt;
}

TruthTable TruthTable::Half(bool value) const {
  TruthTable half(inputs_ - 1);
  if (inputs_ > 6) {
    std::copy_n(&chunks_[value ? half.chunks_.size() : 0], half.chunks_.size(),
                half.chunks_.data());
  } else {
    half.chunks_[0] = chunks_[0] >> (value ? half.words() : 0) & half.ChunkMask();
  }
  return half;
}

TruthTable TruthTable::operator~() const { return TruthTable(inputs_, true) ^ *this; }

TruthTable& TruthTable::operator&=(const TruthTable& other) {
  for (size_t i = 0; i < chunks_.size(); ++i) chunks_[i] &= other.chunks_[i];
  return *this;
}

TruthTable& TruthTable::operator|=(const TruthTable& other) {
  for (size_t i = 0; i < chunks_.size(); ++i) chunks_[i] |= other.chunks_[i];
  return *this;
}

TruthTable& TruthTable::operator^=(const TruthTable& other) {
  for (size_t i = 0; i < chunks_.size(); ++i) chunks_[i] ^= other.chunks_[i];
  return *this;
}

}  // namespace tscgrid

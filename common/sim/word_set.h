#pragma once

#include <cstdint>
#include <vector>

#include "common/circuit/specification.h"

namespace tscgrid {

// Rows of equal length, each a bit per word, stored one after another on 64-byte boundaries.
class Rows {
 public:
  Rows(int chunks, int rows) : chunks_(chunks) { Reserve(rows); }

  // Makes room for `rows`, keeping the contents. New rows are zero.
  void Reserve(int rows) {
    // Vector loops may read a few lines past the last row.
    const size_t lines = (static_cast<size_t>(rows) * chunks_ + 7) / 8 + 4;
    if (lines > lines_.size()) lines_.resize(lines);
  }

  uint64_t* operator[](int row) {
    return reinterpret_cast<uint64_t*>(lines_.data()) + static_cast<size_t>(row) * chunks_;
  }
  const uint64_t* operator[](int row) const {
    return reinterpret_cast<const uint64_t*>(lines_.data()) + static_cast<size_t>(row) * chunks_;
  }

 private:
  struct alignas(64) Line {
    uint64_t chunks[8];
  };

  int chunks_;
  std::vector<Line> lines_;
};

// The input words that a simulator applies, and what the specification asks on each. A row is
// `chunks()` 64-bit chunks with a bit per word.
//
// A short set repeats in a chunk every `lane_bits()` bits, so that each lane of a vector sees all
// of it. Bits outside `applied()` are padding.
class WordSet {
 public:
  // Up to this many chunks, vectors hold faults side by side. Past it they hold words.
  static constexpr int kMaxPackedChunks = 4;

  // `words` is not empty. Their order is kept. Only the first `tested`, which is at least one,
  // count towards self-testing.
  WordSet(const Behaviour& behaviour, const std::vector<Word>& words, int tested = INT32_MAX);

  // A sample of wide words, repeated to fill its rows. It has no outputs.
  explicit WordSet(const std::vector<InputWord>& words);

  int size() const { return size_; }
  int tested_size() const { return tested_size_; }
  int chunks() const { return chunks_; }
  int lane_bits() const { return size_ <= 16 ? 16 : size_ <= 32 ? 32 : 64; }
  bool packs_faults() const { return chunks_ <= kMaxPackedChunks; }
  int inputs() const { return inputs_; }
  int outputs() const { return outputs_; }

  const uint64_t* applied() const { return rows_[0]; }
  const uint64_t* tested() const { return rows_[1]; }
  const uint64_t* input(int i) const { return rows_[2 + i]; }
  const uint64_t* ones(int output) const { return rows_[2 + inputs_ + 2 * output]; }
  const uint64_t* care(int output) const { return rows_[3 + inputs_ + 2 * output]; }

  // A chunk without its repeats.
  uint64_t lane_mask() const { return ~uint64_t{0} >> (64 - lane_bits()); }

 private:
  int size_;
  int tested_size_;
  int chunks_;
  int inputs_;
  int outputs_;
  Rows rows_;
};

// The words of `table` in a fixed, scrambled order, so that any prefix is a fair sample.
std::vector<Word> ScrambledWords(const TruthTable& table);

}  // namespace tscgrid

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace tscgrid {

// One assignment to the inputs. Bit i is input i.
using Word = uint32_t;

// A word of any width as zeros and ones, first input first.
using InputWord = std::string;

InputWord FormatWord(Word word, int inputs);

// A Boolean function as one bit per input word, or equally a set of words. Both operands of an
// operator have the same number of inputs.
class TruthTable {
 public:
  explicit TruthTable(int inputs = 0, bool value = false);

  // The function that equals input `index`.
  static TruthTable Input(int inputs, int index);

  int inputs() const { return inputs_; }
  Word words() const { return Word{1} << inputs_; }

  bool Get(Word word) const { return (chunks_[word / 64] >> (word % 64) & 1) != 0; }
  void Set(Word word) { chunks_[word / 64] |= uint64_t{1} << (word % 64); }

  bool Any() const;
  int64_t Count() const;
  std::optional<Word> First() const;

  // The function of one input fewer that is left when the last input is fixed to `value`.
  TruthTable Half(bool value) const;

  // 64 words each. Bits past the last word are zero, and a writer keeps them so.
  std::span<const uint64_t> chunks() const { return chunks_; }
  std::span<uint64_t> chunks() { return chunks_; }
  uint64_t ChunkMask() const { return inputs_ >= 6 ? ~uint64_t{0} : (uint64_t{1} << words()) - 1; }

  TruthTable operator~() const;
  TruthTable& operator&=(const TruthTable& other);
  TruthTable& operator|=(const TruthTable& other);
  TruthTable& operator^=(const TruthTable& other);
  friend TruthTable operator&(TruthTable a, const TruthTable& b) { return std::move(a &= b); }
  friend TruthTable operator|(TruthTable a, const TruthTable& b) { return std::move(a |= b); }
  friend TruthTable operator^(TruthTable a, const TruthTable& b) { return std::move(a ^= b); }
  bool operator==(const TruthTable&) const = default;

 private:
  int inputs_;
  std::vector<uint64_t> chunks_;
};

}  // namespace tscgrid

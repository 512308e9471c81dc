// Words of any width as a row for each input, and a circuit's values on them.
#pragma once

#include <cstdint>
#include <span>

#include "common/circuit/circuit.h"
#include "common/sim/word_set.h"

namespace tscgrid {

inline bool BitOf(const uint64_t* row, int word) {
  return (row[word / 64] >> (word % 64) & 1) != 0;
}
inline void SetBit(uint64_t* row, int word, bool value) {
  row[word / 64] ^= static_cast<uint64_t>(BitOf(row, word) != value) << (word % 64);
}

struct WordRows {
  static constexpr int kChunksPerTile = 8;

  // `chunks` is a whole number of tiles.
  WordRows(int inputs, int chunks) : chunks(chunks), values(chunks, inputs), tests(chunks, 1) {}

  int chunks;
  Rows values;
  Rows tests;  // One row, of the words that count towards self-testing.
};

// That many tiles' worth of chunks, from all over the words.
WordRows SomeWords(const WordRows& words, int inputs, int tiles);

// A row for each of the literals. It needs memory for those alone, however large the circuit.
Rows ValuesOf(const Circuit& circuit, const WordRows& words, std::span<const Literal> literals);

}  // namespace tscgrid

#include "common/sim/word_rows.h"

#include <algorithm>

#include "common/sim/row_kernels.h"

namespace tscgrid {

WordRows SomeWords(const WordRows& words, int inputs, int tiles) {
  WordRows some(inputs, std::min(tiles * WordRows::kChunksPerTile, words.chunks));
  for (int chunk = 0; chunk < some.chunks; ++chunk) {
    const int from = chunk * words.chunks / some.chunks;
    for (int i = 0; i < inputs; ++i) some.values[i][chunk] = words.values[i][from];
    some.tests[0][chunk] = words.tests[0][from];
  }
  return some;
}

Rows ValuesOf(const Circuit& circuit, const WordRows& words, std::span<const Literal> literals) {
  constexpr int kTile = WordRows::kChunksPerTile;
  const auto evaluate = RowKernelsOf(DefaultVectorTarget()).evaluate;
  Rows result(words.chunks, static_cast<int>(literals.size()));
  Rows tile(kTile, circuit.signal_count());
  for (int first = 0; first < words.chunks; first += kTile) {
    for (int i = 0; i < circuit.inputs; ++i)
      std::copy_n(words.values[i] + first, kTile, tile[kFirstInput + i]);
    int signal = circuit.first_gate();
    for (const Gate& gate : circuit.gates)
      evaluate(gate.function, tile[gate.a], tile[gate.b], tile[signal++], tile[kZero], kTile);
    int row = 0;
    for (const Literal literal : literals) {
      for (int i = 0; i < kTile; ++i)
        result[row][first + i] = tile[literal.signal()][i] ^ Spread(literal.inverted());
      ++row;
    }
  }
  return result;
}

}  // namespace tscgrid

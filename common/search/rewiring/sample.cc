#include "common/search/rewiring/sample.h"

#include <algorithm>
#include <bit>

namespace tscgrid {
namespace {

WordRows Draw(const WordRows& words, int inputs, int chunks, Random& random) {
  if (chunks == words.chunks) return words;
  WordRows drawn(inputs, chunks);
  for (int word = 0; word < 64 * chunks; ++word) {
    const int from = random.Below(64 * words.chunks);
    for (int i = 0; i < inputs; ++i) SetBit(drawn.values[i], word, BitOf(words.values[i], from));
    SetBit(drawn.tests[0], word, BitOf(words.tests[0], from));
  }
  return drawn;
}

}  // namespace

Sample::Sample(const Network& network, const Window& window, int chunks, const RowKernels& kernels,
               Random& random)
    : network_(network),
      values_(network, window, Draw(window.words, network.inputs(), chunks, random), kernels),
      has_all_words_(window.spare_words == 0 && chunks == window.words.chunks),
      set_chunks_(network.slots() / 64),
      columns_(set_chunks_, values_.words()),
      transposed_(chunks, network.slots()) {
  for (int input = kFirstInput; input <= network.inputs(); ++input) Transpose(input);
  for (const Slot gate : network.order()) Transpose(gate);
}

void Sample::Transpose(Slot slot) {
  const uint64_t bit = uint64_t{1} << (slot % 64);
  const uint64_t* const row = values_[slot];
  uint64_t* const held = transposed_[slot];
  const size_t stride = set_chunks_;
  for (int i = 0, chunks = values_.chunks(); i < chunks; ++i) {
    uint64_t* const columns = columns_[64 * i] + slot / 64;
    for (uint64_t rest = row[i] ^ held[i]; rest != 0; rest &= rest - 1)
      columns[std::countr_zero(rest) * stride] ^= bit;
    held[i] = row[i];
  }
}

void Sample::Learn(const Signatures& pool, int word) {
  values_.CopyWord(oldest_, pool, word);
  const auto copy = [&](Slot slot) {
    SetBit(columns_[oldest_], slot, BitOf(values_[slot], oldest_));
    transposed_[slot][oldest_ / 64] = values_[slot][oldest_ / 64];
  };
  for (int input = kFirstInput; input <= network_.inputs(); ++input) copy(input);
  for (const Slot gate : network_.order()) copy(gate);
  // An odd step visits every word, and spreads those of one age over the chunks.
  oldest_ = (oldest_ + 65) % values_.words();
}

void Sample::Commit() {
  for (const auto& [slot, old] : network_.saved()) {
    if (!old.live && network_[slot].live) Transpose(slot);
  }
  for (const Signatures::Change& change : values_.changes()) Transpose(change.slot);
  values_.Commit();
}

}  // namespace tscgrid

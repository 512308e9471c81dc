// The few words on which moves are found and judged. It is held both ways round: a row of words for
// each signal, and a column of signals for each word, by which one word rules out many divisors.
#pragma once

#include <vector>

#include "common/base/random.h"
#include "common/search/rewiring/signatures.h"

namespace tscgrid {

class Sample {
 public:
  // The network and the window outlive it. It starts as a random choice of the window's words.
  Sample(const Network& network, const Window& window, int chunks, const RowKernels& kernels,
         Random& random);

  Signatures& values() { return values_; }
  const Signatures& values() const { return values_; }
  SampleView view() const { return {values_.rows(), columns_[0], values_.chunks(), set_chunks_}; }

  bool has_all_words() const { return has_all_words_; }

  // Takes in a word of `pool`, in place of the one that has been here longest.
  void Learn(const Signatures& pool, int word);

  // In place of values().Commit(), and before the network's.
  void Commit();

 private:
  void Transpose(Slot slot);

  const Network& network_;
  Signatures values_;
  const bool has_all_words_;
  const int set_chunks_;
  Rows columns_;
  Rows transposed_;  // By slot: the row that the columns hold.
  int oldest_ = 0;
};

}  // namespace tscgrid

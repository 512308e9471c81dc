// The input words that an island simulates: all of them up to 16 inputs, and otherwise random ones
// and those that solvers have found.
#pragma once

#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "common/base/random.h"
#include "common/search/rewiring/window.h"
#include "common/search/sampled/registers.h"

namespace tscgrid {

class WordStore {
 public:
  // All outlive it. `first_words` are applied, and are never forgotten.
  WordStore(const Circuit& conditions, const std::vector<InputWord>& first_words,
            const Registers* registers = nullptr);

  const Registers* registers() const { return registers_; }
  const Circuit& conditions() const { return conditions_; }
  bool exhaustive() const;

  // Its tests are the words that are applied. The last word is the one that was learnt last.
  // With registers, it may lack those on which nothing is asked.
  const WordRows& rows();
  // For an exhaustive store: every word, in order.
  WordRows AllRows() const;

  // Those and many more, as far as memory allows for a circuit of that size: random ones with all
  // shares of ones, and neighbours of the learnt ones. Silent errors are often rare.
  WordRows ManyRows(int gates, Random& random);

  // Takes a word in. Once there are many, the oldest goes.
  void Learn(const InputWord& word);

  // For a circuit on the same inputs. Outputs past the specification's are specified on every word,
  // and then so are the others, since those are their parities.
  Window WholeWindow(GroupedCircuit circuit, Random& random);
  // The same without the many more words that a checked circuit gets.
  Window QuickWindow(GroupedCircuit circuit, Random& random) {
    return WindowOn(rows(), std::move(circuit), random);
  }

 private:
  WordRows RowsThatMatter() const;
  void MakeStatesValid(int first_chunk, WordRows& words, Random& random) const;
  Window WindowOn(const WordRows& words, GroupedCircuit circuit, Random& random) const;

  const Circuit& conditions_;
  const std::vector<InputWord>& first_words_;
  const Registers* const registers_;
  std::deque<InputWord> learnt_;
  absl::flat_hash_set<InputWord> known_;
  std::optional<WordRows> rows_;
};

// The words, and then that many tiles of random ones, which are tests only if they are `real`.
WordRows WithRandomWords(const WordRows& words, int inputs, int tiles, bool real, Random& random);

}  // namespace tscgrid

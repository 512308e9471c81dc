// Folds the checks of one parity group into two rails.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "common/circuit/circuit.h"

namespace tscgrid {

// A node of the tree. Its values are on the words that are tests, and are taken up to complement,
// so that two terms XOR to a constant exactly when their values are equal.
struct Term {
  // `tests` has a word.
  Term(Signal signal, int depth, const uint64_t* row, const uint64_t* tests, int chunks);

  bool IsConstant() const;

  Signal signal;
  int depth;
  int xor_depth = 1;  // What an XOR adds to it.
  std::vector<uint64_t> values;
};

// Adds the XOR of two terms to the circuit.
Term AddSum(const Term& a, const Term& b, Circuit& circuit);

// Adds a shallow tree of XORs, none of them constant, that leaves two of at least two terms. Fails
// if there is none. `input_term` gives the term of an input, which may have to help.
std::optional<std::array<Term, 2>> FoldTerms(std::vector<Term> terms,
                                             absl::FunctionRef<Term(Signal)> input_term,
                                             Circuit& circuit);

}  // namespace tscgrid

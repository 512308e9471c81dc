// Makes a seed ready for a sampled search.
#pragma once

#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/proof/prover.h"

namespace tscgrid {

struct PreparedSeed {
  Circuit circuit;
  std::vector<InputWord> witnesses;  // Tests for the faults that random words miss.

  // These bytes cannot be mistaken for EncodePlain's.
  static bool IsEncodedIn(const std::string& bytes);
  std::string Encode() const;
  // Takes untrusted bytes. The circuit may compute anything.
  static absl::StatusOr<PreparedSeed> Decode(const Specification& specification, int locked,
                                             const std::string& bytes);

  // The witnesses among random applied words. It is the same on every machine.
  std::vector<InputWord> Sample(const Specification& specification, const Rules& rules) const;
};

// Takes what is redundant out of a tidy circuit that computes the function. A locked one is left as
// it is, and fails with kFailedPrecondition, naming the fault, if no applied word excites one.
absl::StatusOr<PreparedSeed> PrepareSeed(Circuit circuit, const Prover& prover,
                                         const std::stop_token& stop = {});

}  // namespace tscgrid

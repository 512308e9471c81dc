// Makes a seed ready for the search by blocks.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/proof/prover.h"

namespace tscgrid {

struct PreparedSeed {
  Circuit circuit;
  std::vector<InputWord> witnesses;  // They excite the faults that random words miss.

  // These bytes cannot be mistaken for EncodePlain's.
  static bool IsEncodedIn(const std::string& bytes);
  std::string Encode() const;
  // Takes untrusted bytes. The circuit may compute anything.
  static absl::StatusOr<PreparedSeed> Decode(const Specification& specification, int locked,
                                             const std::string& bytes);

  // The witnesses among random applied words. It is the same on every machine.
  std::vector<InputWord> Sample(const Specification& specification, const Rules& rules) const;
};

// Shrinks a tidy circuit that computes the function, by a fixed amount of work, and then takes out
// what no applied word excites. A locked one is left as it is. Fails with kFailedPrecondition,
// naming a fault, if one cannot be taken out.
absl::StatusOr<PreparedSeed> PrepareSeed(Circuit circuit, const Prover& prover);

}  // namespace tscgrid

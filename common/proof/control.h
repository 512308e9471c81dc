// How a caller steers one proof, and watches it.
#pragma once

#include <atomic>
#include <cstdint>
#include <stop_token>

namespace tscgrid {

// What is still open. Any thread may read it while the proof goes on.
struct ProofProgress {
  std::atomic<int> outputs = 0;  // Not yet shown to be right.
  std::atomic<int> gates = 0;    // Not yet shown to be fault-secure.
  std::atomic<int> faults = 0;   // Still without a test.
};

struct ProofControl {
  // Ends the proof soon, with all that is still open in Verdict::unknown.
  std::stop_token stop;
  int threads = 1;  // The verdict does not depend on it.
  ProofProgress* progress = nullptr;
  int most_conflicts = INT32_MAX;  // For one question, if that is less than the prover allows.
  bool certify = false;            // Fill in Verdict::certificate.
  // For a search, whose finds are proved again. The tests of a clocked circuit are then not made
  // into sequences where it is known that they can be, nor looked for if the rules need none.
  bool is_provisional = false;
};

}  // namespace tscgrid

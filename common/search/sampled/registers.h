// What a sampled search must know when its circuit is the logic of a clocked one. The last inputs
// are then the outputs of flip-flops, and the last outputs their data.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/grouped_circuit.h"
#include "common/proof/control.h"
#include "common/proof/verdict.h"
#include "common/search/mapping/quick_timer.h"
#include "common/sim/word_rows.h"

namespace tscgrid {

class Registers {
 public:
  virtual ~Registers() = default;

  // The clocked circuit. Its gates are in the same order.
  virtual Netlist Attach(Netlist logic) const = 0;
  // Proves that, and says what came of it in the nets and words of `logic`. It is TSC there if it
  // is all that the run asks for.
  virtual absl::StatusOr<Verdict> Prove(const Netlist& logic,
                                        const ProofControl& control) const = 0;

  int count() const { return static_cast<int>(check.checks.size()); }

  ParityGroup check;  // Of all the flip-flops.
  std::vector<ParityGroup>
      check_bits;  // Each is the last of its checks, after those it is made of.
  // That check stays a group of its own, and the walk need never flip a flip-flop.
  bool keeps_check_apart = false;
  bool tolerates_untested = false;
  WordRows applied_words{0, 0};  // A sample.

  // With a library, of a typical flip-flop.
  PortConditions launch;
  float data_capacitance = 0;
  float setup_time = 0;
};

}  // namespace tscgrid

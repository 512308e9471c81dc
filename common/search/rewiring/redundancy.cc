#include "common/search/rewiring/redundancy.h"

#include <utility>

#include "common/search/options/tuning.h"
#include "common/search/rewiring/confirmation.h"

namespace tscgrid {

namespace {

// Flipping every gate takes time with the square of the circuit's size, so it is done on one tile
// of words. Only the gates that those leave in doubt get the rest.
std::vector<Slot> Suspects(const Network& network, const Window& window,
                           const RowKernels& kernels) {
  Signatures values(network, window, SomeWords(window.words, network.inputs(), 1), kernels);
  WeakGates untested(network, values, kernels, WeakGates::Goal::kIrredundancy);
  std::vector<Slot> gates;
  for (const WeakGates::Finding& finding : untested.Scan()) gates.push_back(finding.gate);
  return gates;
}

}  // namespace

Irredundant RemoveRedundancies(const Window& window, Random& random, const std::stop_token& stop) {
  const RowKernels& kernels = RowKernelsOf(DefaultVectorTarget());
  Network network(window.circuit, 0);
  Confirmation confirmation(network, window, kernels, random);
  WeakGates untested(network, confirmation.pool(), kernels, WeakGates::Goal::kIrredundancy);
  std::vector<Slot> suspects;
  bool changed = true;
  bool progress = true;
  for (int round = 0; progress && round < tuning::kRedundancyRounds; ++round) {
    if (std::exchange(changed, false)) suspects = Suspects(network, window, kernels);
    progress = false;
    for (const WeakGates::Finding& finding : untested.Scan(std::exchange(suspects, {}))) {
      suspects.push_back(finding.gate);
      if (stop.stop_requested()) return {network.Export().logic};
      if (!BeginSimplifying(network, finding)) continue;
      network.Sweep();
      network.Sort();
      const Miter::Result result = confirmation.Check(tuning::kRedundancyConflicts);
      progress = progress || result != Miter::Result::kUnknown;
      if (result == Miter::Result::kHolds || result == Miter::Result::kHoldsLocally) {
        confirmation.Commit();
        network.Commit();
        changed = true;
      } else {
        network.Undo();
        confirmation.Undo();
      }
    }
  }
  return {network.Export().logic, confirmation.counterexamples()};
}

}  // namespace tscgrid

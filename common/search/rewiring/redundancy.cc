#include "common/search/rewiring/redundancy.h"

#include "common/search/options/tuning.h"
#include "common/search/rewiring/confirmation.h"

namespace tscgrid {

Irredundant RemoveRedundancies(const Window& window, Random& random, const std::stop_token& stop) {
  const RowKernels& kernels = RowKernelsOf(DefaultVectorTarget());
  Network network(window.circuit, 0);
  Confirmation confirmation(network, window, kernels, random);
  WeakGates untested(network, confirmation.pool(), kernels, WeakGates::Goal::kIrredundancy);
  bool progress = true;
  for (int round = 0; progress && round < tuning::kRedundancyRounds; ++round) {
    progress = false;
    for (const WeakGates::Finding& finding : untested.Scan()) {
      if (stop.stop_requested()) return {network.Export().logic};
      if (!BeginSimplifying(network, finding)) continue;
      network.Sweep();
      network.Sort();
      const Miter::Result result = confirmation.Check(tuning::kRedundancyConflicts);
      progress = progress || result != Miter::Result::kUnknown;
      if (result == Miter::Result::kHolds || result == Miter::Result::kHoldsLocally) {
        confirmation.Commit();
        network.Commit();
      } else {
        network.Undo();
        confirmation.Undo();
      }
    }
  }
  return {network.Export().logic, confirmation.counterexamples()};
}

}  // namespace tscgrid

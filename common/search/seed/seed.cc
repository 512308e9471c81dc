#include "common/search/seed/seed.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <vector>

#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/search/moves/editor.h"
#include "common/search/seed/decomposition.h"
#include "common/search/seed/factoring.h"

namespace tscgrid {

absl::StatusOr<Circuit> MakeSeed(const Specification& specification, const Behaviour& behaviour,
                                 const CostModel& model) {
  std::optional<Circuit> best;
  const auto offer = [&](const std::optional<Circuit>& built) {
    if (!built) return;
    Circuit tidy = Tidy(*built);
    if (!best || model.Of(tidy) < model.Of(*best)) best = std::move(tidy);
  };
  offer(FactorNetlist(specification.function, kMaxSeedGates));
  std::vector<int> order(behaviour.inputs);
  std::iota(order.begin(), order.end(), 0);
  for (int direction = 0; direction < 2; ++direction) {
    for (const Expansion expansion :
         {Expansion::kShannon, Expansion::kPositiveDavio, Expansion::kNegativeDavio}) {
      offer(Decompose(behaviour, order, expansion, best ? best->total_gates() : kMaxSeedGates));
    }
    std::reverse(order.begin(), order.end());
  }
  if (!best || best->total_gates() > kMaxSeedGates) {
    return BadInput("the function needs more than the limit of ", kMaxSeedGates,
                    " two-input gates before any checking is added");
  }
  return *std::move(best);
}

}  // namespace tscgrid

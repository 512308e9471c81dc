// For a small circuit in cells. The search on all words finds far better structures than a sampled
// one, but knows no cells. So it runs beside that on a rough area, and the two trade circuits.
#pragma once

#include <memory>
#include <optional>

#include "common/search/island/strategy.h"

namespace tscgrid {

class Scout {
 public:
  // `strategy` outlives it.
  Scout(const Strategy& strategy, uint64_t seed)
      : strategy_(strategy), island_(strategy.NewIsland(seed)) {}

  void Begin(int64_t moves) { moves_left_ = moves; }
  // False once the moves are done.
  bool Step() { return moves_left_-- > 0 && island_->Advance(1) > 0; }

  // A circuit with rails that seems TSC: its best if that is new, or else one of its population.
  std::optional<Circuit> Report();

  // Takes a circuit with rails from the sampled search.
  void Adopt(Circuit finished);

  // Scouts have migrants of their own.
  Island& island() { return *island_; }

 private:
  const Strategy& strategy_;
  const std::unique_ptr<Island> island_;
  int64_t moves_left_ = 0;
  std::optional<Score> reported_;
  Circuit adopted_;
};

}  // namespace tscgrid

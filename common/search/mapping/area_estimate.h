// A rough area that needs neither a cover nor real polarity, for the search on all words.
#pragma once

#include "common/cost/cost_model.h"
#include "common/search/mapping/pattern_table.h"

namespace tscgrid {

// An XOR costs what its cell does. An AND whose one use is by another AND costs little, as a wider
// cell will mostly take both.
class AreaEstimate final : public CostModel {
 public:
  explicit AreaEstimate(const PatternTable& patterns);

  Cost Of(const Circuit& circuit) const override;

 private:
  Cost OfGate(const Node& gate) const override;

  const int xor_price_;
  const int inverter_price_;
};

}  // namespace tscgrid

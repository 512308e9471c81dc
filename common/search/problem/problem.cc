#include "common/search/problem/problem.h"

#include "common/cost/gate_count.h"
#include "common/search/clocked/clocked_design.h"

namespace tscgrid {

int Problem::ComparedOutputs() const {
  return clocked() != nullptr ? tscgrid::ComparedOutputs(specification().function)
                              : tscgrid::ComparedOutputs(seed());
}

Cost Problem::PlainCost(const Circuit& plain) const {
  return cost_model_->Of(plain) + (clocked() != nullptr ? clocked()->plain_overhead() : Cost());
}

}  // namespace tscgrid

#pragma once

#include "common/search/mapping/cell_mapper.h"
#include "common/search/options/tuning.h"
#include "common/search/rewiring/network.h"

namespace tscgrid {

// What a walk over plain circuits adds to a gate's price of 1, so as to favour circuits that will
// be cheap to check. A gate with several readers will need checks, and an XOR will need no twin.
struct Surcharges {
  float shared_and = 0;
  float shared_xor = 0;
  float any_xor = 0;

  double Of(Function f, int readers) const {
    return IsLinear(f) ? (ReadsB(f) ? any_xor : 0) + (readers > 1 ? shared_xor : 0)
                       : (readers > 1 ? shared_and : 0);
  }

  // The same among cells, where checks and twins cost what XORs do.
  Surcharges For(const CellMapper* cells) const {
    if (cells == nullptr) return *this;
    const float scale = tuning::kSurchargePerXor *
                        static_cast<float>(cells->patterns().any_xor().price) /
                        (kTypicalPrice * static_cast<float>(tuning::kPlanCellsPerGate));
    return {scale * shared_and, scale * shared_xor, scale * any_xor};
  }

  // What the change under way adds to their sum.
  double AddedTo(const Network& network) const {
    double sum = 0;
    for (const auto& [slot, old] : network.saved()) {
      if (!network.IsGate(slot)) continue;
      if (old.live) sum -= Of(old.function, old.readers);
      if (network[slot].live) sum += Of(network[slot].function, network[slot].readers);
    }
    return sum;
  }

  bool operator==(const Surcharges&) const = default;
};

}  // namespace tscgrid

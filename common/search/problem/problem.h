#pragma once

#include <memory>
#include <string>
#include <utility>

#include "common/circuit/circuit.h"
#include "common/circuit/specification.h"
#include "common/cost/cost_model.h"
#include "common/proof/prover.h"
#include "common/search/island/strategy.h"
#include "common/search/options/settings.h"
#include "common/sim/word_set.h"

namespace tscgrid {

class ClockedDesign;

// A strategy, with what it starts from and works on.
struct SearchPlan {
  Circuit seed;
  std::string encoded_seed;
  std::shared_ptr<const WordSet> words;  // Null for a sampled search.
  std::unique_ptr<const Strategy> strategy;
  // Null unless it is clocked. The seed and all plain circuits are then of its plain logic.
  std::shared_ptr<const ClockedDesign> clocked;
};

// All that the sides of one search share. Immutable. setup.h makes one, and record.h proves what
// its islands find.
class Problem {
 public:
  Problem(const Settings& settings, Prover prover, std::shared_ptr<const CostModel> cost_model,
          SearchPlan plan)
      : settings_(settings),
        prover_(std::move(prover)),
        cost_model_(std::move(cost_model)),
        plan_(std::move(plan)) {}

  const Settings& settings() const { return settings_; }
  const Prover& prover() const { return prover_; }
  const Specification& specification() const { return prover_.specification(); }
  const Behaviour& behaviour() const { return prover_.behaviour(); }
  const CostModel& cost_model() const { return *cost_model_; }

  const Circuit& seed() const { return plan_.seed; }
  const std::string& encoded_seed() const { return plan_.encoded_seed; }
  const WordSet* words() const { return plan_.words.get(); }
  bool is_sampled() const { return plan_.words == nullptr; }
  const ClockedDesign* clocked() const { return plan_.clocked.get(); }
  int ComparedOutputs() const;
  // With its flip-flops.
  Cost PlainCost(const Circuit& plain) const;
  const Strategy& strategy() const { return *plan_.strategy; }

 private:
  Settings settings_;
  Prover prover_;
  std::shared_ptr<const CostModel> cost_model_;
  SearchPlan plan_;
};

}  // namespace tscgrid

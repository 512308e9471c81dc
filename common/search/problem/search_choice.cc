#include "common/search/problem/search_choice.h"

#include <utility>
#include <vector>

#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/search/blocks/blocks.h"
#include "common/search/blocks/preparation.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/memetic/memetic.h"
#include "common/search/options/tuning.h"
#include "common/search/paper/paper.h"
#include "common/search/seed/seed_choice.h"
#include "common/search/walk/shrinker.h"

namespace tscgrid {
namespace {

bool NeedsBlocks(const Circuit& seed, const Prover& prover) {
  const int gates = seed.total_gates();
  if (!prover.enumerates() || gates > kMaxSeedGates) return true;
  // Only the whole search can use don't-cares and steer by depth.
  const Specification& specification = prover.specification();
  if (specification.dont_care || specification.occurring || prover.rules().max_depth) return false;
  return gates > tuning::kAlwaysWholeGates &&
         int64_t{gates} * prover.applied().words() > tuning::kMostWholeGateWords;
}

// A word that does not occur may still bind the outputs. The search then keeps it secure too.
std::unique_ptr<const WordSet> WordsToSimulate(const Prover& prover) {
  const TruthTable& applied = prover.applied();
  std::vector<Word> order = ScrambledWords(applied);
  for (const Word word : ScrambledWords(prover.behaviour().CareWords() & ~applied))
    order.push_back(word);
  return std::make_unique<WordSet>(prover.behaviour(), order, applied.Count());
}

absl::StatusOr<SearchPlan> PlanWholeSearch(Circuit seed, bool seed_is_new, const Prover& prover,
                                           const CostModel& model, const Settings& settings) {
  if (seed.total_gates() > kMaxSeedGates)
    return BadInput("this strategy's limit is ", kMaxSeedGates, " gates");
  SearchPlan plan{.seed = std::move(seed), .words = WordsToSimulate(prover)};
  if (settings.strategy == StrategyKind::kPaper) {
    // The paper starts from an optimised circuit. Memetic islands each optimise their own.
    if (seed_is_new) plan.seed = ShrinkBriefly(plan.seed, *plan.words, model);
    ASSIGN_OR_RETURN(plan.strategy, NewPaperStrategy(plan.seed, *plan.words, model, settings));
  } else {
    plan.strategy = NewMemeticStrategy(plan.seed, *plan.words, model, settings.rules);
  }
  plan.encoded_seed = EncodePlain(plan.seed);
  return plan;
}

absl::StatusOr<SearchPlan> PlanBlocks(const PreparedSeed& prepared, const Prover& prover,
                                      const CostModel& model) {
  SearchPlan plan{.seed = prepared.circuit, .encoded_seed = prepared.Encode()};
  ASSIGN_OR_RETURN(
      plan.strategy,
      NewBlockStrategy(plan.seed, prepared.Sample(prover.specification(), prover.rules()), model,
                       prover.rules()));
  return plan;
}

// A wrong seed needs no proof here: it could only lead to records that fail theirs.
absl::StatusOr<SearchPlan> AdoptPrepared(const std::string& encoded, const Prover& prover,
                                         const CostModel& model) {
  const Specification& specification = prover.specification();
  std::optional<Circuit> locked;
  if (prover.rules().locked) {
    ASSIGN_OR_RETURN(locked, ToLockedCircuit(specification.function));
  }
  ASSIGN_OR_RETURN(const PreparedSeed prepared,
                   PreparedSeed::Decode(specification, locked ? locked->locked : 0, encoded));
  if (locked && prepared.circuit != *locked) return BadInput("it is not the locked netlist");
  return PlanBlocks(prepared, prover, model);
}

}  // namespace

absl::StatusOr<SearchPlan> ChooseSearch(const Prover& prover, const CostModel& model,
                                        const Settings& settings,
                                        const std::optional<std::string>& encoded_seed) {
  const bool is_paper = settings.strategy == StrategyKind::kPaper;
  if (is_paper && !prover.enumerates()) {
    return BadInput("--strategy paper tries every word, and so takes at most ",
                    kMaxEnumeratedInputs, " inputs");
  }
  if (encoded_seed && PreparedSeed::IsEncodedIn(*encoded_seed))
    return At("the seed", AdoptPrepared(*encoded_seed, prover, model));
  ASSIGN_OR_RETURN(Circuit seed, ChooseSeed(prover, model, encoded_seed));
  if (is_paper || !NeedsBlocks(seed, prover)) {
    return PlanWholeSearch(std::move(seed), !encoded_seed && !settings.rules.locked, prover, model,
                           settings);
  }
  ASSIGN_OR_RETURN(const PreparedSeed prepared, PrepareSeed(std::move(seed), prover));
  return PlanBlocks(prepared, prover, model);
}

}  // namespace tscgrid

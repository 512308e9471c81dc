#include "common/search/problem/search_choice.h"

#include <utility>
#include <vector>

#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/search/checker/rails.h"
#include "common/search/clocked/clocked_search.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/mapping/area_estimate.h"
#include "common/search/mapping/cell_mapper.h"
#include "common/search/memetic/memetic.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/paper/paper.h"
#include "common/search/parts/parts.h"
#include "common/search/sampled/sampled.h"
#include "common/search/seed/seed.h"
#include "common/search/seed/seed_choice.h"
#include "common/search/walk/shrinker.h"

namespace tscgrid {
namespace {

bool IsTooLargeForAllWords(const Circuit& seed, const Prover& prover) {
  return !prover.enumerates() || !seed.roles.empty() ||
         seed.total_gates() > tuning::kMostGatesForAllWords ||
         seed.inputs > tuning::kMostInputsForAllWords;
}

bool NeedsSampling(const Circuit& seed, const Prover& prover) {
  return prover.specification().library != nullptr || IsTooLargeForAllWords(seed, prover);
}

// A word that does not occur may still bind the outputs. The search then keeps it secure too.
std::unique_ptr<const WordSet> WordsToSimulate(const Prover& prover) {
  const TruthTable& applied = prover.applied();
  std::vector<Word> order = ScrambledWords(applied);
  for (const Word word : ScrambledWords(prover.behaviour().CareWords() & ~applied))
    order.push_back(word);
  return std::make_unique<WordSet>(prover.behaviour(), order, applied.Count());
}

// Null unless the circuit is small, and in cells.
std::shared_ptr<const Strategy> ScoutFor(const Circuit& seed, const Prover& prover,
                                         const CostModel& model) {
  struct Owner {
    AreaEstimate estimate;
    std::unique_ptr<const WordSet> words;
    std::unique_ptr<const Strategy> strategy;
  };
  const CellMapper* const cells = CellMapper::In(model);
  if (cells == nullptr || prover.rules().locked || IsTooLargeForAllWords(seed, prover))
    return nullptr;
  const auto owner =
      std::make_shared<Owner>(Owner{AreaEstimate(cells->patterns()), WordsToSimulate(prover)});
  owner->strategy = NewMemeticStrategy(Tidy(seed), *owner->words, owner->estimate, {});
  return {owner, owner->strategy.get()};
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

// A part with few inputs may have a far better start than its share of the seed.
absl::StatusOr<PartSearch> PlanPart(IndependentPart part, const PreparedSeed& whole,
                                    std::shared_ptr<const Library> library,
                                    const CostModel& model) {
  Specification own = SpecificationOf(TruePolarity(part.circuit));
  own.library = std::move(library);
  const Prover prover(std::move(own), {});
  if (prover.enumerates())
    part.circuit =
        MakeSeed(prover.specification(), prover.behaviour(), model).value_or(part.circuit);
  if (!NeedsSampling(part.circuit, prover)) {
    ASSIGN_OR_RETURN(SearchPlan plan, PlanWholeSearch(part.circuit, false, prover, model, {}));
    const auto owner = std::make_shared<SearchPlan>(std::move(plan));
    return PartSearch{std::move(part), {owner, owner->strategy.get()}};
  }
  PreparedSeed seed{part.circuit};
  for (const InputWord& witness : whole.witnesses) {
    InputWord& share = seed.witnesses.emplace_back();
    for (const int input : part.instances[0].inputs) share += witness[input];
  }
  ASSIGN_OR_RETURN(std::unique_ptr<Strategy> strategy,
                   NewSampledStrategy(seed, prover.specification(), {}, model,
                                      ScoutFor(seed.circuit, prover, model)));
  return PartSearch{std::move(part), std::move(strategy)};
}

// Conditions may tie one part to another, and so do limits.
bool MayTakeApart(const Prover& prover) {
  const Specification& specification = prover.specification();
  return !specification.dont_care && !specification.occurring && !prover.rules().locked &&
         !prover.rules().HasLimits();
}

absl::StatusOr<SearchPlan> PlanSampling(const PreparedSeed& prepared, const Prover& prover,
                                        const CostModel& model) {
  SearchPlan plan{.seed = prepared.circuit, .encoded_seed = prepared.Encode()};
  ASSIGN_OR_RETURN(plan.strategy,
                   NewSampledStrategy(prepared, prover.specification(), prover.rules(), model,
                                      ScoutFor(prepared.circuit, prover, model)));
  if (!MayTakeApart(prover)) return plan;
  const Circuit seed = Tidy(Compact({plan.seed}).logic);
  std::vector<IndependentPart> parts = Partition(seed);
  // One part is worth taking out if that drops many inputs.
  if (parts.empty() || (parts.size() == 1 && parts[0].instances.size() == 1 &&
                        (parts[0].circuit.inputs == seed.inputs ||
                         parts[0].circuit.inputs > kMaxEnumeratedInputs))) {
    return plan;
  }
  std::vector<PartSearch> searches;
  for (IndependentPart& part : parts) {
    ASSIGN_OR_RETURN(searches.emplace_back(),
                     PlanPart(std::move(part), prepared, prover.specification().library, model));
  }
  plan.strategy = NewPartsStrategy(seed, prepared.Sample(prover.specification(), {}),
                                   std::move(plan.strategy), std::move(searches), model);
  return plan;
}

// A wrong seed needs no proof here: it could only lead to records that fail theirs.
absl::StatusOr<SearchPlan> AdoptPrepared(const std::string& encoded, const Prover& prover,
                                         const CostModel& model) {
  const Specification& specification = prover.specification();
  std::optional<Circuit> locked;
  if (prover.rules().locked) {
    ASSIGN_OR_RETURN(locked, ToLockedCircuit(specification));
  }
  ASSIGN_OR_RETURN(PreparedSeed prepared,
                   PreparedSeed::Decode(specification, locked ? locked->locked : 0, encoded));
  if (locked) prepared.circuit.roles = locked->roles;
  if (locked && prepared.circuit != *locked) return BadInput("it is not the locked netlist");
  return PlanSampling(prepared, prover, model);
}

// Every side works the same seed out for itself.
absl::StatusOr<SearchPlan> PlanClockedSearch(const Prover& prover, const CostModel& model,
                                             const std::stop_token& stop) {
  SearchPlan plan;
  ASSIGN_OR_RETURN(plan.clocked, ClockedDesign::For(prover, model));
  ASSIGN_OR_RETURN(plan.strategy, NewClockedStrategy(plan.clocked, stop));
  plan.seed = plan.clocked->plain_seed();
  plan.encoded_seed = EncodePlain(plan.seed);
  return plan;
}

}  // namespace

absl::StatusOr<SearchPlan> ChooseSearch(const Prover& prover, const CostModel& model,
                                        const Settings& settings,
                                        const std::optional<std::string>& encoded_seed,
                                        const std::stop_token& stop) {
  const bool is_paper = settings.strategy == StrategyKind::kPaper;
  if (is_paper && prover.specification().library != nullptr)
    return BadInput("--strategy paper counts gates, and takes no --library");
  if (prover.clocked() != nullptr) {
    if (is_paper)
      return BadInput("--strategy paper is for combinational logic, and this has flip-flops");
    return PlanClockedSearch(prover, model, stop);
  }
  if (is_paper && !prover.enumerates()) {
    return BadInput("--strategy paper tries every word, and so takes at most ",
                    kMaxEnumeratedInputs, " inputs");
  }
  if (encoded_seed && PreparedSeed::IsEncodedIn(*encoded_seed))
    return At("the seed", AdoptPrepared(*encoded_seed, prover, model));
  ASSIGN_OR_RETURN(Circuit seed, ChooseSeed(prover, model, encoded_seed, stop));
  if (is_paper && !seed.roles.empty())
    return BadInput("--strategy paper can lock only gates of one or two inputs");
  if (is_paper || !NeedsSampling(seed, prover)) {
    return PlanWholeSearch(std::move(seed), !encoded_seed && !settings.rules.locked, prover, model,
                           settings);
  }
  ASSIGN_OR_RETURN(const PreparedSeed prepared, PrepareSeed(std::move(seed), prover, stop));
  return PlanSampling(prepared, prover, model);
}

}  // namespace tscgrid

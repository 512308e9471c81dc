#include "common/search/sampled/line_pool.h"

#include <algorithm>
#include <utility>

#include "common/search/checker/two_rail_checker.h"
#include "common/search/mapping/polarity.h"
#include "common/search/options/tuning.h"
#include "common/search/rewiring/recombination.h"
#include "common/search/sampled/cutout.h"
#include "common/search/sampled/walk_limits.h"

namespace tscgrid {

LinePool::LinePool(const SampledSetup& setup, WordStore& words, LineJudge& judge, Random& random)
    : setup_(setup), rules_(setup.prover.rules()), words_(words), judge_(judge), random_(random) {}

const Line* LinePool::BestLine() const {
  const Line& line = std::ranges::min_element(members_, {}, [](const Members& each) {
                       return each.line.rank;
                     })->line;
  return line.exists() ? &line : nullptr;
}

std::optional<GroupedCircuit> LinePool::Patched(const GroupedCircuit& base,
                                                const GroupedCircuit& donor,
                                                std::optional<Surcharges> plain) {
  if (base == donor ||
      base.logic.signal_count() >
          (rules_.HasLimits() ? tuning::kMostWalkSignals : tuning::kMostRecombinedSignals))
    return std::nullopt;
  // A plain cover shares inverters by itself.
  const auto bare = [&](const GroupedCircuit& circuit) {
    return plain && setup_.cells != nullptr ? WithoutSharedInverters(circuit) : Compact(circuit);
  };
  Window window = words_.QuickWindow(bare(base), random_);
  window.cells = setup_.cells;
  if (setup_.cells != nullptr && rules_.HasLimits()) {
    window.cell_limits = CheckedLimits(window.circuit, setup_.prover.specification(), rules_,
                                       *setup_.cells, words_.rows(), setup_.registers.get());
  } else if (rules_.max_depth) {
    window.timing = WholeTiming(window.circuit.logic, *rules_.max_depth);
  }
  return Recombine(window, bare(donor), plain, random_);
}

bool LinePool::Patch(Scheme scheme, Plan& base, const Plan& donor) {
  if (base.group_of != donor.group_of) return false;
  std::optional<GroupedCircuit> patched =
      Patched({base.circuit}, {donor.circuit}, Recipe::Default(scheme).surcharges);
  if (patched) base.circuit = std::move(patched->logic);
  return patched.has_value();
}

bool LinePool::Patch(Line& base, const Line& donor) {
  if (!base.finished || !donor.finished) return false;
  std::optional<GroupedCircuit> patched = Patched(base.checked, donor.checked, std::nullopt);
  if (!patched) return false;
  Line result{.recipe = base.recipe,
              .plan = base.plan,
              .checked = *std::move(patched),
              .passes = base.passes};
  judge_.Finish(result, true);
  if (result.rank >= base.rank) return false;
  base = std::move(result);
  return true;
}

const std::optional<Plan>& LinePool::ProvedPlanOf(Scheme scheme) {
  Members& own = Of(scheme);
  if (own.foreign_plan && judge_.IsProvedRight(own.foreign_plan->Function()))
    own.plan = std::move(own.foreign_plan);
  own.foreign_plan.reset();
  return own.plan;
}

// Under limits a price says too little, so the last plan is kept, and none is shared.
Plan LinePool::AdmitPlan(Scheme scheme, Plan plan, double slack) {
  Members& own = Of(scheme);
  if (rules_.HasLimits()) return own.plan.emplace(std::move(plan));
  ProvedPlanOf(scheme);
  if (own.plan &&
      plan.PriceFor(scheme, setup_.model) > own.plan->PriceFor(scheme, setup_.model) * slack) {
    if (Patch(scheme, *own.plan, plan)) own.untold[kPlan] = tuning::kEmigrantsPerNews;
    return *own.plan;
  }
  if (own.plan) Patch(scheme, plan, *own.plan);
  own.untold[kPlan] = tuning::kEmigrantsPerNews;
  return own.plan.emplace(std::move(plan));
}

void LinePool::ImmigratePlan(Scheme scheme, Plan plan) {
  Members& own = Of(scheme);
  std::optional<Plan>& cheapest = own.foreign_plan ? own.foreign_plan : own.plan;
  if (!cheapest || plan.PriceFor(scheme, setup_.model) < cheapest->PriceFor(scheme, setup_.model)) {
    if (cheapest) Patch(scheme, plan, *cheapest);
    own.foreign_plan = std::move(plan);
  } else if (!Patch(scheme, *cheapest, plan)) {
    return;
  }
  own.untold[kPlan] = tuning::kEmigrantsPerNews;
}

// One on a clearly cheaper plan wins, however far it has yet to go.
void LinePool::AdmitNewcomer(Line line) {
  const Scheme scheme = line.recipe.scheme;
  Line& own = Of(scheme).newcomer;
  if (!line.finished || (own.exists() && line.IsOutdoneBy(own.plan, setup_.model))) return;
  if (own.IsOutdoneBy(line.plan, setup_.model)) {
    own = std::move(line);
  } else if (line.rank < own.rank) {
    std::swap(own, line);
    own.passes = std::max(own.passes, line.passes);
    Patch(own, line);
  } else {
    own.passes = std::max(own.passes, line.passes);
    if (!Patch(own, line)) return;
  }
  Of(scheme).untold[kNewcomer] = tuning::kEmigrantsPerNews;
}

Line LinePool::Recombined(Line line) {
  Line own = LineOf(line.recipe.scheme);
  if (own.rank < line.rank) std::swap(own, line);
  Patch(line, own);
  return line;
}

void LinePool::Admit(Line line) {
  Members& own = Of(line.recipe.scheme);
  if (own.wary_passes > 0) {
    --own.wary_passes;
  } else if (line.proved) {
    own.failures = 0;
  }
  if (line.rank > own.line.rank) return;
  if (line.rank < own.line.rank) own.untold[kLine] = tuning::kEmigrantsPerNews;
  if (line.proved) own.last_proved = line;
  own.line = std::move(line);
}

void LinePool::Distrust(Scheme scheme) {
  Members& own = Of(scheme);
  if (own.line.proved) return;
  own.line = own.last_proved;
  own.wary_passes = 1 << std::min(++own.failures, tuning::kMostWaryDoublings);
}

void LinePool::ImmigrateLine(Line line) {
  Members& own = Of(line.recipe.scheme);
  if (line.rank < own.line.rank && (own.wary_passes == 0 || !own.line.exists())) {
    std::swap(own.line, line);
    Patch(own.line, line);
  } else if (!Patch(own.line, line)) {
    return;
  }
  own.untold[kLine] = tuning::kEmigrantsPerNews;
}

void LinePool::Immigrate(LineMigrant migrant) {
  migrant.plan.circuit = Compact({std::move(migrant.plan.circuit)}).logic;
  if (!migrant.finished)
    return rules_.HasLimits() ? void()
                              : ImmigratePlan(migrant.recipe.scheme, std::move(migrant.plan));
  Line line{.recipe = migrant.recipe,
            .plan = std::move(migrant.plan),
            .checked = RecoverGroups(*migrant.finished),
            .finished = std::move(migrant.finished),
            .passes = migrant.passes};
  judge_.Rank(line);
  line.passes > 0 ? AdmitNewcomer(std::move(line)) : ImmigrateLine(std::move(line));
}

std::optional<LineMigrant> LinePool::News() {
  std::array<int, size_t{kSchemes} * kTopics> weights{};
  for (size_t i = 0; i < weights.size(); ++i)
    weights[i] = members_[i / kTopics].untold[i % kTopics];
  if (std::ranges::max(weights) == 0) return std::nullopt;
  const int choice = random_.Weighted(weights);
  const auto scheme = static_cast<Scheme>(choice / kTopics);
  const int topic = choice % kTopics;
  Members& own = Of(scheme);
  --own.untold[topic];
  if (topic == kPlan) {
    const std::optional<Plan>& plan = own.foreign_plan ? own.foreign_plan : own.plan;
    return plan ? std::optional(LineMigrant{Recipe::Default(scheme), *plan}) : std::nullopt;
  }
  const Line& line = topic == kLine ? own.line : own.newcomer;
  if (!line.finished) return std::nullopt;
  return LineMigrant{line.recipe, line.plan, line.finished, topic == kLine ? 0 : line.passes};
}

}  // namespace tscgrid

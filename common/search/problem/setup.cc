#include "common/search/problem/setup.h"

#include <utility>

#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/cost/gate_count.h"
#include "common/search/mapping/unmapping.h"
#include "common/search/problem/front_search.h"
#include "common/search/problem/library_digest.h"
#include "common/search/problem/search_choice.h"

namespace tscgrid {

namespace {

absl::StatusOr<std::shared_ptr<const CostModel>> ChooseCostModel(const Specification& specification,
                                                                 const Settings& settings) {
  RETURN_IF_ERROR(settings.CheckTarget(specification.library != nullptr));
  if (specification.library == nullptr) return GateCountModel();
  ASSIGN_OR_RETURN(std::shared_ptr<const CellMapper> mapper,
                   CellMapper::For(specification.library));
  const Library& library = mapper->library();
  if ((settings.rules.AlarmLimit() || settings.front) &&
      !library.cells()[mapper->patterns().inverter().cell]->IsTimed())
    return BadInput("the library '", library.name(),
                    "' has no delay tables, so delays are not known");
  return mapper;
}

SearchPlan WithFront(const Prover& prover, const std::shared_ptr<const CostModel>& model,
                     Settings settings, SearchPlan own) {
  settings.front = false;
  SearchPlan plan{own.seed, own.encoded_seed, own.words, nullptr, own.clocked};
  const auto problem = std::make_shared<const Problem>(settings, prover, model, std::move(own));
  plan.strategy = NewFrontStrategy(
      problem,
      [problem, model](const Rules& rules) -> absl::StatusOr<std::shared_ptr<const Problem>> {
        Settings other = problem->settings();
        other.rules = rules;
        Prover judge(problem->specification(), rules);
        ASSIGN_OR_RETURN(SearchPlan probe,
                         ChooseSearch(judge, *model, other, problem->encoded_seed(), {}));
        return std::make_shared<const Problem>(other, std::move(judge), model, std::move(probe));
      });
  return plan;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Problem>> SetUpProblem(
    Specification specification, const Settings& settings,
    const std::optional<std::string>& encoded_seed, const std::stop_token& stop) {
  if (specification.function.output_count() > kMaxOutputs) {
    return BadInput("the circuit is over the limit of ", kMaxOutputs, " outputs");
  }
  RETURN_IF_ERROR(CheckRules(specification, settings.rules));
  ASSIGN_OR_RETURN(const std::shared_ptr<const CostModel> model,
                   ChooseCostModel(specification, settings));
  if (specification.library != nullptr && settings.rules.locked) {
    ASSIGN_OR_RETURN(specification.function,
                     BindToCells(std::move(specification.function), *specification.library));
  }
  Prover prover(std::move(specification), settings.rules);
  RETURN_IF_ERROR(prover.CheckSomeWordIsApplied());
  ASSIGN_OR_RETURN(SearchPlan plan, ChooseSearch(prover, *model, settings, encoded_seed, stop));
  if (settings.front) plan = WithFront(prover, model, settings, std::move(plan));
  return std::make_shared<const Problem>(settings, std::move(prover), model, std::move(plan));
}

absl::StatusOr<std::shared_ptr<const Problem>> ProblemFromText(
    const std::string& specification, const SettingValues& values,
    const std::optional<std::string>& encoded_seed, const std::string& library_digest) {
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(values));
  ASSIGN_OR_RETURN(Specification parsed,
                   ParseWithDigest("specification", specification, library_digest));
  return SetUpProblem(std::move(parsed), settings, encoded_seed);
}

}  // namespace tscgrid

#include "common/search/problem/setup.h"

#include <utility>

#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/cost/gate_count.h"
#include "common/formats/circuit_files.h"
#include "common/search/problem/search_choice.h"

namespace tscgrid {

absl::StatusOr<std::shared_ptr<const Problem>> SetUpProblem(
    Specification specification, const Settings& settings,
    const std::optional<std::string>& encoded_seed, const std::stop_token& stop) {
  if (specification.function.output_count() > kMaxOutputs) {
    return BadInput("the circuit is over the limit of ", kMaxOutputs, " outputs");
  }
  RETURN_IF_ERROR(CheckRules(specification, settings.rules));
  Prover prover(std::move(specification), settings.rules);
  RETURN_IF_ERROR(prover.CheckSomeWordIsApplied());
  // This is the one place where a run's cost model is chosen.
  const std::shared_ptr<const CostModel>& model = GateCountModel();
  ASSIGN_OR_RETURN(SearchPlan plan, ChooseSearch(prover, *model, settings, encoded_seed, stop));
  return std::make_shared<const Problem>(settings, std::move(prover), model, std::move(plan));
}

absl::StatusOr<std::shared_ptr<const Problem>> ProblemFromText(
    const std::string& specification, const SettingValues& values,
    const std::optional<std::string>& encoded_seed) {
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(values));
  ASSIGN_OR_RETURN(Specification parsed, ParseSpecification("specification", specification));
  return SetUpProblem(std::move(parsed), settings, encoded_seed);
}

}  // namespace tscgrid

#include "worker/known_runs.h"

#include <utility>

#include "common/base/log.h"
#include "common/base/machine.h"
#include "common/base/status.h"
#include "common/search/problem/library_digest.h"
#include "common/search/problem/memory.h"
#include "common/search/problem/setup.h"
#include "proto/limits.h"

namespace tscgrid {

absl::StatusOr<std::shared_ptr<const Problem>> KnownRuns::Prepare(
    const v1::RunDefinition& run) const {
  const auto afford = [&](int64_t bytes) {
    if (bytes <= memory_per_thread_) return absl::OkStatus();
    return BadInput("it may need ", (bytes >> 20) + 1,
                    " MB for each thread, and --max-memory leaves ", memory_per_thread_ >> 20);
  };
  RETURN_IF_ERROR(CheckSpecificationSize("the specification", run.specification(), run.library()));
  ASSIGN_OR_RETURN(const Settings settings,
                   At("it may need a newer worker",
                      ParseSettings({run.settings().begin(), run.settings().end()})));
  ASSIGN_OR_RETURN(Specification specification,
                   ParseWithDigest("specification", run.specification(), run.library()));
  const int64_t shared = MemoryForProblem(specification);
  RETURN_IF_ERROR(afford(shared));
  ASSIGN_OR_RETURN(auto problem,
                   SetUpProblem(std::move(specification), settings, run.seed_circuit()));
  RETURN_IF_ERROR(afford(shared + MemoryPerIsland(*problem)));
  return problem;
}

void KnownRuns::Learn(const v1::SyncResponse& response) {
  std::set<RunName> assigned;
  for (const v1::Assignment& assignment : response.assignments()) {
    assigned.insert({assignment.run_id(), assignment.run_mark()});
  }
  std::erase_if(problems_, [&](const auto& entry) { return !assigned.contains(entry.first); });
  for (const v1::RunDefinition& run : response.runs()) {
    const RunName name{run.run_id(), run.run_mark()};
    if (assigned.erase(name) == 0 || problems_.contains(name)) continue;
    const auto problem = Prepare(run);
    if (problem.ok()) {
      problems_[name] = *problem;
      continue;
    }
    Warn({"run_declined", {{"run", name.id}}}, "declining run ", name.id, ": ",
         problem.status().message());
    if (declined_.size() == kMaxThreads) declined_.erase(declined_.begin());
    declined_.insert(name.id);
  }
}

std::shared_ptr<const Problem> KnownRuns::Find(const v1::Assignment& assignment) const {
  const auto found = problems_.find({assignment.run_id(), assignment.run_mark()});
  return found == problems_.end() ? nullptr : found->second;
}

void KnownRuns::ListIn(v1::SyncRequest& request) const {
  for (const auto& [run, problem] : problems_) request.add_known_runs(run.id);
  for (const int64_t run : declined_) request.add_declined_runs(run);
}

}  // namespace tscgrid

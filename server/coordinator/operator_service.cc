#include "server/coordinator/operator_service.h"

#include <cmath>

#include "common/base/program.h"
#include "common/base/status.h"
#include "proto/connection.h"
#include "proto/figures.h"

namespace tscgrid {
namespace {

void ToWire(const db::Record& record, v1::Record& wire) {
  wire.set_gates(record.gates);
  wire.set_depth(record.depth);
  wire.set_faults(record.faults);
  wire.set_flip_flops(record.flip_flops);
  wire.set_untested(record.untested);
  wire.set_finder(record.finder);
  wire.set_found_at(record.found_at);
  if (record.cells) SetFigures(*record.cells, *wire.mutable_cells());
}

void ToWire(const RunView& view, v1::Run& wire) {
  const db::Run& run = view.stored;
  wire.set_run_id(run.id);
  wire.set_name(run.definition.name);
  wire.set_state(run.state);
  wire.set_stop_reason(run.stop_reason);
  wire.set_settling(view.settling);
  wire.mutable_settings()->insert(run.definition.settings.begin(), run.definition.settings.end());
  wire.set_inputs(run.definition.inputs);
  wire.set_outputs(run.definition.outputs);
  wire.set_compared_outputs(run.definition.compared_outputs);
  wire.set_preparing(run.definition.preparing);
  wire.set_free_words(run.definition.free_words);
  wire.set_created_at(run.created_at);
  wire.set_search_seconds(run.totals.search_seconds);
  wire.set_stall_seconds(run.totals.stall_seconds());
  wire.set_resting(view.resting);
  wire.set_hidden(run.hidden);
  wire.set_evaluations(run.totals.evaluations);
  wire.set_plain_gates(run.plain.gates);
  wire.set_island_count(view.island_count);
  wire.set_weight(run.definition.weight);
  wire.set_is_private(run.definition.is_private);
  wire.mutable_caveats()->Add(run.definition.caveats.begin(), run.definition.caveats.end());
  wire.set_flip_flops(run.definition.flip_flops);
  if (run.best)
    ToWire(*run.best,
           run.best->untested > 0 ? *wire.mutable_fault_secure_best() : *wire.mutable_best());
  if (run.plain.cells) SetBaseline(*run.plain.cells, *wire.mutable_baseline());
  if (view.nearest) SetFigures(*view.nearest, *wire.mutable_nearest());
  for (const db::Record& point : run.front) ToWire(point, *wire.add_front());
}

void ToWire(const db::Worker& worker, v1::Worker& wire) {
  wire.set_worker_id(worker.id);
  wire.set_name(worker.name);
  wire.set_online(worker.online);
  wire.set_threads(worker.threads);
  wire.set_islands(worker.islands);
  wire.set_vector_target(worker.vector_target);
  wire.set_version(worker.version);
  wire.set_evaluations(worker.evaluations);
  wire.set_records(worker.records);
  wire.set_rejected_claims(worker.rejected_claims);
  wire.set_last_seen(worker.last_seen);
  wire.set_token_id(worker.token);
  wire.set_offences(worker.offences);
  wire.set_shut_out(worker.shut_out);
  wire.set_volunteer_id(worker.volunteer);
  wire.set_credit(worker.credit);
}

void ToWire(const db::Token& token, v1::Token& wire) {
  wire.set_token_id(token.id);
  wire.set_role(token.role);
  wire.set_label(token.label);
  wire.set_created_at(token.created_at);
  wire.set_revoked(token.revoked);
  wire.set_max_workers(token.max_workers);
}

template <class Row, class List>
absl::Status AllToWire(const absl::StatusOr<std::vector<Row>>& rows, List& list) {
  if (!rows.ok()) return rows.status();
  for (const Row& row : *rows) ToWire(row, *list.Add());
  return absl::OkStatus();
}

int64_t MaxWorkersOf(const v1::CreateTokenRequest& terms) {
  return terms.max_workers() > 0 ? terms.max_workers() : kDefaultMaxWorkers;
}

// The list has to fit in a message.
void KeepLatest(std::vector<db::Worker>& workers) {
  constexpr size_t kMostListed = 5000;
  if (workers.size() <= kMostListed) return;
  std::sort(workers.begin(), workers.end(),
            [](const auto& a, const auto& b) { return a.last_seen > b.last_seen; });
  workers.resize(kMostListed);
  std::sort(workers.begin(), workers.end(),
            [](const auto& a, const auto& b) { return a.id < b.id; });
}

}  // namespace

grpc::Status OperatorService::AsOperator(const Context& context,
                                         const std::function<absl::Status()>& work) const {
  const absl::Status status = backend_.CheckCall(context.client_metadata(), kOperator).status();
  return ToGrpc(status.ok() ? work() : status);
}

absl::Status OperatorService::DescribeRun(db::RunId id, v1::Run& run) const {
  ASSIGN_OR_RETURN(const std::vector<RunView> views, backend_.coordinator.view().ListRuns(id));
  ToWire(views[0], run);
  for (const auto& [worker, island] : backend_.coordinator.view().IslandsOf(id)) {
    v1::Island& wire = *run.add_islands();
    wire.mutable_cell()->set_x(island.x);
    wire.mutable_cell()->set_y(island.y);
    wire.set_worker_id(worker);
    if (island.best_gates) wire.set_best_gates(*island.best_gates);
    if (island.best_area) wire.set_best_area(*island.best_area);
  }
  return absl::OkStatus();
}

grpc::Status OperatorService::ChangeRun(
    const Context& context, db::RunId id, v1::Run& run,
    const std::function<absl::Status(RunControl&)>& change) const {
  return AsOperator(context, [&] {
    RETURN_IF_ERROR(change(backend_.coordinator.runs()));
    return DescribeRun(id, run);
  });
}

grpc::Status OperatorService::StartRun(Context* context, const v1::StartRunRequest* request,
                                       v1::Run* run) {
  return AsOperator(*context, [&] {
    ASSIGN_OR_RETURN(
        const db::RunId id,
        backend_.coordinator.runs().Start(
            {request->name(),
             request->specification(),
             {request->settings().begin(), request->settings().end()},
             request->start_circuit(),
             std::max(request->weight(), 1U),
             request->is_private() || (!request->library().empty() && !request->is_public()),
             request->library()}));
    return DescribeRun(id, *run);
  });
}

grpc::Status OperatorService::ListRuns(Context* context, const v1::ListRunsRequest* /*request*/,
                                       v1::ListRunsResponse* response) {
  return AsOperator(*context, [&] {
    return AllToWire(backend_.coordinator.view().ListRuns(std::nullopt), *response->mutable_runs());
  });
}

grpc::Status OperatorService::GetRun(Context* context, const v1::RunRequest* request,
                                     v1::Run* run) {
  return AsOperator(*context, [&] { return DescribeRun(request->run_id(), *run); });
}

grpc::Status OperatorService::PauseRun(Context* context, const v1::RunRequest* request,
                                       v1::Run* run) {
  const db::RunId id = request->run_id();
  return ChangeRun(*context, id, *run,
                   [&](RunControl& runs) { return runs.SetState(id, kPaused); });
}

grpc::Status OperatorService::ResumeRun(Context* context, const v1::RunRequest* request,
                                        v1::Run* run) {
  const db::RunId id = request->run_id();
  return ChangeRun(*context, id, *run,
                   [&](RunControl& runs) { return runs.SetState(id, kRunning); });
}

grpc::Status OperatorService::StopRun(Context* context, const v1::RunRequest* request,
                                      v1::Run* run) {
  const db::RunId id = request->run_id();
  return ChangeRun(*context, id, *run,
                   [&](RunControl& runs) { return runs.SetState(id, kStopped); });
}

grpc::Status OperatorService::ExtendRun(Context* context, const v1::ExtendRunRequest* request,
                                        v1::Run* run) {
  const db::RunId id = request->run_id();
  return ChangeRun(*context, id, *run, [&](RunControl& runs) {
    return runs.Extend(id, {request->rules().begin(), request->rules().end()});
  });
}

grpc::Status OperatorService::SetRunWeight(Context* context, const v1::SetRunWeightRequest* request,
                                           v1::Run* run) {
  const db::RunId id = request->run_id();
  return ChangeRun(*context, id, *run,
                   [&](RunControl& runs) { return runs.SetWeight(id, request->weight()); });
}

grpc::Status OperatorService::RenameRun(Context* context, const v1::RenameRunRequest* request,
                                        v1::Run* run) {
  const db::RunId id = request->run_id();
  return ChangeRun(*context, id, *run,
                   [&](RunControl& runs) { return runs.Rename(id, request->name()); });
}

grpc::Status OperatorService::HideRun(Context* context, const v1::RunRequest* request,
                                      v1::Run* run) {
  const db::RunId id = request->run_id();
  return ChangeRun(*context, id, *run, [&](RunControl& runs) { return runs.SetHidden(id, true); });
}

grpc::Status OperatorService::UnhideRun(Context* context, const v1::RunRequest* request,
                                        v1::Run* run) {
  const db::RunId id = request->run_id();
  return ChangeRun(*context, id, *run, [&](RunControl& runs) { return runs.SetHidden(id, false); });
}

grpc::Status OperatorService::DeleteRun(Context* context, const v1::RunRequest* request,
                                        v1::Run* run) {
  return AsOperator(*context, [&] {
    RETURN_IF_ERROR(DescribeRun(request->run_id(), *run));
    return backend_.coordinator.runs().Delete(request->run_id());
  });
}

grpc::Status OperatorService::ExportRun(Context* context, const v1::RunRequest* request,
                                        v1::ExportRunResponse* response) {
  return AsOperator(*context, [&] {
    ASSIGN_OR_RETURN(db::Run stored, backend_.store.LoadRun(request->run_id()));
    if (request->has_front_delay()) {
      ASSIGN_OR_RETURN(stored.best, backend_.store.LoadTradeOff(
                                        stored.id, static_cast<int>(request->front_delay())));
    }
    if (!stored.best) return NoCircuit(absl::StrCat("run ", stored.id, " has no proved circuit"));
    RETURN_IF_ERROR(DescribeRun(stored.id, *response->mutable_run()));
    // A newer record may have come in meanwhile. The description must be of the one that is sent.
    ToWire(*stored.best, *response->mutable_run()->mutable_best());
    response->set_specification(stored.definition.specification);
    response->set_blif(stored.best->blif);
    response->set_library(stored.definition.library);
    return absl::OkStatus();
  });
}

grpc::Status OperatorService::ListWorkers(Context* context,
                                          const v1::ListWorkersRequest* /*request*/,
                                          v1::ListWorkersResponse* response) {
  return AsOperator(*context, [&] {
    RETURN_IF_ERROR(backend_.coordinator.saver().SaveAll());
    absl::StatusOr<std::vector<db::Worker>> workers = backend_.store.ListWorkers();
    if (workers.ok()) KeepLatest(*workers);
    RETURN_IF_ERROR(AllToWire(workers, *response->mutable_workers()));
    for (v1::Worker& worker : *response->mutable_workers())
      worker.set_idle_reason(backend_.coordinator.view().IdleReasonOf(worker.worker_id()));
    return absl::OkStatus();
  });
}

grpc::Status OperatorService::PruneWorkers(Context* context, const v1::PruneWorkersRequest* request,
                                           v1::PruneWorkersResponse* response) {
  return AsOperator(*context, [&] {
    const double seconds = request->away_seconds();
    if (!std::isfinite(seconds) || seconds <= 0 || seconds > 1e9)
      return BadInput("the time away is from 0 to 1e9 seconds");
    RETURN_IF_ERROR(backend_.coordinator.saver().SaveAll());
    ASSIGN_OR_RETURN(const int pruned,
                     backend_.coordinator.membership().Prune(absl::Seconds(seconds)));
    response->set_pruned(pruned);
    return absl::OkStatus();
  });
}

grpc::Status OperatorService::CreateToken(Context* context, const v1::CreateTokenRequest* request,
                                          v1::CreateTokenResponse* response) {
  return AsOperator(*context, [&] {
    ASSIGN_OR_RETURN(
        const AccessList::NewToken created,
        backend_.access.Create(request->role(), request->label(), MaxWorkersOf(*request)));
    ToWire(created.token, *response->mutable_token());
    response->set_join_string(backend_.public_join(created.secret).ToString());
    return absl::OkStatus();
  });
}

grpc::Status OperatorService::AdoptToken(Context* context, const v1::AdoptTokenRequest* request,
                                         v1::Token* token) {
  return AsOperator(*context, [&] {
    ASSIGN_OR_RETURN(const JoinString join, JoinString::Parse(request->join_string()));
    const Trust own = backend_.public_join("").trust;
    if (join.trust.kind != own.kind || join.trust.anchor != own.anchor) {
      return BadInput(
          "that join string trusts another TLS key than this grid's, so its workers "
          "could not connect; give them a new one");
    }
    const v1::CreateTokenRequest& terms = request->terms();
    ASSIGN_OR_RETURN(
        const db::Token adopted,
        backend_.access.Adopt(join.token, terms.role(), terms.label(), MaxWorkersOf(terms)));
    ToWire(adopted, *token);
    return absl::OkStatus();
  });
}

grpc::Status OperatorService::ListTokens(Context* context, const v1::ListTokensRequest* /*request*/,
                                         v1::ListTokensResponse* response) {
  return AsOperator(*context, [&] {
    return AllToWire(backend_.store.ListTokens(), *response->mutable_tokens());
  });
}

grpc::Status OperatorService::RevokeToken(Context* context, const v1::RevokeTokenRequest* request,
                                          v1::Token* token) {
  return AsOperator(*context, [&] {
    ASSIGN_OR_RETURN(const db::Token revoked, backend_.access.Revoke(request->token_id()));
    ToWire(revoked, *token);
    return absl::OkStatus();
  });
}

grpc::Status OperatorService::PardonToken(Context* context, const v1::PardonTokenRequest* request,
                                          v1::Token* token) {
  return AsOperator(*context, [&] {
    ASSIGN_OR_RETURN(const db::Token pardoned,
                     backend_.coordinator.membership().Pardon(request->token_id()));
    ToWire(pardoned, *token);
    return absl::OkStatus();
  });
}

}  // namespace tscgrid

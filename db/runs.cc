// The store's runs and records.
#include <nlohmann/json.hpp>

#include "absl/strings/str_format.h"
#include "db/connection.h"
#include "db/store.h"

namespace tscgrid::db {
namespace {

// Run ids start at 1, so 0 selects all.
std::vector<Run> SelectRuns(pqxx::work& transaction, RunId only) {
  std::vector<Run> runs;
  for (const auto& row :
       transaction.exec_params(absl::StrCat(R"(
         SELECT r.id, r.name, r.settings, r.inputs, r.outputs, r.free_words, r.state,
                coalesce(r.stop_reason, '') AS stop_reason, r.evaluations, r.search_seconds,
                r.weight, r.private, r.mark, r.caveats, r.compared_outputs,
                length(r.seed_circuit) = 0 AS preparing, r.plain_gates, b.gates, b.depth, b.faults, b.finder, )",
                                            TimeOf("r.created_at"), " AS created_at, ",
                                            TimeOf("b.found_at"), R"( AS found_at
         FROM internal.runs r JOIN public.best_circuits b ON b.run_id = r.id
         WHERE $1::bigint IN (0, r.id) ORDER BY r.id)"),
                               only)) {
    Run& run = runs.emplace_back(
        Run{.id = row["id"].as<RunId>(),
            .definition = {.name = row["name"].c_str(),
                           .settings = nlohmann::json::parse(row["settings"].c_str()),
                           .inputs = row["inputs"].as<int>(),
                           .outputs = row["outputs"].as<int>(),
                           .free_words = row["free_words"].as<int>(),
                           .weight = row["weight"].as<int>(),
                           .is_private = row["private"].as<bool>(),
                           .mark = row["mark"].as<int64_t>(),
                           .caveats = nlohmann::json::parse(row["caveats"].c_str()),
                           .compared_outputs = row["compared_outputs"].as<int>(),
                           .preparing = row["preparing"].as<bool>()},
            .state = row["state"].c_str(),
            .stop_reason = row["stop_reason"].c_str(),
            .created_at = row["created_at"].c_str(),
            .totals = {row["evaluations"].as<int64_t>(), row["search_seconds"].as<double>(),
                       row["plain_gates"].as<int>()}});
    if (row["gates"].is_null()) continue;
    run.best = {.gates = row["gates"].as<int>(),
                .depth = row["depth"].as<int>(),
                .faults = row["faults"].as<int>(),
                .finder = row["finder"].c_str(),
                .found_at = row["found_at"].c_str()};
  }
  return runs;
}

void LoadCircuits(pqxx::work& transaction, Run& run) {
  const pqxx::row texts = transaction.exec_params1(
      "SELECT specification, encode(seed_circuit, 'hex'), start_circuit FROM internal.runs WHERE "
      "id = $1",
      run.id);
  run.definition.specification = texts[0].c_str();
  run.definition.seed_circuit = FromHex(texts[1]);
  run.definition.start_circuit = texts[2].c_str();
  run.last_emigrants.clear();
  for (const auto& row : transaction.exec_params(
           "SELECT x, y, encode(genotype, 'hex') FROM internal.legacies WHERE run_id = $1 "
           "ORDER BY place",
           run.id)) {
    run.last_emigrants.push_back({row[0].as<int>(), row[1].as<int>(), FromHex(row[2])});
  }
  if (!run.best) return;
  const pqxx::row best = transaction.exec_params1(R"(
      SELECT coalesce(worker_id, 0), encode(genotype, 'hex'), blif FROM internal.records
      WHERE run_id = $1 AND gates = $2 AND depth = $3)",
                                                  run.id, run.best->gates, run.best->depth);
  run.best->worker = best[0].as<WorkerId>();
  run.best->genotype = FromHex(best[1]);
  run.best->blif = best[2].c_str();
}

void InsertRecord(pqxx::work& transaction, RunId id, const Record& record,
                  const RunTotals& totals) {
  const auto& f = record.fitness;
  transaction.exec_params(R"(
      INSERT INTO internal.records (run_id, worker_id, gates, depth, faults, fitness, genotype,
                                    blif, evaluations, search_seconds)
      VALUES ($1, nullif($2::bigint, 0), $3, $4, $5, $6, decode($7, 'hex'), $8, $9, $10)
      ON CONFLICT DO NOTHING)",
                          id, record.worker, record.gates, record.depth, record.faults,
                          absl::StrFormat("{%.17g,%.17g,%.17g,%.17g}", f[0], f[1], f[2], f[3]),
                          ToHex(record.genotype), record.blif, totals.evaluations,
                          totals.search_seconds);
  transaction.exec_params(
      "UPDATE internal.runs SET plain_gates = least(plain_gates, $2) WHERE id = $1", id,
      totals.plain_gates);
}

absl::Status NoSuchRun(RunId id) {
  return absl::NotFoundError(absl::StrCat("there is no run ", id));
}

}  // namespace

absl::StatusOr<RunId> Store::AddRun(const RunDefinition& definition, int plain_gates,
                                    const std::optional<Record>& first) {
  return connection_->Get<RunId>([&](pqxx::work& transaction) {
    const pqxx::row added = transaction.exec_params1(
        R"(
        INSERT INTO internal.runs (name, specification, settings, seed_circuit, inputs, outputs,
                                   free_words, plain_gates, weight, private, mark, caveats,
                                   compared_outputs, start_circuit)
        VALUES ($1, $2, $3, decode($4, 'hex'), $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)
        RETURNING id)",
        definition.name, definition.specification, nlohmann::json(definition.settings).dump(),
        ToHex(definition.seed_circuit), definition.inputs, definition.outputs,
        definition.free_words, plain_gates, definition.weight, definition.is_private,
        definition.mark, nlohmann::json(definition.caveats).dump(), definition.compared_outputs,
        definition.start_circuit);
    const auto id = added[0].as<RunId>();
    if (first) InsertRecord(transaction, id, *first, {.plain_gates = plain_gates});
    return id;
  });
}

absl::Status Store::CompleteRun(RunId id, const RunDefinition& definition, const RunTotals& totals,
                                const std::optional<Record>& first) {
  return connection_->Run([&](pqxx::work& transaction) {
    transaction.exec_params(R"(
        UPDATE internal.runs
        SET seed_circuit = decode($2, 'hex'), start_circuit = '', free_words = $3, caveats = $4,
            compared_outputs = $5, plain_gates = $6
        WHERE id = $1)",
                            id, ToHex(definition.seed_circuit), definition.free_words,
                            nlohmann::json(definition.caveats).dump(), definition.compared_outputs,
                            totals.plain_gates);
    if (first) InsertRecord(transaction, id, *first, totals);
  });
}

absl::StatusOr<std::vector<Run>> Store::ListRuns(std::optional<RunId> only) {
  if (only && *only < 1) return NoSuchRun(*only);
  auto runs = connection_->Get<std::vector<Run>>(
      [&](pqxx::work& transaction) { return SelectRuns(transaction, only.value_or(0)); });
  if (only && runs.ok() && runs->empty()) return NoSuchRun(*only);
  return runs;
}

absl::StatusOr<Run> Store::LoadRun(RunId id) {
  ASSIGN_OR_RETURN(std::vector<Run> runs, ListRuns(id));
  RETURN_IF_ERROR(
      connection_->Run([&](pqxx::work& transaction) { LoadCircuits(transaction, runs[0]); }));
  return std::move(runs[0]);
}

absl::Status Store::SetRunState(RunId id, const std::string& state,
                                const std::string& stop_reason) {
  return connection_->Run([&](pqxx::work& transaction) {
    transaction.exec_params(R"(
        UPDATE internal.runs
        SET state = $2, stop_reason = nullif($3, ''),
            ended_at = CASE WHEN $2 IN ('finished', 'stopped') THEN now() END
        WHERE id = $1)",
                            id, state, stop_reason);
  });
}

absl::Status Store::SetRunSettings(RunId id, const std::map<std::string, std::string>& settings) {
  return connection_->Run([&](pqxx::work& transaction) {
    transaction.exec_params(R"(
        UPDATE internal.runs
        SET settings = $2, state = 'running', stop_reason = NULL, ended_at = NULL WHERE id = $1)",
                            id, nlohmann::json(settings).dump());
  });
}

absl::Status Store::SetRunWeight(RunId id, int weight) {
  return connection_->Run([&](pqxx::work& transaction) {
    transaction.exec_params("UPDATE internal.runs SET weight = $2 WHERE id = $1", id, weight);
  });
}

absl::Status Store::AddRecord(RunId id, const Record& record, const RunTotals& totals) {
  return connection_->Run(
      [&](pqxx::work& transaction) { InsertRecord(transaction, id, record, totals); });
}

}  // namespace tscgrid::db

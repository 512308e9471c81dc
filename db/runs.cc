// The store's runs and records.
#include <nlohmann/json.hpp>

#include "absl/strings/str_format.h"
#include "db/connection.h"
#include "db/store.h"

namespace tscgrid::db {
namespace {

template <class T>
std::optional<T> Nullable(const pqxx::field& field) {
  return field.is_null() ? std::nullopt : std::optional(field.as<T>());
}

// Of the views of records, as `b`.
std::string RecordColumns() {
  return absl::StrCat(
      "b.gates, b.depth, b.faults, b.area, b.delay, b.alarm_delay, b.fanout, b.flip_flops, "
      "b.untested, b.finder, ",
      TimeOf("b.found_at"), " AS found_at");
}

Record RecordIn(const pqxx::row& row) {
  Record record{.gates = row["gates"].as<int>(),
                .depth = row["depth"].as<int>(),
                .faults = row["faults"].as<int>(),
                .flip_flops = row["flip_flops"].as<int>(),
                .untested = row["untested"].as<int>(),
                .finder = row["finder"].c_str(),
                .found_at = row["found_at"].c_str()};
  if (!row["area"].is_null())
    record.cells = {row["area"].as<double>(), Nullable<int>(row["delay"]),
                    Nullable<int>(row["alarm_delay"]), row["fanout"].as<int>()};
  return record;
}

Plain PlainIn(const pqxx::row& row) {
  Plain plain{row["plain_gates"].as<int>()};
  if (!row["plain_area"].is_null())
    plain.cells = {row["plain_area"].as<double>(), row["lockstep_area"].as<double>(),
                   Nullable<int>(row["plain_delay"]), Nullable<int>(row["lockstep_delay"])};
  return plain;
}

std::vector<Record> SelectFront(pqxx::work& transaction, RunId id) {
  std::vector<Record> front;
  for (const auto& row : Execute(
           transaction,
           absl::StrCat(
               "SELECT ", RecordColumns(),
               " FROM public.front_circuits b WHERE run_id = $1 ORDER BY coalesce(delay, depth)"),
           id))
    front.push_back(RecordIn(row));
  return front;
}

// Run ids start at 1, so 0 selects all.
std::vector<Run> SelectRuns(pqxx::work& transaction, RunId only) {
  std::vector<Run> runs;
  for (const auto& row :
       Execute(transaction,
               absl::StrCat(R"(
         SELECT r.id, r.name, r.settings, r.inputs, r.outputs, r.free_words, r.state,
                coalesce(r.stop_reason, '') AS stop_reason, r.evaluations, r.search_seconds,
                r.improved_seconds, r.hidden, r.weight, r.private, r.mark, r.caveats, r.compared_outputs,
                length(r.seed_circuit) = 0 AS preparing, r.plain_gates, r.plain_area,
                r.plain_delay, r.lockstep_area, r.lockstep_delay, b.plain_flip_flops, )",
                            TimeOf("r.created_at"), " AS created_at, ", RecordColumns(), R"(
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
                           .preparing = row["preparing"].as<bool>(),
                           .flip_flops = row["plain_flip_flops"].as<int>()},
            .state = row["state"].c_str(),
            .stop_reason = row["stop_reason"].c_str(),
            .created_at = row["created_at"].c_str(),
            .totals = {row["evaluations"].as<int64_t>(), row["search_seconds"].as<double>(),
                       row["improved_seconds"].as<double>()},
            .plain = PlainIn(row),
            .hidden = row["hidden"].as<bool>()});
    if (!row["gates"].is_null()) run.best = RecordIn(row);
    if (only != 0) run.front = SelectFront(transaction, only);
  }
  return runs;
}

void LoadCircuits(pqxx::work& transaction, Run& run) {
  const pqxx::row texts =
      FirstRow(transaction,
               "SELECT specification, encode(seed_circuit, 'base64'), start_circuit, library FROM "
               "internal.runs WHERE id = $1",
               run.id);
  run.definition.specification = texts[0].c_str();
  run.definition.seed_circuit = FromBase64(texts[1]);
  run.definition.start_circuit = texts[2].c_str();
  run.definition.library = texts[3].c_str();
  run.last_emigrants.clear();
  for (const auto& row :
       Execute(transaction,
               "SELECT x, y, encode(genotype, 'base64') FROM internal.legacies WHERE run_id = $1 "
               "ORDER BY place",
               run.id)) {
    run.last_emigrants.push_back({row[0].as<int>(), row[1].as<int>(), FromBase64(row[2])});
  }
  if (!run.best) return;
  const pqxx::row best = FirstRow(transaction,
                                  R"(
      SELECT coalesce(worker_id, 0), encode(genotype, 'base64'), blif, untested_faults
      FROM internal.records WHERE run_id = $1 AND cost = $2 AND depth = $3)",
                                  run.id, run.best->cost(), run.best->depth);
  run.best->worker = best[0].as<WorkerId>();
  run.best->genotype = FromBase64(best[1]);
  run.best->blif = best[2].c_str();
  run.best->untested_faults = nlohmann::json::parse(best[3].c_str());
}

// The columns that records and trade-offs share.
nlohmann::json ColumnsOf(RunId id, const Record& record) {
  nlohmann::json row = {{"run_id", id},
                        {"gates", record.gates},
                        {"depth", record.depth},
                        {"faults", record.faults},
                        {"flip_flops", record.flip_flops},
                        {"untested", record.untested}};
  if (record.worker != 0) row["worker_id"] = record.worker;
  if (!record.cells) return row;
  row.update({{"area", record.cells->area}, {"fanout", record.cells->fanout}});
  if (record.cells->delay) row["delay"] = *record.cells->delay;
  if (record.cells->alarm_delay) row["alarm_delay"] = *record.cells->alarm_delay;
  return row;
}

void InsertTradeOff(pqxx::work& transaction, RunId id, const Record& record) {
  const double cost = record.cost();
  const int delay = record.cells ? record.cells->delay.value_or(record.depth) : record.depth;
  Execute(transaction, R"(
      DELETE FROM internal.trade_offs
      WHERE run_id = $1 AND cost >= $2 AND coalesce(delay, depth) >= $3
        AND (cost, coalesce(delay, depth)) <> ($2, $3))",
          id, cost, delay);
  Execute(transaction, R"(
      INSERT INTO internal.trade_offs (run_id, worker_id, gates, depth, faults, area, delay,
                                       alarm_delay, fanout, flip_flops, untested, blif, finder)
      SELECT run_id, worker_id, gates, depth, faults, area, delay, alarm_delay, fanout, flip_flops,
             untested, $5, (SELECT name FROM internal.workers WHERE id = worker_id)
      FROM json_populate_record(NULL::internal.trade_offs, $4)
      WHERE (SELECT settings ->> 'front' = 'true' FROM internal.runs WHERE id = $1)
        AND NOT EXISTS (SELECT FROM internal.trade_offs WHERE run_id = $1
                        AND cost <= $2 AND coalesce(delay, depth) <= $3))",
          id, cost, delay, ColumnsOf(id, record).dump(), record.blif);
}

void InsertRecord(pqxx::work& transaction, RunId id, const Record& record,
                  const RunTotals& totals) {
  const auto& f = record.fitness;
  Execute(transaction, R"(
      WITH last AS (
        SELECT cost, search_seconds FROM internal.records WHERE run_id = $8
        ORDER BY cost, depth LIMIT 1
      ), added AS (
        INSERT INTO internal.records (run_id, worker_id, gates, depth, faults, area, delay,
                                      alarm_delay, fanout, fitness, genotype, blif, evaluations,
                                      search_seconds, flip_flops, untested_faults, finder, credit)
        SELECT run_id, worker_id, gates, depth, faults, area, delay, alarm_delay, fanout, $2,
               decode($3, 'hex'), $4, $5, $6::float8, flip_flops, $7, w.name,
               CASE WHEN w.id IS NULL THEN 0 ELSE
                 internal.credit(last.cost, $9, $6::float8 - coalesce(last.search_seconds, 0)) END
        FROM json_populate_record(NULL::internal.records, $1)
        LEFT JOIN internal.workers w ON w.id = worker_id
        LEFT JOIN last ON true
        ON CONFLICT DO NOTHING RETURNING worker_id, credit
      )
      UPDATE internal.workers w
      SET credit = w.credit + added.credit, credited_records = credited_records + 1
      FROM added
      WHERE w.id = added.worker_id AND NOT (SELECT private FROM internal.runs WHERE id = $8))",
          ColumnsOf(id, record).dump(),
          absl::StrFormat("{%.17g,%.17g,%.17g,%.17g}", f[0], f[1], f[2], f[3]),
          ToHex(record.genotype), record.blif, totals.evaluations, totals.search_seconds,
          nlohmann::json(record.untested_faults).dump(), id, record.cost());
  Execute(transaction, "UPDATE internal.runs SET improved_seconds = $2 WHERE id = $1", id,
          totals.search_seconds);
  InsertTradeOff(transaction, id, record);
}

void UpdatePlain(pqxx::work& transaction, RunId id, const Plain& plain) {
  if (!plain.cells) {
    Execute(transaction,
            "UPDATE internal.runs SET plain_gates = least(plain_gates, $2) WHERE id = $1", id,
            plain.gates);
    return;
  }
  Execute(transaction, R"(
      UPDATE internal.runs
      SET plain_gates = $2, plain_area = $3, plain_delay = $4, lockstep_area = $5,
          lockstep_delay = $6
      WHERE id = $1 AND (plain_area IS NULL OR plain_area > $3))",
          id, plain.gates, plain.cells->plain_area, plain.cells->plain_delay,
          plain.cells->lockstep_area, plain.cells->lockstep_delay);
}

}  // namespace

absl::Status NoSuchRun(RunId id) {
  return absl::NotFoundError(absl::StrCat("there is no run ", id));
}

absl::StatusOr<RunId> Store::AddRun(const RunDefinition& definition, const Plain& plain,
                                    const std::optional<Record>& first) {
  return connection_->Get<RunId>([&](pqxx::work& transaction) {
    const pqxx::row added = FirstRow(
        transaction,
        R"(
        INSERT INTO internal.runs (name, specification, settings, seed_circuit, inputs, outputs,
                                   free_words, plain_gates, weight, private, mark, caveats,
                                   compared_outputs, start_circuit, library, flip_flops)
        VALUES ($1, $2, $3, decode($4, 'hex'), $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15,
                $16)
        RETURNING id)",
        definition.name, definition.specification, nlohmann::json(definition.settings).dump(),
        ToHex(definition.seed_circuit), definition.inputs, definition.outputs,
        definition.free_words, plain.gates, definition.weight, definition.is_private,
        definition.mark, nlohmann::json(definition.caveats).dump(), definition.compared_outputs,
        definition.start_circuit, definition.library, definition.flip_flops);
    const auto id = added[0].as<RunId>();
    UpdatePlain(transaction, id, plain);
    if (first) InsertRecord(transaction, id, *first, {});
    return id;
  });
}

absl::Status Store::CompleteRun(RunId id, const RunDefinition& definition, const RunTotals& totals,
                                const Plain& plain, const std::optional<Record>& first) {
  return connection_->Run([&](pqxx::work& transaction) {
    Execute(transaction, R"(
        UPDATE internal.runs
        SET seed_circuit = decode($2, 'hex'), start_circuit = '', free_words = $3, caveats = $4,
            compared_outputs = $5, plain_gates = $6
        WHERE id = $1)",
            id, ToHex(definition.seed_circuit), definition.free_words,
            nlohmann::json(definition.caveats).dump(), definition.compared_outputs, plain.gates);
    UpdatePlain(transaction, id, plain);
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
    Execute(transaction, R"(
        UPDATE internal.runs
        SET state = $2, stop_reason = nullif($3, ''),
            ended_at = CASE WHEN $2 IN ('finished', 'stopped') THEN now() END
        WHERE id = $1)",
            id, state, stop_reason);
  });
}

absl::Status Store::SetRunSettings(RunId id, const std::map<std::string, std::string>& settings) {
  return connection_->Run([&](pqxx::work& transaction) {
    Execute(transaction, R"(
        UPDATE internal.runs
        SET settings = $2, state = 'running', stop_reason = NULL, ended_at = NULL,
            improved_seconds = search_seconds
        WHERE id = $1)",
            id, nlohmann::json(settings).dump());
  });
}

absl::Status Store::SetRunWeight(RunId id, int weight) {
  return connection_->Run([&](pqxx::work& transaction) {
    Execute(transaction, "UPDATE internal.runs SET weight = $2 WHERE id = $1", id, weight);
  });
}

absl::Status Store::SetRunName(RunId id, const std::string& name) {
  return connection_->Run([&](pqxx::work& transaction) {
    Execute(transaction, "UPDATE internal.runs SET name = $2 WHERE id = $1", id, name);
  });
}

absl::Status Store::SetRunHidden(RunId id, bool hidden) {
  return connection_->Run([&](pqxx::work& transaction) {
    Execute(transaction, "UPDATE internal.runs SET hidden = $2 WHERE id = $1", id, hidden);
  });
}

absl::Status Store::DeleteRun(RunId id) {
  return connection_->Run([&](pqxx::work& transaction) {
    for (const char* table :
         {"records", "trade_offs", "progress", "islands", "traffic", "legacies"})
      Execute(transaction, absl::StrCat("DELETE FROM internal.", table, " WHERE run_id = $1"), id);
    Execute(transaction, "DELETE FROM internal.runs WHERE id = $1", id);
  });
}

absl::Status Store::AddRecord(RunId id, const Record& record, const RunTotals& totals) {
  return connection_->Run(
      [&](pqxx::work& transaction) { InsertRecord(transaction, id, record, totals); });
}

absl::Status Store::AddPlain(RunId id, const Plain& plain) {
  return connection_->Run([&](pqxx::work& transaction) { UpdatePlain(transaction, id, plain); });
}

absl::Status Store::AddTradeOff(RunId id, const Record& record) {
  return connection_->Run(
      [&](pqxx::work& transaction) { InsertTradeOff(transaction, id, record); });
}

absl::StatusOr<Record> Store::LoadTradeOff(RunId id, int delay) {
  std::optional<Record> record;
  RETURN_IF_ERROR(connection_->Run([&](pqxx::work& transaction) {
    for (const auto& row : Execute(
             transaction,
             absl::StrCat(
                 "SELECT blif, ", RecordColumns(),
                 " FROM public.front_circuits b WHERE run_id = $1 AND coalesce(delay, depth) = $2"),
             id, delay))
      record.emplace(RecordIn(row)).blif = row["blif"].c_str();
  }));
  if (record) return *std::move(record);
  return absl::NotFoundError(absl::StrCat("the front of run ", id, " has no such circuit"));
}

}  // namespace tscgrid::db

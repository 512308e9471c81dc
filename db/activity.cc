// Saves a batch of activity in a few statements, each fed one JSON array.
#include <nlohmann/json.hpp>

#include "db/connection.h"
#include "db/store.h"

namespace tscgrid::db {
namespace {

using Json = nlohmann::json;

template <class T>
Json OrNull(std::optional<T> value) {
  return value ? Json(*value) : Json();
}

void SaveRuns(const std::vector<Activity::OfRun>& runs, pqxx::work& transaction) {
  Json rows;
  for (const Activity::OfRun& run : runs) {
    rows.push_back({{"id", run.run},
                    {"evaluations", run.totals.evaluations},
                    {"seconds", run.totals.search_seconds},
                    {"improved", run.totals.improved_seconds},
                    {"sample", run.sample},
                    {"best", OrNull(run.best_gates)},
                    {"area", OrNull(run.best_area)},
                    {"islands", run.islands}});
  }
  Execute(transaction, R"(
      WITH batch AS (
        SELECT * FROM json_to_recordset($1) AS (id bigint, evaluations bigint, seconds float8,
                                                improved float8, sample bool, best int, area float8,
                                                islands int)
      ), updated AS (
        UPDATE internal.runs r
        SET evaluations = b.evaluations, search_seconds = b.seconds, improved_seconds = b.improved
        FROM batch b WHERE r.id = b.id
      )
      INSERT INTO internal.progress AS p (run_id, search_seconds, evaluations, best_gates,
                                          best_area, islands)
      SELECT id, seconds, evaluations, best, area, islands FROM batch WHERE sample
      ON CONFLICT (run_id, search_seconds)
      DO UPDATE SET evaluations = excluded.evaluations, best_gates = excluded.best_gates,
                    best_area = excluded.best_area)",
          rows.dump());
}

void SaveWorkers(const std::vector<Activity::OfWorker>& workers, pqxx::work& transaction) {
  Json rows;
  Json islands = Json::array();
  Json traffic = Json::array();
  for (const Activity::OfWorker& worker : workers) {
    rows.push_back({{"id", worker.worker},
                    {"online", worker.online},
                    {"silent", worker.seconds_silent},
                    {"evaluations", worker.evaluations},
                    {"moved", worker.islands.has_value()}});
    for (const Activity::Island& island :
         worker.islands.value_or(std::vector<Activity::Island>())) {
      islands.push_back({{"worker_id", worker.worker},
                         {"run_id", island.run},
                         {"x", island.x},
                         {"y", island.y},
                         {"best_gates", OrNull(island.best_gates)},
                         {"best_area", OrNull(island.best_area)}});
    }
    for (const auto& [run, counts] : worker.traffic) {
      traffic.push_back({{"run_id", run},
                         {"worker_id", worker.worker},
                         {"emigrants", counts.emigrants},
                         {"immigrants_from_self", counts.immigrants_from_self},
                         {"immigrants_from_others", counts.immigrants_from_others}});
    }
  }
  Execute(transaction, R"(
      WITH batch AS (
        SELECT * FROM json_to_recordset($1) AS (id bigint, online bool, silent float8,
                                                evaluations bigint, moved bool)
      ), cleared AS (
        DELETE FROM internal.islands i USING batch b WHERE i.worker_id = b.id AND b.moved
      )
      UPDATE internal.workers w
      SET online = b.online, last_seen = now() - make_interval(secs => b.silent),
          evaluations = w.evaluations + b.evaluations, pruned = w.pruned AND NOT b.online
      FROM batch b WHERE w.id = b.id)",
          rows.dump());
  Execute(transaction, R"(
      INSERT INTO internal.islands
      SELECT * FROM json_populate_recordset(NULL::internal.islands, $1)
      ON CONFLICT (run_id, x, y)
      DO UPDATE SET worker_id = excluded.worker_id, best_gates = excluded.best_gates,
                    best_area = excluded.best_area)",
          islands.dump());
  Execute(transaction, R"(
      INSERT INTO internal.traffic AS t
      SELECT * FROM json_populate_recordset(NULL::internal.traffic, $1)
      ON CONFLICT (run_id, worker_id) DO UPDATE
      SET emigrants = t.emigrants + excluded.emigrants,
          immigrants_from_self = t.immigrants_from_self + excluded.immigrants_from_self,
          immigrants_from_others = t.immigrants_from_others + excluded.immigrants_from_others)",
          traffic.dump());
}

void SaveLegacies(const Activity::OfRun& run, pqxx::work& transaction) {
  Json rows;
  for (const SavedEmigrant& emigrant : run.last_emigrants) {
    rows.push_back({{"run_id", run.run},
                    {"place", rows.size()},
                    {"x", emigrant.x},
                    {"y", emigrant.y},
                    {"genotype", "\\x" + ToHex(emigrant.genotype)}});
  }
  Execute(transaction, "DELETE FROM internal.legacies WHERE run_id = $1", run.run);
  Execute(transaction, R"(
      INSERT INTO internal.legacies
      SELECT * FROM json_populate_recordset(NULL::internal.legacies, $1))",
          rows.dump());
}

void SaveConduct(const std::vector<Activity::Conduct>& conduct, pqxx::work& transaction) {
  Json rows;
  for (const Activity::Conduct& worker : conduct) {
    rows.push_back({{"id", worker.worker},
                    {"rejected_claims", worker.rejected_claims},
                    {"offences", worker.offences},
                    {"shut_out", worker.shut_out}});
  }
  Execute(transaction, R"(
      UPDATE internal.workers w
      SET rejected_claims = b.rejected_claims, offences = b.offences, shut_out = b.shut_out
      FROM json_populate_recordset(NULL::internal.workers, $1) b WHERE w.id = b.id)",
          rows.dump());
}

}  // namespace

absl::Status Store::Save(const Activity& activity) {
  if (activity.runs.empty() && activity.workers.empty() && activity.conduct.empty())
    return absl::OkStatus();
  return connection_->Run([&](pqxx::work& transaction) {
    if (!activity.runs.empty()) SaveRuns(activity.runs, transaction);
    if (!activity.workers.empty()) SaveWorkers(activity.workers, transaction);
    if (!activity.conduct.empty()) SaveConduct(activity.conduct, transaction);
    for (const Activity::OfRun& run : activity.runs) {
      if (!run.last_emigrants.empty()) SaveLegacies(run, transaction);
    }
  });
}

}  // namespace tscgrid::db

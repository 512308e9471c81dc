// The store's workers.
#include <nlohmann/json.hpp>

#include "db/connection.h"
#include "db/store.h"

namespace tscgrid::db {

absl::StatusOr<std::vector<WorkerId>> Store::Enrol(const std::vector<Worker>& workers) {
  nlohmann::json rows = nlohmann::json::array();
  for (const Worker& worker : workers) {
    rows.push_back({{"id", rows.size()},
                    {"key_digest", worker.key_digest},
                    {"token_id", worker.token},
                    {"name", worker.name},
                    {"version", worker.version},
                    {"vector_target", worker.vector_target},
                    {"threads", worker.threads},
                    {"volunteer", worker.volunteer_digest.empty() ? worker.key_digest
                                                                  : worker.volunteer_digest}});
  }
  return connection_->Get<std::vector<WorkerId>>([&](pqxx::work& transaction) {
    // An upsert would spend an id on every return of a known volunteer or worker.
    Execute(transaction, R"(
        WITH batch AS (
          SELECT DISTINCT ON (volunteer) *
          FROM json_to_recordset($1) AS (id bigint, volunteer text, name text)
          ORDER BY volunteer, id DESC
        ), known AS (
          UPDATE internal.volunteers v SET name = b.name
          FROM batch b WHERE v.key_digest = b.volunteer RETURNING v.key_digest
        )
        INSERT INTO internal.volunteers (key_digest, name)
        SELECT volunteer, name FROM batch WHERE volunteer NOT IN (TABLE known) ORDER BY id)",
            rows.dump());
    const pqxx::result found = Execute(transaction, R"(
        WITH batch AS (
          SELECT b.*, v.id AS volunteer_id
          FROM json_to_recordset($1) AS b (id bigint, key_digest text, token_id bigint, name text,
                                           version text, vector_target text, threads int,
                                           volunteer text)
          JOIN internal.volunteers v ON v.key_digest = b.volunteer
        ), known AS (
          UPDATE internal.workers w
          SET token_id = b.token_id, name = b.name, version = b.version,
              vector_target = b.vector_target, threads = b.threads, pruned = false,
              last_seen = now(), volunteer_id = b.volunteer_id
          FROM batch b WHERE w.key_digest = b.key_digest RETURNING w.id, w.key_digest
        ), added AS (
          INSERT INTO internal.workers (key_digest, token_id, name, version, vector_target, threads,
                                        volunteer_id)
          SELECT key_digest, token_id, name, version, vector_target, threads, volunteer_id FROM batch
          WHERE key_digest NOT IN (SELECT key_digest FROM known) ORDER BY id
          RETURNING id, key_digest
        )
        SELECT w.id FROM batch b JOIN (TABLE known UNION ALL TABLE added) w USING (key_digest)
        ORDER BY b.id)",
                                       rows.dump());
    std::vector<WorkerId> ids;
    for (const auto& row : found) ids.push_back(row[0].as<WorkerId>());
    return ids;
  });
}

absl::StatusOr<std::vector<Worker>> Store::ListWorkers() {
  return connection_->Get<std::vector<Worker>>([](pqxx::work& transaction) {
    std::vector<Worker> workers;
    for (const auto& row : transaction.exec(absl::StrCat(
             "SELECT s.*, w.key_digest, ", TimeOf("s.last_seen"),
             " AS seen FROM public.worker_summary s JOIN internal.workers w ON w.id = s.worker_id "
             "ORDER BY w.id"))) {
      workers.push_back({.key_digest = row["key_digest"].c_str(),
                         .token = row["token_id"].as<TokenId>(),
                         .name = row["name"].c_str(),
                         .version = row["version"].c_str(),
                         .vector_target = row["vector_target"].c_str(),
                         .threads = row["threads"].as<int>(),
                         .id = row["worker_id"].as<WorkerId>(),
                         .online = row["online"].as<bool>(),
                         .islands = row["islands"].as<int>(),
                         .evaluations = row["evaluations"].as<int64_t>(),
                         .records = row["records"].as<int>(),
                         .rejected_claims = row["rejected_claims"].as<int>(),
                         .offences = row["offences"].as<int>(),
                         .shut_out = row["shut_out"].as<bool>(),
                         .last_seen = row["seen"].c_str(),
                         .volunteer = row["volunteer_id"].as<int64_t>(),
                         .credit = row["credit"].as<double>()});
    }
    return workers;
  });
}

absl::StatusOr<std::vector<std::string>> Store::PruneWorkers(absl::Duration away) {
  return connection_->Get<std::vector<std::string>>([&](pqxx::work& transaction) {
    std::vector<std::string> digests;
    for (const auto& row : Execute(transaction, R"(
        WITH gone AS (
          UPDATE internal.workers SET pruned = true
          WHERE NOT (pruned OR online OR shut_out) AND last_seen < now() - make_interval(secs => $1)
          RETURNING id, key_digest
        ), cleared AS (
          DELETE FROM internal.traffic WHERE worker_id IN (SELECT id FROM gone)
        )
        SELECT key_digest FROM gone)",
                                   absl::ToDoubleSeconds(away)))
      digests.emplace_back(row[0].c_str());
    return digests;
  });
}

}  // namespace tscgrid::db

// The store's workers.
#include "db/connection.h"
#include "db/store.h"

namespace tscgrid::db {

absl::StatusOr<WorkerId> Store::RegisterWorker(const std::string& key_digest, TokenId token,
                                               const Worker& worker) {
  return connection_->Get<WorkerId>([&](pqxx::work& transaction) {
    const auto run = [&](const char* sql) {
      return transaction.exec_params(sql, key_digest, token, worker.name, worker.version,
                                     worker.vector_target, worker.threads);
    };
    // An upsert would spend an id on every return of a known worker.
    pqxx::result found = run(R"(
        UPDATE internal.workers SET token_id = $2, name = $3, version = $4, vector_target = $5,
                                    threads = $6, online = true, last_seen = now()
        WHERE key_digest = $1 RETURNING id)");
    if (found.empty()) {
      found = run(R"(
          INSERT INTO internal.workers (key_digest, token_id, name, version, vector_target, threads)
          VALUES ($1, $2, $3, $4, $5, $6) RETURNING id)");
    }
    return found[0][0].as<WorkerId>();
  });
}

absl::StatusOr<std::vector<Worker>> Store::ListWorkers() {
  return connection_->Get<std::vector<Worker>>([](pqxx::work& transaction) {
    std::vector<Worker> workers;
    for (const auto& row :
         transaction.exec(absl::StrCat("SELECT *, ", TimeOf("last_seen"),
                                       " AS seen FROM public.worker_summary ORDER BY worker_id"))) {
      workers.push_back({.id = row["worker_id"].as<WorkerId>(),
                         .name = row["name"].c_str(),
                         .version = row["version"].c_str(),
                         .vector_target = row["vector_target"].c_str(),
                         .threads = row["threads"].as<int>(),
                         .online = row["online"].as<bool>(),
                         .islands = row["islands"].as<int>(),
                         .evaluations = row["evaluations"].as<int64_t>(),
                         .records = row["records"].as<int>(),
                         .rejected_claims = row["rejected_claims"].as<int>(),
                         .last_seen = row["seen"].c_str()});
    }
    return workers;
  });
}

}  // namespace tscgrid::db

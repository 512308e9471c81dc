// What the web pages show. No query here returns anything of a private run.
#include "absl/strings/str_join.h"
#include "db/connection.h"
#include "db/store.h"

namespace tscgrid::db {

absl::StatusOr<std::string> Store::StandingsJson() {
  return connection_->Get<std::string>([](pqxx::work& transaction) {
    return FirstRow(transaction, absl::StrCat(R"(
        WITH open AS (SELECT id FROM internal.runs WHERE NOT (private OR hidden))
        SELECT json_build_object(
          'fame', (SELECT coalesce(json_agg(f), '[]') FROM (
            SELECT run_id, name, gates, depth, plain_gates + duplication_overhead AS duplication,
                   area, lockstep_area, flip_flops, untested, lockstep_cost, finder,
                   (SELECT volunteer_id FROM public.record_history h
                    WHERE h.record_id = best_circuits.record_id), )",
                                              TimeOf("found_at"), R"( AS found_at
            FROM public.best_circuits WHERE run_id IN (TABLE open) AND gates IS NOT NULL
            ORDER BY best_circuits.found_at DESC LIMIT 100) f),
          'volunteers', (SELECT coalesce(json_agg(v), '[]') FROM (
            SELECT * FROM public.volunteer_standings
            ORDER BY credit DESC, records DESC, evaluations DESC, volunteer_id LIMIT 100) v)))"))[0]
        .as<std::string>();
  });
}

absl::StatusOr<std::map<RunId, std::vector<Milestone>>> Store::Milestones(
    const std::vector<RunId>& runs) {
  using ByRun = std::map<RunId, std::vector<Milestone>>;
  return connection_->Get<ByRun>([&](pqxx::work& transaction) {
    ByRun milestones;
    for (const auto& row : Execute(transaction, R"(
        SELECT run_id, cost, min(c.search_seconds)
        FROM internal.records c JOIN internal.runs r ON r.id = c.run_id
        WHERE run_id = ANY ($1) AND NOT private GROUP BY 1, 2 ORDER BY 1, 2 DESC)",
                                   "{" + absl::StrJoin(runs, ",") + "}")) {
      milestones[row[0].as<RunId>()].push_back({row[2].as<double>(), row[1].as<double>()});
    }
    return milestones;
  });
}

}  // namespace tscgrid::db

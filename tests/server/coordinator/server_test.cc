// The coordinator over real gRPC, TLS and PostgreSQL, with the test playing the workers.
#include "server/coordinator/server.h"

#include <httplib.h>

#include "common/search/encoding/circuit_codec.h"
#include "common/search/memetic/genotype.h"
#include "db/private_server.h"
#include "proto/connection.h"
#include "proto/decoding.h"
#include "proto/limits.h"
#include "server/web/web_server.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"
#include "tscgrid/v1/grid.grpc.pb.h"
#include "tscgrid/v1/operator.grpc.pb.h"

namespace tscgrid {
namespace {

using Operator = v1::Operator::Stub;

class ServerTest : public testing::Test {
 protected:
  void Restart(Timing timing = {}) {
    server_.reset();
    server_ = Start(timing);
  }

  template <class Stub, class Request, class Response>
  absl::StatusOr<Response> Call(const std::string& token,
                                grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const Request& request) {
    Route route(server_->LocalJoin(token));
    grpc::ClientContext context;
    route.Prepare(absl::Minutes(1), context);
    Stub stub(route.channel());
    Response response;
    const grpc::Status status = (stub.*method)(&context, request, &response);
    if (!status.ok()) return route.Explain(status);
    return response;
  }

  v1::RunRequest StartRun(const SettingValues& settings, bool is_private = false) {
    v1::StartRunRequest request;
    request.set_specification(Example("full_adder.blif"));
    request.mutable_settings()->insert(settings.begin(), settings.end());
    request.set_is_private(is_private);
    v1::RunRequest run;
    run.set_run_id(Must(Call(operator_, &Operator::StartRun, request)).run_id());
    return run;
  }

  v1::SyncRequest Request(const std::string& worker) {
    v1::SyncRequest request;
    request.set_protocol_version(kProtocolVersion);
    request.set_worker_key(worker);
    request.set_name(worker);
    request.set_session(1);
    request.set_sequence(++sequence_);
    request.add_islands();
    return request;
  }

  // Repeats the call until the worker is enrolled and its claims are settled.
  absl::StatusOr<v1::SyncResponse> Sync(const v1::SyncRequest& request, std::string token = "") {
    if (token.empty()) token = volunteer_.secret;
    absl::StatusOr<v1::SyncResponse> answer;
    Await("there is an answer", [&] {
      answer = Call(token, &v1::Grid::Stub::Sync, request);
      return !answer.ok() || (answer->worker_id() != 0 &&
                              std::count(answer->outcomes().begin(), answer->outcomes().end(),
                                         v1::CLAIM_OUTCOME_RETRY) == 0);
    });
    return answer;
  }

  v1::SyncRequest Claiming(const v1::RunRequest& run, const std::string& bytes,
                           const std::string& worker = "claimant") {
    v1::SyncRequest request = Request(worker);
    v1::Claim& claim = *request.add_claims();
    claim.set_run_id(run.run_id());
    claim.set_record(bytes);
    return request;
  }

  v1::ClaimOutcome Outcome(const v1::SyncRequest& request) {
    return Must(Sync(request)).outcomes(0);
  }

  static Genotype Find(int64_t evaluations) {
    const auto problem = MakeProblem(Example("full_adder.blif"));
    const auto island = problem->strategy().NewIsland(1);
    while (!island->best_cost()) island->Advance(1);
    Search(*island, evaluations);
    return island->Best();
  }

  // The standard health service's answer, as bytes: field 1 is 1 for SERVING, and 2 otherwise.
  std::string Health() {
    Route route(server_->LocalJoin("none"));
    return Must(route.CallRaw("/grpc.health.v1.Health/Check", "", absl::Minutes(1)));
  }

  std::unique_ptr<Server> Start(Timing timing = {}) {
    return Must(Server::Start({.database_url = database_.Url(), .port = 0, .timing = timing}));
  }

  Sandbox box_;
  db::PrivateServer database_ = Must(db::PrivateServer::Start(box_.Path("grid")));
  std::unique_ptr<Server> server_ = Start();
  std::string operator_ = Must(server_->backend().access.Create(kOperator, "")).secret;
  AccessList::NewToken volunteer_ = Must(server_->backend().access.Create(kVolunteer, ""));
  uint64_t sequence_ = 0;
};

TEST_F(ServerTest, PreparesARunInTheBackgroundEvenAfterARestart) {
  Restart({.patience = absl::ZeroDuration()});
  const auto start = [&](const std::string& specification, const SettingValues& settings) {
    v1::StartRunRequest request;
    request.set_specification(specification);
    request.mutable_settings()->insert(settings.begin(), settings.end());
    v1::RunRequest run;
    run.set_run_id(Must(Call(operator_, &Operator::StartRun, request)).run_id());
    return run;
  };
  const v1::RunRequest adder = start(WideAdder(12) + "OUTPUT(a0)\n", {});
  const v1::RunRequest hopeless =
      start(WideAdder(12) + "OUTPUT(never)\nnever = AND(g3, h3)\n", {{"locked", "true"}});
  Restart();
  const auto now = [&](const v1::RunRequest& run) {
    return Must(Call(operator_, &Operator::GetRun, run));
  };
  Await("both are dealt with",
        [&] { return !now(adder).preparing() && now(hopeless).state() == "stopped"; });
  EXPECT_THAT(now(hopeless).stop_reason(), HasSubstr("gate 'never'"));
  EXPECT_EQ(now(adder).plain_gates(), 60);
  EXPECT_EQ(now(adder).compared_outputs(), 13);
  EXPECT_EQ(now(adder).best().gates(), 60 + DuplicationOverhead(60, 13));
  Await("a worker gets it", [&] {
    const v1::SyncResponse answer = Must(Sync(Request("first")));
    return answer.runs_size() == 1 && !answer.runs(0).seed_circuit().empty();
  });
}

TEST_F(ServerTest, RejectsAndCountsEachKindOfFalseClaim) {
  const v1::RunRequest run = StartRun({});
  // The right function with rails that look fine and check nothing.
  Circuit forged = MakeProblem(Example("full_adder.blif"))->seed();
  forged.checks = {kFirstInput, forged.Add({kFirstInput, kFirstInput, kInverter}).signal()};
  forged.parity = true;
  Circuit bloated = forged;
  for (int i = 0; i < 1000; ++i) bloated.Add({1, 2, kAnd});
  std::vector<v1::SyncRequest> lies = {
      Claiming(run, EncodeIndividual({forged, {}}), "forged"),
      Claiming(run, "garbage", "malformed"),
      Claiming(run, EncodeIndividual({bloated, {}}), "bloated"),
      Claiming(run, std::string(kMaxGenotypeBytes + 1, 'M'), "oversized"),
      Claiming(StartRun({{"locked", "true"}}), Find(50'000), "unlocked"),
      Claiming(run, Find(0), "wrong size"),
      Claiming(run, "", "wrong function")};
  lies[5].mutable_claims(0)->set_gates(3);
  lies[6].mutable_claims(0)->set_plain(
      EncodePlain({.inputs = 3, .outputs = {Literal(1), Literal(2)}}));
  for (const v1::SyncRequest& lie : lies)
    EXPECT_EQ(Outcome(lie), v1::CLAIM_OUTCOME_REJECTED) << lie.name();
  const v1::ListWorkersResponse liars = Must(Call(operator_, &Operator::ListWorkers, {}));
  EXPECT_EQ(liars.workers_size(), lies.size());
  for (const v1::Worker& worker : liars.workers()) {
    EXPECT_EQ(worker.rejected_claims(), 1) << worker.name();
    EXPECT_EQ(worker.records(), 0);
  }
  EXPECT_TRUE(absl::IsFailedPrecondition(Call(operator_, &Operator::ExportRun, run).status()));

  EXPECT_EQ(Outcome(Claiming(run, Find(0))), v1::CLAIM_OUTCOME_STORED);
  EXPECT_EQ(Outcome(Claiming(run, Find(50'000))), v1::CLAIM_OUTCOME_STORED);
  EXPECT_EQ(Outcome(Claiming(run, Find(50'000))), v1::CLAIM_OUTCOME_STORED);
  EXPECT_EQ(Outcome(Claiming(run, Find(50'000), "late")), v1::CLAIM_OUTCOME_SUPERSEDED);
  EXPECT_EQ(Query(database_.Url(), "SELECT name, records FROM worker_summary WHERE records > 0"),
            (SqlRows{{"claimant", "2"}}));
}

TEST_F(ServerTest, OfTwoCircuitsOfOneSizeKeepsTheShallower) {
  const auto problem = MakeProblem(HardTable());
  const auto island = problem->strategy().NewIsland(1);
  Genotype deeper;
  Score before{FromGates(INT32_MAX)};
  do {
    if (island->best_score())
      std::tie(deeper, before) = std::pair(island->Best(), *island->best_score());
    while (!Beats(island->best_score(), before)) island->Advance(1000);
  } while (island->best_cost() != before.cost);
  v1::StartRunRequest start;
  start.set_specification(HardTable());
  v1::RunRequest run;
  run.set_run_id(Must(Call(operator_, &Operator::StartRun, start)).run_id());
  EXPECT_EQ(Outcome(Claiming(run, deeper)), v1::CLAIM_OUTCOME_STORED);
  EXPECT_EQ(Outcome(Claiming(run, island->Best())), v1::CLAIM_OUTCOME_STORED);
  EXPECT_EQ(Outcome(Claiming(run, deeper, "late")), v1::CLAIM_OUTCOME_SUPERSEDED);
  EXPECT_EQ(Must(Call(operator_, &Operator::GetRun, run)).best().depth(),
            island->best_score()->depth);
}

TEST_F(ServerTest, ARepeatOffenderIsShutOutUntilPardoned) {
  const v1::RunRequest run = StartRun({});
  // A claim from before a restored backup is nobody's fault.
  v1::SyncRequest stale = Claiming(run, "garbage");
  stale.mutable_claims(0)->set_run_mark(12345);
  EXPECT_EQ(Outcome(stale), v1::CLAIM_OUTCOME_UNKNOWN_RUN);
  stale.mutable_claims(0)->set_run_id(99);
  EXPECT_EQ(Outcome(stale), v1::CLAIM_OUTCOME_UNKNOWN_RUN);

  const uint64_t lease = Must(Sync(Claiming(run, "garbage"))).assignments(0).lease();
  for (int offence = 2; offence <= WorkerRegistry::kOffencesToShutOut; ++offence) {
    v1::SyncRequest request = Request("claimant");
    request.mutable_islands(0)->set_lease(lease);
    request.mutable_islands(0)->add_emigrants("garbage");
    Must(Sync(request));
  }
  EXPECT_EQ(Must(Call(operator_, &Operator::GetRun, run)).island_count(), 0);
  Restart();
  EXPECT_THAT(ErrorOf(Sync(Request("claimant"))), HasSubstr("shut out"));
  EXPECT_EQ(Must(Sync(Request("other"))).assignments(0).immigrants_size(), 0);
  v1::PardonTokenRequest pardon;
  pardon.set_token_id(volunteer_.token.id);
  Must(Call(operator_, &Operator::PardonToken, pardon));
  Must(Sync(Request("claimant")));
}

TEST_F(ServerTest, WithoutItsDatabaseItAcknowledgesNothingAndSaysSo) {
  const auto web = Must(WebServer::Start({.port = 0}, server_->backend()));
  httplib::Client http(web->url().substr(0, web->url().size() - 1));
  const v1::RunRequest run = StartRun({});
  Must(Sync(Request("claimant")));
  EXPECT_EQ(Health(), "\x08\x01");
  EXPECT_EQ(http.Get("/healthz")->status, 200);

  database_.Stop();
  EXPECT_THAT(ErrorOf(Sync(Claiming(run, Find(0)))), HasSubstr("out of touch"));
  Await("it is not serving", [&] { return Health() == "\x08\x02"; });
  EXPECT_EQ(http.Get("/healthz")->status, 503);
  Must(database_.KeepAlive());
  Await("it is serving", [&] { return Health() == "\x08\x01"; });
  EXPECT_EQ(Outcome(Claiming(run, Find(0))), v1::CLAIM_OUTCOME_STORED);
  EXPECT_THAT(http.Get("/metrics")->body,
              testing::AllOf(HasSubstr("\ntscgrid_claims_total{outcome=\"stored\"} 1"),
                             HasSubstr("\ntscgrid_islands 1"), HasSubstr("\ntscgrid_active 1")));
}

TEST_F(ServerTest, ANewcomerResumesFromTheStoredRecordAndEmigrants) {
  const v1::RunRequest run = StartRun({});
  const uint64_t lease = Must(Sync(Claiming(run, Find(50'000)))).assignments(0).lease();
  v1::SyncRequest last = Request("claimant");
  last.mutable_islands(0)->set_lease(lease);
  last.mutable_islands(0)->add_emigrants(Find(0));
  last.set_leaving(true);
  Must(Sync(last));
  Must(Sync(last));
  Restart();
  const v1::Assignment assignment = Must(Sync(Request("newcomer"))).assignments(0);
  ASSERT_EQ(assignment.immigrants_size(), 2);
  EXPECT_EQ(assignment.immigrants(0).genotype(), Find(50'000));
  EXPECT_EQ(assignment.immigrants(1).genotype(), Find(0));
}

TEST_F(ServerTest, EachStoppingRuleEndsARunAndExtendingStartsItAgain) {
  const auto reason = [&](const v1::RunRequest& run) {
    Await("the run finishes",
          [&] { return Must(Call(operator_, &Operator::GetRun, run)).state() == "finished"; });
    return Must(Call(operator_, &Operator::GetRun, run)).stop_reason();
  };
  const auto report = [&](uint64_t evaluations) {
    const uint64_t lease = Must(Sync(Request("w"))).assignments(0).lease();
    v1::SyncRequest request = Request("w");
    request.mutable_islands(0)->set_lease(lease);
    request.mutable_islands(0)->set_evaluations(evaluations);
    Must(Sync(request));
  };
  const v1::RunRequest by_size = StartRun({{"stop-at-gates", "100"}});
  Outcome(Claiming(by_size, Find(0)));
  EXPECT_EQ(reason(by_size), "stop-at-gates");
  // A smaller circuit that comes late is still kept.
  Restart();
  EXPECT_EQ(Outcome(Claiming(by_size, Find(50'000))), v1::CLAIM_OUTCOME_STORED);

  const v1::RunRequest by_work = StartRun({{"evaluations", "1000"}});
  report(1000);
  EXPECT_EQ(reason(by_work), "evaluations");
  v1::ExtendRunRequest extend;
  extend.set_run_id(by_work.run_id());
  (*extend.mutable_rules())["evaluations"] = "500";
  EXPECT_EQ(Must(Call(operator_, &Operator::ExtendRun, extend)).settings().at("evaluations"),
            "1500");
  Restart();
  report(500);
  EXPECT_EQ(reason(by_work), "evaluations");
  (*extend.mutable_rules())["locked"] = "true";
  EXPECT_THAT(ErrorOf(Call(operator_, &Operator::ExtendRun, extend)),
              HasSubstr("not a stopping rule"));

  const v1::RunRequest by_time = StartRun({{"time", "200ms"}});
  Must(Sync(Request("w")));
  EXPECT_EQ(reason(by_time), "time");
  EXPECT_EQ(Must(Sync(Request("w"))).assignments(0).lease(), 0);
  EXPECT_THAT(ErrorOf(Call(operator_, &Operator::ResumeRun, by_time)), HasSubstr("has ended"));
}

TEST_F(ServerTest, APrivateRunIsOnlyForOperatorsTokens) {
  const v1::RunRequest run = StartRun({}, true);
  const v1::SyncResponse answer = Must(Sync(Claiming(run, Find(0))));
  EXPECT_EQ(answer.assignments(0).lease() + answer.runs_size(), 0);
  EXPECT_EQ(answer.outcomes(0), v1::CLAIM_OUTCOME_UNKNOWN_RUN);
  EXPECT_EQ(Must(Sync(Request("own"), operator_)).runs_size(), 1);
}

TEST_F(ServerTest, LetsInOnlyValidTokensInTheirRoles) {
  EXPECT_THAT(server_->LocalJoin("").addresses[0], testing::StartsWith("127.0.0.1:"));
  EXPECT_TRUE(absl::IsUnauthenticated(Sync(Request("w"), "guess").status()));
  const v1::RunRequest run = StartRun({});
  const std::string& secret = volunteer_.secret;
  for (const absl::Status& status : {Call(secret, &Operator::StartRun, {}).status(),
                                     Call(secret, &Operator::StopRun, run).status(),
                                     Call(secret, &Operator::ExtendRun, {}).status(),
                                     Call(secret, &Operator::SetRunWeight, {}).status(),
                                     Call(secret, &Operator::ExportRun, run).status(),
                                     Call(secret, &Operator::CreateToken, {}).status(),
                                     Call(secret, &Operator::PardonToken, {}).status()}) {
    EXPECT_TRUE(absl::IsPermissionDenied(status)) << status;
  }
  EXPECT_THAT(QueryValue(database_.Url(), "SELECT json_agg(t) FROM internal.tokens t"),
              testing::Not(HasSubstr(secret)));

  // Another worker's lease is worth nothing.
  const uint64_t lease = Must(Sync(Request("w"))).assignments(0).lease();
  v1::SyncRequest thief = Request("thief");
  thief.mutable_islands(0)->set_lease(lease);
  thief.mutable_islands(0)->set_evaluations(100);
  EXPECT_NE(Must(Sync(thief)).assignments(0).lease(), lease);
  EXPECT_EQ(Must(Call(operator_, &Operator::GetRun, run)).evaluations(), 0);

  v1::SyncRequest odd = Request("w");
  odd.set_protocol_version(kProtocolVersion + 1);
  EXPECT_TRUE(absl::IsUnimplemented(Sync(odd).status()));
  odd.set_name(std::string(kMaxMessageBytes, 'x'));
  EXPECT_TRUE(absl::IsResourceExhausted(Sync(odd).status()));
  v1::StartRunRequest huge;
  huge.set_specification(std::string(kMaxSpecificationBytes + 1, '#'));
  EXPECT_THAT(ErrorOf(Call(operator_, &Operator::StartRun, huge)), HasSubstr("a grid's limit"));

  v1::RevokeTokenRequest revoke;
  revoke.set_token_id(volunteer_.token.id);
  Must(Call(operator_, &Operator::RevokeToken, revoke));
  EXPECT_TRUE(absl::IsUnauthenticated(Sync(Request("w")).status()));
  Restart();
  EXPECT_TRUE(absl::IsUnauthenticated(Sync(Request("w")).status()));
}

}  // namespace
}  // namespace tscgrid

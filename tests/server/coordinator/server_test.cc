// The coordinator over real gRPC and PostgreSQL, with the test playing the workers.
#include "server/coordinator/server.h"

#include "common/search/memetic/genotype.h"
#include "db/private_server.h"
#include "proto/connection.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"
#include "tscgrid/v1/grid.grpc.pb.h"
#include "tscgrid/v1/operator.grpc.pb.h"

namespace tscgrid {
namespace {

using testing::ElementsAre;
using Operator = v1::Operator::Stub;

class ServerTest : public testing::Test {
 protected:
  void Restart() {
    server_.reset();
    server_ = Start();
  }

  template <class Stub, class Request, class Response>
  absl::StatusOr<Response> Call(const std::string& token,
                                grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const Request& request) {
    const JoinString join{token, server_->local_address()};
    grpc::ClientContext context;
    PrepareCall(join, absl::Minutes(1), context);
    Stub stub(OpenChannel(join));
    Response response;
    const grpc::Status status = (stub.*method)(&context, request, &response);
    if (!status.ok()) return FromGrpc(status);
    return response;
  }

  v1::RunRequest StartRun(const SettingValues& settings) {
    v1::StartRunRequest request;
    request.set_specification(Example("full_adder.blif"));
    request.mutable_settings()->insert(settings.begin(), settings.end());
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

  absl::StatusOr<v1::SyncResponse> Sync(const v1::SyncRequest& request) {
    return Call(volunteer_.secret, &v1::Grid::Stub::Sync, request);
  }

  v1::ClaimOutcome Claim(const v1::RunRequest& run, const std::string& bytes, bool plain = false) {
    v1::SyncRequest request = Request("claimant");
    v1::Claim& claim = *request.add_claims();
    claim.set_run_id(run.run_id());
    *(plain ? claim.mutable_plain() : claim.mutable_record()) = bytes;
    return Must(Sync(request)).outcomes(0);
  }

  static Genotype Find(int64_t evaluations, const SettingValues& settings = {}) {
    const auto problem = MakeProblem(Example("full_adder.blif"), settings);
    const auto island = problem->strategy().NewIsland(1);
    while (!island->best_gates()) island->Advance(1);
    Search(*island, evaluations);
    return island->Best();
  }

  std::unique_ptr<Server> Start() {
    return Must(Server::Start({.database_url = database_.Url(), .port = 0}));
  }

  Sandbox box_;
  db::PrivateServer database_ = Must(db::PrivateServer::Start(box_.Path("grid")));
  std::unique_ptr<Server> server_ = Start();
  std::string operator_ = Must(server_->access().Create(kOperator, "")).secret;
  AccessList::NewToken volunteer_ = Must(server_->access().Create(kVolunteer, ""));
  uint64_t sequence_ = 0;
};

TEST_F(ServerTest, ProvesEveryClaimItself) {
  const v1::RunRequest run = StartRun({});
  const Circuit seed = MakeProblem(Example("full_adder.blif"))->seed();
  // The right function with rails that look fine and check nothing.
  Circuit forged = seed;
  forged.checks = {kFirstInput, forged.Add({kFirstInput, kFirstInput, kInverter}).signal()};
  forged.parity = true;
  EXPECT_EQ(Claim(run, EncodeIndividual({forged, {}})), v1::CLAIM_OUTCOME_REJECTED);
  EXPECT_EQ(Claim(run, "garbage"), v1::CLAIM_OUTCOME_REJECTED);
  EXPECT_EQ(Claim(run, EncodePlain({.inputs = 3, .outputs = {Literal(1), Literal(2)}}), true),
            v1::CLAIM_OUTCOME_REJECTED);
  EXPECT_EQ(Claim(StartRun({{"locked", "true"}}), Find(50'000)), v1::CLAIM_OUTCOME_REJECTED);
  EXPECT_EQ(QueryValue(database_.Url(), "SELECT count(*) FROM record_history"), "0");
  EXPECT_TRUE(absl::IsFailedPrecondition(Call(operator_, &Operator::ExportRun, run).status()));

  EXPECT_EQ(Claim(run, Find(0)), v1::CLAIM_OUTCOME_STORED);
  EXPECT_EQ(Claim(run, Find(50'000)), v1::CLAIM_OUTCOME_STORED);
  EXPECT_EQ(Claim(run, Find(50'000)), v1::CLAIM_OUTCOME_SUPERSEDED);
  EXPECT_EQ(Claim(run, Find(0)), v1::CLAIM_OUTCOME_SUPERSEDED);
  const v1::Worker worker = Must(Call(operator_, &Operator::ListWorkers, {})).workers(0);
  EXPECT_EQ(worker.records(), 2);
  EXPECT_EQ(worker.rejected_claims(), 4);
}

TEST_F(ServerTest, AcknowledgesARecordOnlyOnceItIsCommitted) {
  const v1::RunRequest run = StartRun({});
  Must(Sync(Request("claimant")));
  const Genotype record = Find(0);
  database_.Stop();
  EXPECT_EQ(Claim(run, record), v1::CLAIM_OUTCOME_RETRY);
  Must(database_.KeepAlive());
  EXPECT_EQ(Claim(run, record), v1::CLAIM_OUTCOME_STORED);

  Restart();
  EXPECT_EQ(Must(Sync(Request("newcomer"))).assignments(0).immigrants(0).genotype(), record);
}

TEST_F(ServerTest, EachStoppingRuleEndsARun) {
  const auto reason = [&](const v1::RunRequest& run) {
    Await("the run finishes",
          [&] { return Must(Call(operator_, &Operator::GetRun, run)).state() == "finished"; });
    return Must(Call(operator_, &Operator::GetRun, run)).stop_reason();
  };
  const v1::RunRequest by_size = StartRun({{"stop-at-gates", "100"}});
  Claim(by_size, Find(0));
  EXPECT_EQ(reason(by_size), "stop-at-gates");
  // A smaller circuit that comes late is still kept.
  Restart();
  EXPECT_EQ(Claim(by_size, Find(50'000)), v1::CLAIM_OUTCOME_STORED);

  const v1::RunRequest by_work = StartRun({{"evaluations", "1000"}});
  const uint64_t lease = Must(Sync(Request("w"))).assignments(0).lease();
  v1::SyncRequest report = Request("w");
  report.mutable_islands(0)->set_lease(lease);
  report.mutable_islands(0)->set_evaluations(1000);
  Must(Sync(report));
  EXPECT_EQ(reason(by_work), "evaluations");

  const v1::RunRequest by_time = StartRun({{"time", "200ms"}});
  Must(Sync(Request("w")));
  EXPECT_EQ(reason(by_time), "time");
  EXPECT_EQ(Must(Sync(Request("w"))).assignments(0).lease(), 0);
  EXPECT_THAT(ErrorOf(Call(operator_, &Operator::ResumeRun, by_time)), HasSubstr("has ended"));
}

TEST_F(ServerTest, LetsInOnlyValidTokensInTheirRoles) {
  EXPECT_THAT(server_->local_address(), testing::StartsWith("127.0.0.1:"));
  EXPECT_TRUE(absl::IsUnauthenticated(Call("guess", &v1::Grid::Stub::Sync, Request("w")).status()));
  EXPECT_TRUE(
      absl::IsPermissionDenied(Call(volunteer_.secret, &Operator::StopRun, StartRun({})).status()));
  EXPECT_TRUE(
      absl::IsPermissionDenied(Call(volunteer_.secret, &Operator::CreateToken, {}).status()));
  EXPECT_THAT(QueryValue(database_.Url(), "SELECT json_agg(t) FROM internal.tokens t"),
              testing::Not(HasSubstr(volunteer_.secret)));

  v1::SyncRequest future = Request("w");
  future.set_protocol_version(kProtocolVersion + 1);
  EXPECT_THAT(ErrorOf(Sync(future)), HasSubstr("upgrade"));
  EXPECT_THAT(ErrorOf(Sync(Request("\x1b[2J"))), HasSubstr("not printable"));
  Must(Sync(Request("w")));

  v1::RevokeTokenRequest revoke;
  revoke.set_token_id(volunteer_.token.id);
  Must(Call(operator_, &Operator::RevokeToken, revoke));
  EXPECT_TRUE(absl::IsUnauthenticated(Sync(Request("w")).status()));
  Restart();
  EXPECT_TRUE(absl::IsUnauthenticated(Sync(Request("w")).status()));
}

TEST(JoinString, ReadsWhatItWritesAndNeverRepeatsASecret) {
  for (const char* text : {"tscgrid://abc@127.0.0.1:7420", "tscgrid://abc@[::1]:1",
                           "tscgrid://abc@grid.example:65535"}) {
    EXPECT_EQ(Must(JoinString::Parse(text + std::string("\r\n"))).ToString(), text);
  }
  for (const char* text : {"secret", "tscgrid://secret", "tscgrid://secret@host",
                           "tscgrid://secret@host:0", "tscgrid://secret@a/b:1"}) {
    EXPECT_THAT(ErrorOf(JoinString::Parse(text)),
                testing::AllOf(HasSubstr("the join string"), testing::Not(HasSubstr("secret"))));
  }
  EXPECT_THAT((std::vector{IsLoopback("127.0.0.1:1"), IsLoopback("127.example:1"),
                           IsLoopback("0.0.0.0:1")}),
              ElementsAre(true, false, false));
}

}  // namespace
}  // namespace tscgrid

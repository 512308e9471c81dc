// A real worker, over real gRPC, against a coordinator that misbehaves in ways that ours does not.
#include "worker/worker.h"

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_builder.h>

#include <atomic>
#include <thread>

#include "common/search/encoding/circuit_codec.h"
#include "proto/token_header.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"
#include "tscgrid/v1/grid.grpc.pb.h"

namespace tscgrid {
namespace {

// Offers a run from a later release, then one that needs much memory, each until it is declined,
// and then one that the worker can do. It loses the first record that it is sent.
class AwkwardCoordinator final : public v1::Grid::Service {
 public:
  grpc::Status Sync(grpc::ServerContext* /*context*/, const v1::SyncRequest* request,
                    v1::SyncResponse* response) override {
    if (const grpc::StatusCode code = refusal; code != grpc::OK)
      return {code, revoked ? kTokenRevoked : absl::StrCat("refusal ", static_cast<int>(code))};
    for (const v1::Claim& claim : request->claims()) {
      if (claim.has_record() && ++records == 1) return {grpc::UNAVAILABLE, "lost"};
      response->add_outcomes(v1::CLAIM_OUTCOME_STORED);
    }
    left = request->leaving();
    const int run = 1 + request->declined_runs_size();
    v1::Assignment& assignment = *response->add_assignments();
    assignment.set_lease(run);
    assignment.set_run_id(run);
    assignment.add_immigrants()->set_genotype("garbage");
    v1::RunDefinition& definition = *response->add_runs();
    definition.set_run_id(run);
    definition.set_specification(specification_);
    definition.set_seed_circuit(seed_);
    if (run == 1) (*definition.mutable_settings())["from-the-future"] = "true";
    if (run == 2) {
      definition.set_specification(".i 16\n.o 1\n0--------------- 1\n");
      definition.set_seed_circuit(EncodePlain(MakeProblem(definition.specification())->seed()));
    }
    response->set_worker_id(1);
    return grpc::Status::OK;
  }

  std::atomic<int> records = 0;
  std::atomic<grpc::StatusCode> refusal = grpc::OK;
  std::atomic<bool> revoked = false;
  std::atomic<bool> left = false;

 private:
  // Its first circuit is also its smallest, so a second record can only be the first one again.
  const std::string specification_ = ".i 1\n.o 1\n0 1\n";
  const std::string seed_ = EncodePlain(MakeProblem(specification_)->seed());
};

class WorkerTest : public testing::Test {
 protected:
  WorkerOptions Options() const {
    return {.join = {"token", {HostAndPort("127.0.0.1", port_)}},
            .key = "key",
            .folder = box_.Path("")};
  }

  Sandbox box_;
  AwkwardCoordinator coordinator_;
  int port_ = 0;
  std::unique_ptr<grpc::Server> server_ =
      grpc::ServerBuilder()
          .AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port_)
          .RegisterService(&coordinator_)
          .BuildAndStart();
};

TEST_F(WorkerTest, DeclinesRunsThatItCannotDoOrAffordAndResendsALostRecord) {
  WorkerOptions options = Options();
  options.memory = 16 << 20;
  Worker worker(options);
  std::jthread runner([&](const std::stop_token& stop) { EXPECT_TRUE(worker.Run(stop).ok()); });
  Await("the record comes again", [&] { return coordinator_.records >= 2; });
  runner = {};
  EXPECT_TRUE(coordinator_.left);
}

TEST_F(WorkerTest, OutlastsEveryRefusalAndSaysWhy) {
  for (const grpc::StatusCode code :
       {grpc::UNAUTHENTICATED, grpc::PERMISSION_DENIED, grpc::UNIMPLEMENTED, grpc::INVALID_ARGUMENT,
        grpc::INTERNAL}) {
    coordinator_.refusal = code;
    Worker worker(Options());
    const std::jthread runner(
        [&](const std::stop_token& stop) { EXPECT_TRUE(worker.Run(stop).ok()); });
    Await("it says why", [&] {
      return worker.Status().trouble == absl::StrCat("refusal ", static_cast<int>(code));
    });
    coordinator_.refusal = grpc::OK;
    Await("it is back", [&] { return worker.Status().worker_id == 1; });
  }
}

TEST_F(WorkerTest, GivesUpWhenItsTokenIsRevoked) {
  coordinator_.refusal = grpc::UNAUTHENTICATED;
  coordinator_.revoked = true;
  EXPECT_EQ(ErrorOf(Worker(Options()).Run({})), kTokenRevoked);
}

}  // namespace
}  // namespace tscgrid

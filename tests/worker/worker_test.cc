// A real worker, over real gRPC, against a coordinator that misbehaves in ways that ours does not.
#include "worker/worker.h"

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_builder.h>

#include <atomic>
#include <thread>

#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"

namespace tscgrid {
namespace {

// Offers a run from a later release until it is declined, and then one that the worker can do. It
// loses the first record that it is sent.
class AwkwardCoordinator final : public v1::Grid::Service {
 public:
  grpc::Status Sync(grpc::ServerContext* /*context*/, const v1::SyncRequest* request,
                    v1::SyncResponse* response) override {
    for (const v1::Claim& claim : request->claims()) {
      if (claim.has_record() && ++records == 1) return {grpc::UNAVAILABLE, "lost"};
      response->add_outcomes(v1::CLAIM_OUTCOME_STORED);
    }
    left = request->leaving();
    const int run = request->declined_runs().empty() ? 1 : 2;
    v1::Assignment& assignment = *response->add_assignments();
    assignment.set_lease(run);
    assignment.set_run_id(run);
    assignment.add_immigrants()->set_genotype("garbage");
    v1::RunDefinition& definition = *response->add_runs();
    definition.set_run_id(run);
    definition.set_specification(specification_);
    definition.set_seed_circuit(seed_);
    if (run == 1) (*definition.mutable_settings())["from-the-future"] = "true";
    response->set_worker_id(1);
    return grpc::Status::OK;
  }

  std::atomic<int> records = 0;
  std::atomic<bool> left = false;

 private:
  // Its first circuit is also its smallest, so a second record can only be the first one again.
  const std::string specification_ = ".i 1\n.o 1\n0 1\n";
  const std::string seed_ = EncodePlain(MakeProblem(specification_)->seed());
};

TEST(Worker, DeclinesARunItCannotDoAndResendsALostRecord) {
  AwkwardCoordinator coordinator;
  int port = 0;
  const auto server = grpc::ServerBuilder()
                          .AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port)
                          .RegisterService(&coordinator)
                          .BuildAndStart();
  Worker worker({.join = {"token", HostAndPort("127.0.0.1", port)}, .key = "key"});
  std::thread runner([&] { EXPECT_TRUE(worker.Run().ok()); });
  EXPECT_NO_THROW(Await("the record comes again", [&] { return coordinator.records >= 2; }));
  worker.Stop();
  runner.join();
  EXPECT_TRUE(coordinator.left);
}

}  // namespace
}  // namespace tscgrid

// Genotypes, requests, answers and join strings.
#include <stdexcept>

#include "common/formats/blif_writer.h"
#include "common/search/encoding/circuit_codec.h"
#include "proto/decoding.h"
#include "proto/limits.h"
#include "proto/tls_certificates.h"
#include "server/coordinator/dispatcher.h"
#include "tests/fuzz/targets.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/libraries.h"
#include "worker/config_file.h"
#include "worker/known_runs.h"

namespace tscgrid {
namespace {

// An island and the prover must agree on whatever both accept.
FuzzTarget GenotypeTarget(const std::string& name, const SettingValues& settings,
                          const std::string& circuit = Example("full_adder.blif"),
                          const std::string& liberty = "") {
  const auto problem = Must(ProblemFromText(circuit, settings, std::nullopt, liberty));
  const auto island = problem->strategy().NewIsland(1);
  Search(*island, 2000);
  const Genotype sample = island->Emigrant().value();
  std::vector<std::string> samples = {sample};
  if (!liberty.empty()) samples.push_back(island->Best());
  return {name, samples, [problem, sample](const std::string& input) {
            const bool well_formed = problem->strategy().CheckForm(input).ok();
            const absl::StatusOr<Record> record = ProveRecord(*problem, input);
            const auto fresh = problem->strategy().NewIsland(1);
            const bool admitted = fresh->Immigrate(input).ok();
            if (!well_formed && (admitted || record.ok()))
              throw std::logic_error("bad form was used");
            // The two are recombined.
            if (admitted) Must(fresh->Immigrate(sample));
            if (admitted) Search(*fresh, 20);
            if (fresh->best_cost()) Must(ProveRecord(*problem, fresh->Best()));
            return well_formed;
          }};
}

v1::SyncRequest SampleRequest(const Problem& problem) {
  v1::SyncRequest request;
  request.set_protocol_version(kProtocolVersion);
  request.set_worker_key("key");
  request.set_session(1);
  request.add_islands()->add_emigrants(FirstRecords(problem, 1)[0].genotype);
  request.add_claims()->set_record("M");
  request.add_declined_runs(2);
  return request;
}

// Twice, so that the second call reports under the leases of the first.
absl::StatusOr<v1::SyncResponse> Dispatch(const std::shared_ptr<const Problem>& problem,
                                          v1::SyncRequest request) {
  Dispatcher dispatcher(Timing(), 1);
  dispatcher.runs()[1] = {.problem = problem,
                          .definition = {.specification = WriteBlif(problem->specification()),
                                         .settings = {{"seed", "1"}},
                                         .seed_circuit = EncodePlain(problem->seed())},
                          .state = kRunning};
  v1::SyncResponse response;
  for (int call = 0; call < 2; ++call) {
    for (int i = 0; i < response.assignments_size(); ++i) {
      request.mutable_islands(i)->set_lease(response.assignments(i).lease());
    }
    request.set_sequence(request.sequence() + 1);
    response.Clear();
    const auto answered = dispatcher.Sync(1, false, request, absl::FromUnixSeconds(call), response);
    if (!answered.ok()) return answered.status();
  }
  dispatcher.TakeActivity(absl::FromUnixSeconds(2), true);
  for (int i = 0; i < request.claims_size(); ++i) response.add_outcomes(v1::CLAIM_OUTCOME_RETRY);
  return response;
}

}  // namespace

std::vector<FuzzTarget> WireTargets() {
  const auto problem = MakeProblem(Example("full_adder.blif"));
  const v1::SyncRequest sample = SampleRequest(*problem);
  const Trust pin = Must(IssueIdentity(Must(NewAuthorityKey()))).trust;
  return {
      GenotypeTarget("memetic", {}),
      GenotypeTarget("locked", {{"locked", "true"}}),
      GenotypeTarget("paper", {{"strategy", "paper"}}),
      GenotypeTarget("sampled", {}, WideAdder(9)),
      GenotypeTarget("parts", {}, WideAdder(9) + "INPUT(u)\nINPUT(v)\nOUTPUT(w)\nw = AND(u, v)\n"),
      GenotypeTarget("cells", {{"max-delay", "5ns"}}, WideAdder(2), SmallLiberty()),
      {"prepared",
       {MakeProblem(WideAdder(9))->encoded_seed()},
       [](const std::string& input) {
         const auto learnt = ProblemFromText(WideAdder(9), {}, input);
         if (learnt.ok()) Search(*(*learnt)->strategy().NewIsland(1), 20);
         return learnt.ok();
       }},
      {"plain",
       {EncodePlain(problem->seed())},
       [=](const std::string& input) { return ProvePlain(*problem, input).ok(); }},
      {"request",
       {sample.SerializeAsString()},
       [=](const std::string& input) {
         v1::SyncRequest request;
         if (!DecodeSyncRequest(input, request).ok()) return false;
         const auto response = Dispatch(problem, request);
         v1::SyncResponse decoded;
         if (response.ok())
           Must(DecodeSyncResponse(response->SerializeAsString(), request, decoded));
         return true;
       }},
      {"response",
       {Must(Dispatch(problem, sample)).SerializeAsString()},
       [=](const std::string& input) {
         v1::SyncResponse response;
         if (!DecodeSyncResponse(input, sample, response).ok()) return false;
         KnownRuns runs(64 << 20);
         runs.Learn(response);
         const auto learnt = runs.Find(response.assignments(0));
         if (learnt != nullptr) Search(*learnt->strategy().NewIsland(1), 20);
         return learnt != nullptr;
       }},
      {"config",
       {"# mine\nname = \"A #1\" # me\nthreads = 50%\nmax-memory = 2G\nhours = 22:00-7,12-13\n"},
       [](const std::string& input) {
         const auto file = ConfigFile::Parse("worker.conf", input);
         if (file.ok()) Must(ParseWorkerSettings(file->values));
         return file.ok();
       }},
      {"join",
       {JoinString{"abc", {"a.example:1", "[::1]:2"}, pin}.ToString()},
       [](const std::string& input) {
         const auto join = JoinString::Parse(input);
         if (join.ok()) Must(JoinString::Parse(join->ToString()));
         return join.ok();
       }},
  };
}

}  // namespace tscgrid

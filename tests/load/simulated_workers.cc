#include "tests/load/simulated_workers.h"

#include <algorithm>
#include <deque>
#include <map>
#include <stdexcept>
#include <utility>

#include "absl/time/clock.h"
#include "common/base/backoff.h"
#include "common/base/secrets.h"
#include "common/grid/island_map.h"
#include "proto/connection.h"
#include "proto/limits.h"
#include "tscgrid/v1/grid.grpc.pb.h"

namespace tscgrid {
namespace {

// Each takes the one thread here some milliseconds. With more, it would be the one to time out.
constexpr int kMostHandshakes = 32;

struct Extra {
  Route route;
  Backoff backoff;
  v1::SyncRequest request;
  bool placed = false;
  bool must_reconnect = false;
  bool connected = false;

  // The call under way.
  std::unique_ptr<grpc::ClientContext> context;
  std::unique_ptr<grpc::ClientAsyncResponseReader<v1::SyncResponse>> call;
  v1::SyncResponse response;
  grpc::Status status;
  absl::Time sent;
};

class AsyncCrowd final : public SimulatedWorkers {
 public:
  AsyncCrowd(JoinString join, std::vector<FoundRecord> records)
      : join_(std::move(join)), records_(std::move(records)) {}

  ~AsyncCrowd() override {
    for (const auto& extra : extras_) {
      if (extra->context != nullptr) extra->context->TryCancel();
    }
    queue_.Shutdown();
    void* tag = nullptr;
    for (bool ok = false; queue_.Next(&tag, &ok);) {
    }
  }

  void GrowTo(int workers) override {
    while (static_cast<int>(extras_.size()) < workers) {
      extras_.push_back(std::make_unique<Extra>(Newcomer()));
      due_.emplace(absl::Now(), extras_.back().get());
    }
  }

  void Reconnect() override {
    for (const auto& extra : extras_) {
      extra->placed = false;
      extra->must_reconnect = true;
    }
    for (const auto& [time, extra] : std::exchange(due_, {})) due_.emplace(absl::Now(), extra);
  }

  Tally Run(absl::Duration time, double churn) override {
    tally_ = {};
    churn_ = churn;
    for (const absl::Time end = absl::Now() + time; absl::Now() < end;) Turn();
    return tally_;
  }

  Tally Settle(absl::Duration limit) override {
    tally_ = {};
    churn_ = 0;
    const absl::Time end = absl::Now() + limit;
    for (const auto& extra : extras_) {
      while (!extra->placed) {
        if (absl::Now() > end) throw std::runtime_error("some workers never got cells");
        Turn();
      }
    }
    return tally_;
  }

 private:
  Extra Newcomer() {
    Extra extra{Route(join_), {absl::Milliseconds(250), absl::Seconds(15), random_.Bits()}};
    extra.request.set_protocol_version(kProtocolVersion);
    extra.request.set_worker_key(NewSecret());
    extra.request.set_session(NewIdentifier());
    extra.request.set_name("simulated");
    for (int i = 0; i < kIslandsEach; ++i) extra.request.add_islands();
    return extra;
  }

  // Answers come first, so that none waits for the workers' own sending.
  void Turn() {
    const bool may_connect = !unconnected_.empty() && handshakes_ < kMostHandshakes;
    const absl::Time soon = absl::Now() + absl::Milliseconds(may_connect ? 0 : 10);
    const absl::Time until = due_.empty() ? soon : std::min(soon, due_.begin()->first);
    void* tag = nullptr;
    bool ok = false;
    if (queue_.AsyncNext(&tag, &ok, absl::ToChronoTime(until)) ==
        grpc::CompletionQueue::GOT_EVENT) {
      return Receive(*static_cast<Extra*>(tag));
    }
    if (!due_.empty() && due_.begin()->first <= absl::Now()) {
      Extra& extra = *due_.extract(due_.begin()).mapped();
      if (extra.connected && !extra.must_reconnect) return Send(extra);
      unconnected_.push_back(&extra);
    }
    if (unconnected_.empty() || handshakes_ == kMostHandshakes) return;
    Extra& extra = *unconnected_.front();
    unconnected_.pop_front();
    ++handshakes_;
    extra.connected = false;
    Send(extra);
  }

  void Send(Extra& extra) {
    if (std::exchange(extra.must_reconnect, false)) extra.route = Route(join_);
    v1::SyncRequest& request = extra.request;
    request.set_sequence(request.sequence() + 1);
    size_t emigrants = extra.response.emigrant_room() / records_[rung_].genotype.size();
    for (int turn = 0; turn < kIslandsEach; ++turn) {
      v1::IslandReport& island =
          *request.mutable_islands(static_cast<int>((request.sequence() + turn) % kIslandsEach));
      island.set_evaluations(island.evaluations() + 1'000'000);
      island.set_best_gates(records_[rung_].gates);
      island.clear_emigrants();
      for (size_t i = 0; i < IslandMap::kMigrantsKept && emigrants > 0; ++i, --emigrants)
        island.add_emigrants(records_[rung_].genotype);
    }
    if (churn_ > 0 && extra.placed && request.claims().empty() && absl::Now() >= next_find_ &&
        rung_ + 1 < records_.size()) {
      next_find_ = absl::Now() + absl::Seconds(2);
      v1::Claim& claim = *request.add_claims();
      claim.set_run_id(1);
      claim.set_gates(records_[++rung_].gates);
      claim.set_record(records_[rung_].genotype);
    }
    extra.context = std::make_unique<grpc::ClientContext>();
    extra.route.Prepare(absl::Seconds(30), *extra.context);
    extra.sent = absl::Now();
    extra.call =
        v1::Grid::Stub(extra.route.channel()).AsyncSync(extra.context.get(), request, &queue_);
    extra.call->Finish(&extra.response, &extra.status, &extra);
  }

  void Receive(Extra& extra) {
    extra.call.reset();
    extra.context.reset();
    if (!std::exchange(extra.connected, extra.status.ok())) --handshakes_;
    if (!extra.status.ok()) {
      ++tally_.failures;
      extra.route.Explain(extra.status).IgnoreError();
      due_.emplace(absl::Now() + extra.backoff.Next(), &extra);
      return;
    }
    tally_.latencies.push_back(absl::Now() - extra.sent);
    const absl::Duration interval = absl::Milliseconds(extra.response.interval_ms());
    tally_.interval = std::max(tally_.interval, interval);
    due_.emplace(
        extra.must_reconnect ? absl::Now() : absl::Now() + interval * (0.9 + random_.Unit() / 10),
        &extra);
    extra.backoff.Reset();
    ApplyAssignments(extra);
    const bool goes = random_.Chance(churn_ * absl::ToDoubleSeconds(interval));
    if (extra.request.leaving() || (goes && random_.Chance(0.5))) {
      extra = Newcomer();
      ++tally_.replaced;
    } else if (goes) {
      extra.request.set_leaving(true);
    }
  }

  void ApplyAssignments(Extra& extra) {
    const v1::SyncResponse& response = extra.response;
    for (int i = 0; i < kIslandsEach; ++i) {
      v1::IslandReport& island = *extra.request.mutable_islands(i);
      if (island.lease() != response.assignments(i).lease()) island.set_evaluations(0);
      island.set_lease(response.assignments(i).lease());
    }
    extra.placed = response.assignments(0).lease() != 0 && !extra.must_reconnect;
    for (const v1::RunDefinition& run : response.runs()) extra.request.add_known_runs(run.run_id());
    if (response.outcomes().empty() || response.outcomes(0) == v1::CLAIM_OUTCOME_RETRY) return;
    tally_.records += response.outcomes(0) == v1::CLAIM_OUTCOME_STORED ? 1 : 0;
    extra.request.clear_claims();
  }

  const JoinString join_;
  const std::vector<FoundRecord> records_;
  size_t rung_ = 0;
  absl::Time next_find_;
  Random random_{1};
  double churn_ = 0;
  Tally tally_;
  grpc::CompletionQueue queue_;
  std::vector<std::unique_ptr<Extra>> extras_;
  std::multimap<absl::Time, Extra*> due_;
  std::deque<Extra*> unconnected_;  // They are due, and wait for a turn to shake hands.
  int handshakes_ = 0;
};

}  // namespace

std::unique_ptr<SimulatedWorkers> SimulatedWorkers::Create(JoinString join,
                                                           std::vector<FoundRecord> records) {
  return std::make_unique<AsyncCrowd>(std::move(join), std::move(records));
}

}  // namespace tscgrid

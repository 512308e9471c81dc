// The real coordinator and database on a fake clock, with seeded workers that come, go and crash, a
// network that loses, repeats and delays their calls, and a coordinator that crashes too.
#include <set>

#include "db/private_server.h"
#include "server/coordinator/coordinator.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"

namespace tscgrid {
namespace {

class Simulation {
 public:
  Simulation(db::Store& store, const std::vector<FoundRecord>& records, uint64_t seed)
      : store_(store), records_(records), random_(seed) {
    caller_.token = Must(store.AddToken({.role = kVolunteer, .digest = absl::StrCat(seed)})).id;
    Restart();
    run_ = Must(coordinator_->runs().Start({.specification = HardTable()}));
    for (size_t i = 0; i < volunteers_.size(); ++i) {
      volunteers_[i].request.set_worker_key(absl::StrCat(seed, " ", i));
      Boot(volunteers_[i]);
    }
  }

  void Step(bool mishaps) {
    Volunteer& volunteer = volunteers_[random_.Below(volunteers_.size())];
    now_ += absl::Milliseconds(random_.Below(600));
    switch (mishaps ? random_.Weighted({300, 8, 8, 25, 4, 1}) : 0) {
      case 1:
        Boot(volunteer);
        break;
      case 2:
        volunteer.request.set_leaving(true);
        break;
      case 3:
        Find(volunteer);
        break;
      case 4:
        now_ += absl::Seconds(40);
        break;
      case 5:
        Restart();
        break;
      default:
        break;
    }
    Send(volunteer, mishaps);
    for (int i = 0; i < 2 && !network_.empty(); ++i) {
      std::swap(network_[mishaps && random_.Chance(0.1) ? 0 : network_.size() - 1],
                network_.back());
      if (mishaps && random_.Chance(0.3)) break;
      const auto [sender, request] = network_.back();
      network_.pop_back();
      Deliver(*sender, request, mishaps && random_.Chance(0.15));
    }
    if (random_.Chance(0.5)) coordinator_->judge().JudgeNext(absl::ZeroDuration());
    Must(coordinator_->Tick());
    if (random_.Chance(0.03)) Must(coordinator_->saver().SaveSome());
    CheckCells();
  }

  void ExpectEverythingDelivered() {
    EXPECT_EQ(StoredBest(), smallest_found_);
    EXPECT_GT(acknowledged_, 3);
    size_t threads = 0;
    for (const Volunteer& volunteer : volunteers_) {
      EXPECT_EQ(volunteer.request.claims_size(), 0);
      threads += volunteer.request.islands_size();
    }
    EXPECT_EQ(coordinator_->view().IslandsOf(run_).size(), threads);
    Must(coordinator_->runs().SetState(run_, kStopped));
  }

 private:
  struct Volunteer {
    v1::SyncRequest request;  // Its claim lasts through a crash, as if on disk.
  };

  void Restart() {
    coordinator_.emplace(store_, metrics_, Timing(), random_.Bits(), [this] { return now_; });
    Must(coordinator_->Load());
  }

  void Boot(Volunteer& volunteer) {
    volunteer.request.set_session(random_.Bits() | 1);
    volunteer.request.set_leaving(false);
    volunteer.request.clear_islands();
    for (int i = random_.Below(4); i >= 0; --i) volunteer.request.add_islands();
  }

  // Mostly a little better than all so far, and sometimes worse.
  void Find(Volunteer& volunteer) {
    rung_ = std::min(rung_ + 1, static_cast<int>(records_.size()) - 1);
    const FoundRecord& found = records_[std::max(0, rung_ - random_.Below(4))];
    v1::SyncRequest& request = volunteer.request;
    if (request.claims_size() > 0 && static_cast<int>(request.claims(0).gates()) <= found.gates)
      return;
    request.clear_claims();
    v1::Claim& claim = *request.add_claims();
    claim.set_run_id(run_);
    claim.set_gates(found.gates);
    claim.set_record(found.genotype);
    smallest_found_ = std::min(smallest_found_, found.gates);
  }

  void Send(Volunteer& volunteer, bool mishaps) {
    volunteer.request.set_sequence(volunteer.request.sequence() + 1);
    const int copies = mishaps ? random_.Weighted({15, 70, 15}) : 1;
    for (int i = 0; i < copies; ++i) network_.emplace_back(&volunteer, volunteer.request);
    if (volunteer.request.leaving()) Boot(volunteer);
  }

  void Deliver(Volunteer& volunteer, const v1::SyncRequest& request, bool lose_answer) {
    v1::SyncResponse response;
    const absl::Status status = coordinator_->syncs().Sync(caller_, request, response);
    ASSERT_TRUE(status.ok() || absl::IsAborted(status)) << status;
    for (const v1::Assignment& assignment : response.assignments()) {
      if (assignment.lease() == 0) continue;
      const int best = assignment.has_best_gates() ? assignment.best_gates() : INT32_MAX;
      EXPECT_LE(best, std::exchange(best_told_, best)) << "the best never worsens";
    }
    const bool settled =
        response.outcomes_size() > 0 && response.outcomes(0) != v1::CLAIM_OUTCOME_RETRY;
    if (settled) {
      EXPECT_LE(StoredBest(), request.claims(0).gates()) << "what is acknowledged is stored";
      acknowledged_ += response.outcomes(0) == v1::CLAIM_OUTCOME_STORED ? 1 : 0;
    }

    v1::SyncRequest& latest = volunteer.request;
    if (lose_answer || request.session() != latest.session() ||
        request.sequence() != latest.sequence())
      return;
    if (!status.ok()) return Boot(volunteer);
    for (int i = 0; i < latest.islands_size(); ++i) {
      latest.mutable_islands(i)->set_lease(response.assignments(i).lease());
    }
    if (settled && latest.claims_size() > 0 &&
        latest.claims(0).gates() == request.claims(0).gates()) {
      latest.clear_claims();
    }
  }

  int StoredBest() {
    const std::optional<db::Record> best = Must(store_.ListRuns(run_))[0].best;
    return best ? best->gates : INT32_MAX;
  }

  void CheckCells() {
    std::set<std::pair<int, int>> cells;
    for (const auto& [worker, island] : coordinator_->view().IslandsOf(run_)) {
      EXPECT_TRUE(cells.emplace(island.x, island.y).second) << "no cell is held twice";
    }
    EXPECT_EQ(coordinator_->view().Levels().islands, cells.size()) << "no cell is leaked";
  }

  db::Store& store_;
  const std::vector<FoundRecord>& records_;
  Random random_;
  absl::Time now_ = absl::UnixEpoch();
  Caller caller_;
  Metrics metrics_;
  std::optional<Coordinator> coordinator_;
  db::RunId run_ = 0;
  std::array<Volunteer, 8> volunteers_;
  std::vector<std::pair<Volunteer*, v1::SyncRequest>> network_;
  int rung_ = 0;
  int smallest_found_ = INT32_MAX;
  int best_told_ = INT32_MAX;
  int acknowledged_ = 0;
};

TEST(Simulation, InvariantsHoldThroughChurnLossAndCrashes) {
  const Sandbox box;
  const db::PrivateServer database = Must(db::PrivateServer::Start(box.Path("grid")));
  const auto store = Must(db::Store::Open(database.Url()));
  const std::vector<FoundRecord> records = FirstRecords(*MakeProblem(HardTable()), 50);
  for (uint64_t seed = 1; seed <= 5 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Simulation simulation(*store, records, seed);
    for (int step = 0; step < 1200 && !HasFailure(); ++step) simulation.Step(step < 700);
    simulation.ExpectEverythingDelivered();
  }
}

}  // namespace
}  // namespace tscgrid

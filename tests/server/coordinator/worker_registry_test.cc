#include "server/coordinator/worker_registry.h"

#include "server/coordinator/claim_queue.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

class WorkerRegistryTest : public testing::Test {
 protected:
  absl::StatusOr<std::optional<db::WorkerId>> Admit(const Caller& caller, const std::string& key) {
    return registry_.Admit(caller, key, {}, now_, absl::Seconds(1));
  }

  db::WorkerId Enrol(const Caller& caller, const std::string& key) {
    EXPECT_EQ(Must(Admit(caller, key)), std::nullopt);
    registry_.Enrolled(registry_.Applicants().at(0), ++last_id_);
    return Must(Admit(caller, key)).value();
  }

  WorkerRegistry registry_;
  absl::Time now_ = absl::UnixEpoch();
  db::WorkerId last_id_ = 0;
};

TEST_F(WorkerRegistryTest, ATokenHasOnlySoManyPlacesAndNewcomers) {
  const Caller caller{.token = 1, .max_workers = 1};
  Enrol(caller, "first");
  EXPECT_THAT(ErrorOf(Admit(caller, "second")), HasSubstr("limit of 1 worker at once"));
  for (int i = 1; i < 12; ++i) {
    registry_.Expire(absl::InfiniteFuture());
    Enrol(caller, std::to_string(i));
  }
  registry_.Expire(absl::InfiniteFuture());
  EXPECT_THAT(ErrorOf(Admit(caller, "second")), HasSubstr("12 new workers an hour"));
  EXPECT_EQ(Must(Admit(caller, "first")), 1);
  registry_.Expire(now_ += absl::Minutes(5));
  Enrol(caller, "second");
}

TEST_F(WorkerRegistryTest, ACallerWhoIsTooQuickIsRefusedUntilItSlows) {
  Enrol({1}, "w");
  for (int i = 1; i < WorkerRegistry::kCallBurst; ++i) Must(Admit({1}, "w"));
  EXPECT_THAT(ErrorOf(Admit({1}, "w")), HasSubstr("20 calls an interval"));
  for (int i = 0; i < 1000; ++i) {
    now_ += absl::Milliseconds(50);
    Must(Admit({1}, "w"));
  }
}

TEST_F(WorkerRegistryTest, ATokenThatDrawsTooMuchIsRefusedUntilItHasPaid) {
  Enrol({1}, "greedy");
  Enrol({2}, "modest");
  registry_.CountAnswer(
      1, WorkerRegistry::kAnswerBurstBytes + WorkerRegistry::kAnswerBytesPerSecond, now_);
  EXPECT_THAT(ErrorOf(Admit({1}, "greedy")), HasSubstr("limit of traffic"));
  Must(Admit({2}, "modest"));
  now_ += absl::Seconds(1);
  Must(Admit({1}, "greedy"));
}

TEST_F(WorkerRegistryTest, AWorkerChangesTokenOnlyWhileItIsAway) {
  const db::WorkerId id = Enrol({1}, "w");
  EXPECT_THAT(ErrorOf(Admit({2}, "w")), HasSubstr("under another token"));
  registry_.Expire(absl::InfiniteFuture());
  EXPECT_EQ(Must(Admit({2}, "w")), id);
}

TEST_F(WorkerRegistryTest, OffendersCloseTheirTokenToNewKeysButNotToItsHonestWorkers) {
  Enrol({1}, "honest");
  for (const char* key : {"a", "b", "c"}) {
    const db::WorkerId id = Enrol({1}, key);
    for (int i = 1; i <= 5; ++i) EXPECT_EQ(registry_.CountOffence(id, true), i == 5);
    EXPECT_TRUE(absl::IsPermissionDenied(Admit({1}, key).status()));
  }
  EXPECT_THAT(ErrorOf(Admit({1}, "d")), HasSubstr("admits no new workers"));
  Must(Admit({1}, "honest"));
  Enrol({2}, "e");
  registry_.Pardon(1);
  Must(Admit({1}, "a"));
  Enrol({1}, "d");
}

ClaimQueue::Job JobOf(db::WorkerId worker, db::RunId run, int gates) {
  ClaimQueue::Job job{.worker = worker, .digest = absl::StrCat(run, " ", gates)};
  job.claim.set_run_id(run);
  job.claim.set_gates(gates);
  return job;
}

TEST(ClaimQueue, AClaimThatIsSentAgainIsProvedOnce) {
  ClaimQueue queue;
  EXPECT_TRUE(queue.Offer(JobOf(1, 1, 30)));
  EXPECT_TRUE(queue.Offer(JobOf(1, 1, 20)));
  EXPECT_FALSE(queue.Offer(JobOf(1, 1, 20)));
  const ClaimQueue::Job job = queue.Take().value();
  EXPECT_FALSE(queue.Offer(JobOf(1, 1, 20)));
  queue.Finish(job, v1::CLAIM_OUTCOME_STORED, {});
  EXPECT_TRUE(queue.empty());
  EXPECT_EQ(queue.OutcomeOf(1, "1 20"), v1::CLAIM_OUTCOME_STORED);
  EXPECT_EQ(queue.OutcomeOf(2, "1 20"), std::nullopt);
}

TEST(ClaimQueue, IsBoundedForEachWorkerForEachRunAndInAll) {
  ClaimQueue queue;
  for (int run = 1; run <= 100; ++run) queue.Offer(JobOf(1, run, 9));
  EXPECT_EQ(queue.waiting(), ClaimQueue::kMostPerWorker);
  for (int worker = 2; worker < 1000; ++worker) queue.Offer(JobOf(worker, 200, 9));
  EXPECT_EQ(queue.waiting(), ClaimQueue::kMostPerWorker + ClaimQueue::kMostPerRun);
  for (int worker = 2; worker < 1000; ++worker) queue.Offer(JobOf(worker, 200 + worker, 9));
  EXPECT_EQ(queue.waiting(), ClaimQueue::kMostWaiting);
}

TEST(ClaimQueue, ClaimsWithNoSizeLeaveRoomAndComeLast) {
  ClaimQueue queue;
  for (int worker = 1; worker < 1000; ++worker) {
    ClaimQueue::Job job = JobOf(worker, 1, 0);
    job.claim.clear_gates();
    queue.Offer(job);
  }
  EXPECT_TRUE(queue.Offer(JobOf(1000, 1, 50)));
  EXPECT_EQ(queue.Take().value().worker, 1000);
}

TEST(ClaimQueue, ARunWithSlowProofsTakesOneProverAndWaitsItsTurn) {
  ClaimQueue queue;
  queue.Offer(JobOf(1, 1, 900));
  queue.Offer(JobOf(2, 1, 800));
  const ClaimQueue::Job slow = queue.Take().value();
  EXPECT_EQ(slow.claim.gates(), 800);
  EXPECT_FALSE(queue.Take().has_value());
  queue.Offer(JobOf(3, 2, 5000));
  queue.Finish(slow, v1::CLAIM_OUTCOME_STORED, absl::Minutes(1));
  EXPECT_EQ(queue.Take().value().claim.run_id(), 2);
}

}  // namespace
}  // namespace tscgrid

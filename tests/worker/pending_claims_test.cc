#include "worker/pending_claims.h"

#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"
#include "worker/finds_file.h"
#include "worker/identity.h"

namespace tscgrid {
namespace {

v1::Assignment AssignmentWith(int64_t run, std::optional<int> gates) {
  v1::Assignment assignment;
  assignment.set_run_id(run);
  if (gates) assignment.set_best_gates(*gates);
  return assignment;
}

TEST(PendingClaims, KeepsTheSmallestFindUntilThatOneIsSettled) {
  const auto problem = MakeProblem(Example("full_adder.blif"));
  const auto island = problem->strategy().NewIsland(1);
  PendingClaims pending;
  const auto collect = [&] {
    return pending.Collect({1}, *island, problem->cost_model(),
                           problem->cost_model().Of(island->plain()));
  };
  pending.NoteStanding(AssignmentWith(1, std::nullopt));
  EXPECT_FALSE(collect());
  while (!island->best_cost()) island->Advance(1);
  EXPECT_TRUE(collect());
  EXPECT_FALSE(collect());
  const v1::Claim first = pending.Pending().at(0);

  Search(*island, 50'000);
  EXPECT_TRUE(collect());
  pending.Settle(first, v1::CLAIM_OUTCOME_STORED);
  pending.Settle(pending.Pending().at(0), v1::CLAIM_OUTCOME_RETRY);
  EXPECT_EQ(pending.Pending().at(0).record(), island->Best());
  pending.Settle(pending.Pending()[0], v1::CLAIM_OUTCOME_STORED);
  EXPECT_TRUE(pending.Pending().empty());
  EXPECT_FALSE(collect());

  // A coordinator that was restored from a backup is told again, but not of what it rejects.
  pending.NoteStanding(AssignmentWith(1, 1000));
  EXPECT_TRUE(collect());
  pending.Settle(pending.Pending().at(0), v1::CLAIM_OUTCOME_REJECTED);
  EXPECT_FALSE(collect());
}

TEST(FindsFile, OpensItsFirstFormatAndKeepsGridsApart) {
  const Sandbox box;
  box.Write("finds-ab", "tscgrid finds 1\nCAcSAU0gCQ== b0103f870170d0a8\n");
  PendingClaims other;
  const FindsFile other_file(box.Path(""), 0xcd, other);
  EXPECT_TRUE(other.Pending().empty());
  PendingClaims pending;
  const FindsFile file(box.Path(""), 0xab, pending);
  EXPECT_EQ(pending.Pending().at(0).ShortDebugString(), R"(run_id: 7 record: "M" gates: 9)");
}

TEST(Identity, LastsAcrossRestartsAndBelongsToOneWorkerAtATime) {
  const Sandbox box;
  const std::string key = Must(OpenIdentity(box.Path(""))).key;
  {
    const Identity again = Must(OpenIdentity(box.Path("")));
    EXPECT_EQ(again.key, key);
    EXPECT_THAT(ErrorOf(OpenIdentity(box.Path(""))), HasSubstr("locked by another process"));
  }
  box.Write("worker.key", "\xff");
  EXPECT_EQ(Must(OpenIdentity(box.Path(""))).key.size(), key.size());
}

}  // namespace
}  // namespace tscgrid

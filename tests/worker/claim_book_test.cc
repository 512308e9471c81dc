#include "worker/claim_book.h"

#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"
#include "worker/identity.h"

namespace tscgrid {
namespace {

TEST(ClaimBook, KeepsTheSmallestFindUntilThatOneIsSettled) {
  const auto problem = MakeProblem(Example("full_adder.blif"));
  const auto island = problem->strategy().NewIsland(1);
  ClaimBook book;
  book.NoteStanding(1, ClaimBook::Kind::kPlain, 5);
  EXPECT_FALSE(book.Collect(1, *island));
  while (!island->best_gates()) island->Advance(1);
  EXPECT_TRUE(book.Collect(1, *island));
  EXPECT_FALSE(book.Collect(1, *island));
  const ClaimBook::Claim first = book.Pending(10).at(0);

  Search(*island, 50'000);
  EXPECT_TRUE(book.Collect(1, *island));
  book.Settle(first);
  ASSERT_EQ(book.Pending(10).size(), 1);
  EXPECT_EQ(book.Pending(10)[0].bytes, island->Best());
  book.Settle(book.Pending(10)[0]);
  EXPECT_TRUE(book.Pending(10).empty());

  book.NoteStanding(2, ClaimBook::Kind::kRecord, island->best_gates().value());
  EXPECT_FALSE(book.Collect(2, *island));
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

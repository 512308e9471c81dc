// A short, seeded run of every fuzz target, with no need for libFuzzer.
#include "tests/fuzz/targets.h"

#include "common/base/random.h"
#include "proto/connection.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

TEST(Fuzz, EveryTargetTakesItsSamplesAndSurvivesDamageToThem) {
  SetUpGrpc(false);
  Random random(1);
  for (const FuzzTarget& target : FuzzTargets()) {
    SCOPED_TRACE(target.name);
    for (const std::string& sample : target.samples) EXPECT_TRUE(target.run(sample));
    int refused = 0;
    for (int round = 0; round < 400; ++round) {
      std::string input = random.Pick(target.samples);
      const int place = random.Below(input.size());
      if (round % 3 == 0) input[place] ^= 1 << random.Below(8);
      if (round % 3 == 1) input[place] = random.Pick(input);
      if (round % 3 == 2) input.erase(place, 1 + random.Below(8));
      refused += target.run(input) ? 0 : 1;
    }
    EXPECT_GT(refused, 0);
  }
}

}  // namespace
}  // namespace tscgrid

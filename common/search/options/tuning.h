// The constants that the search was tuned to, each with why it is what it is. None bears on what is
// proved, and any change alters what a seed gives. Judge one over several circuits and many seeds.
//
// Temperatures and penalties are in typical gates: see CostModel::InGates. The numbers of the
// `paper` strategy are the paper's, and stand with its operators.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace tscgrid::tuning {

// How often each move is tried. The shares come from a regression over many short searches on six
// circuits. They act as a second temperature, since moves that add gates are the easier to find.
// Resubstitution has all that is left.
inline constexpr double kRedirectShare = 0.015;      // It often upsets a checker...
inline constexpr double kPlainRedirectShare = 0.06;  // ...but reshapes a plain circuit.
inline constexpr double kWeakTwinShare = 0.05;       // A twin always mends a weak gate.
inline constexpr double kWeakSplitShare = 0.02;      // A copy mends one more cheaply, if at all.
inline constexpr double kSplitShare = 0.03;          // Unshares logic, for others to share anew.
inline constexpr double kTwinShare = 0.07;           // Also the move that takes a twin away.
inline constexpr double kRestateShare = 0.12;        // The one move on the checks as a whole.
inline constexpr double kShiftShare = 0.08;          // Frees a gate that the checker pins down.

// Resubstitution.
// The fewest new gates to look for, from none to three. Only none can shrink a circuit by itself.
inline constexpr std::array kResubstituteLeastWeights = {78, 14, 6, 2};
// Of going on to two new gates, which costs more time than one.
inline constexpr double kResubstituteTwoChance = 0.6;
// How many checks are restated at once, from one to four. Larger sums seldom have a short form.
inline constexpr std::array kRestateCheckWeights = {15, 55, 20, 10};
// The fewest new gates for them, from none to two. More than none lets the checker drift.
inline constexpr std::array kRestateLeastWeights = {60, 20, 20};
// Of going on to three new gates, which rarely succeeds.
inline constexpr double kRestateThreeChance = 0.2;
// Checks that are tried as a home for the mend of a shifted prediction. The first try is none.
inline constexpr int kShiftAttempts = 3;
// Of taking a gate that exists as a twin. It is free, but cannot be the only choice.
inline constexpr double kExistingTwinChance = 0.75;
// Half of new twins are exact copies. The rest invert inputs, which brings those into the checks.
inline constexpr int kTwinVariants = 6;

// The divisor search.
inline constexpr double kCheckPairChance = 0.6;  // Free divisors, but each costs a row to compute.
inline constexpr size_t kUpstreamDivisors = 64;  // Of a window: most answers use the fan-in...
inline constexpr size_t kRelatedDivisors = 160;  // ...or what is built on it. The rest are random.
inline constexpr int kFirstCoversTried = 12;     // A sparse target has too many pairs to try all.
inline constexpr int kXorHitsTried = 8;          // Each hit of the hash costs a scan to confirm.
inline constexpr int kChainAttempts = 2;         // A fresh move is worth more than a third guess.
inline constexpr double kOuterAndChance = 0.55;  // An AND leaves the rest more freedom than an XOR.
inline constexpr double kNearDivisorChance = 0.35;  // Any signal fits an XOR, and near ones best.

// The penalty for not being TSC. An insecure gate counts 1.
inline constexpr double kSilenceWeight = 0.9;   // Up to this more, so that fewer silent words pay.
inline constexpr double kUntestedWeight = 0.1;  // It marks a redundancy, which moves soon remove...
inline constexpr double kRareWeight = 1.5;      // ...less so the fewer words count as tests.
// Each further weak gate costs more. At a flat price a checker would collapse all at once.
inline constexpr double kPenaltyConvexity = 0.04;

// The filter of moves.
// Below this many gate-words it costs more than it saves. It is not the true vector width, on which
// the search must not depend.
inline constexpr int64_t kFilterLeastBits = 640;
// Less damage than half an insecure gate may be an error of sampling.
inline constexpr double kFilterLeastDamage = 0.5;

// Annealing a checked circuit.
inline constexpr float kStartTemperature = 0.6;     // Adds a gate about one time in five.
inline constexpr float kStartPenaltyWeight = 0.65;  // Under a gate, so that checks come loose.
inline constexpr float kMovesPerGate = 1000;        // Lines learn their own length from here.
inline constexpr float kFinalTemperature = 0.42;    // It settles, and still drifts.
inline constexpr float kFinalPenaltyWeight = 2.1;   // About a twin, so mending always pays.
inline constexpr float kQuenchTemperature = 0.5;    // Fresh twins have much to lose, downhill.
inline constexpr float kQuenchMovesPerGate = 20;    // Enough to try each gate a few times.
inline constexpr double kOvertimePenaltyRate = 4;   // A walk that is late must become sound soon.
inline constexpr int kOvertimeDivisor = 2;          // It gets half as long again for that.
inline constexpr int kResultDelayDivisor = 3;  // In its first third a walk is still its parent.
inline constexpr int kMovesPerUpdate = 64;     // Of the schedule, which costs two powers.

// How an offspring's schedule differs from its parent's, on a log scale, and its bounds.
inline constexpr double kPullToDefault = 0.3;  // Keeps luck from adding up.
struct Variation {
  double step;
  float least;
  float most;
};
inline constexpr Variation kTemperatureVariation = {0.2, 0.25, 2};   // Acts exponentially.
inline constexpr Variation kPenaltyWeightVariation = {0.3, 0.2, 4};  // Depends on the checker.
inline constexpr Variation kLengthVariation = {0.7, 20, 100'000};    // Acts slowly.

// Annealing a plain circuit.
inline constexpr double kShrinkStartTemperature = 1.0;   // With no checker, damage is soon undone.
inline constexpr double kShrinkFinalTemperature = 0.35;  // Settles, and still drifts.
inline constexpr int64_t kBriefShrinkPerGate = 100;      // Below this it cannot afford to climb...
inline constexpr double kBriefStartTemperature = 0.3;    // ...so it starts cold...
inline constexpr double kBriefFinalTemperature = 0.2;    // ...and ends colder.
inline constexpr double kDepthPenaltyWeight = 2;  // A level too many is worth a couple of gates.
// For the seed of `paper`: a bound on moves times the work of one, and less for a small seed.
inline constexpr int64_t kSeedShrinkWork = 50'000'000;
inline constexpr int64_t kSeedShrinkPerGate = 5000;

// A memetic island. Each stage is a share of its work so far, so it need not know its budget.
inline constexpr double kShrinkShare = 0.08;       // The plain circuit decides the most.
inline constexpr double kFirstAnnealShare = 0.04;  // Enough to tell whether a line is worth having.
inline constexpr double kBreedingShare = 0.08;     // For all offspring between two new lines...
inline constexpr double kOffspringShare = 0.05;    // ...and at most this for one.
inline constexpr int64_t kLeastShrinkPerGate = 100;  // So that the first lines are not raw seeds.
// Stages stop growing here, so that a run of weeks still acts on its immigrants within minutes.
inline constexpr int64_t kMatureWorkPerGate = 5'000'000;
inline constexpr size_t kLinesPerIsland = 4;          // More would each get too little work.
inline constexpr double kOffspringTemperature = 0.7;  // Lets a line leave a basin.
// A new line starts from the seed, a line's function gates, a crossover of two, or the best plain
// circuit. The seed may fall into another basin, but has the furthest to go...
inline constexpr std::array kPlainStartWeights = {15, 20, 40, 25};
inline constexpr int kLinesBeforeReseeding = 4;  // ...so it waits until shrinks are long.
// While constraints leave it with no line, an island mostly does not start from its best plain
// circuit, which has failed, and then mostly goes on from where its last walk got to.
inline constexpr double kConstrainedRestartChance = 0.7;
inline constexpr double kConstrainedResumeChance = 0.7;

// Whole or by blocks. docs/results.md has the measurements behind both.
// Only the whole search can reshape the function, which pays while the gates are few...
inline constexpr int kAlwaysWholeGates = 200;
// ...but its moves cost in proportion to gates times words, and those on a block do not.
inline constexpr int64_t kMostWholeGateWords = 2'000'000;

// Optimising a large seed with ABC.
inline constexpr int kAbcGateRounds = 5000;  // Rounds times gates, which keeps it to seconds.
inline constexpr int kAbcMostRounds = 15;    // Three turns for each script.
inline constexpr double kAbcSlack = 1.04;    // Going on from a slightly worse circuit gets further.

// Duplication is tried as a first record up to this many gates. A larger one seldom is
// self-testing.
inline constexpr int kMostDuplicatedGates = 500;
// The short search behind --keep-function: the user waits for it, so evaluations times the work of
// one are bounded.
inline constexpr int64_t kFeasibilityWork = 50'000'000;

}  // namespace tscgrid::tuning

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

// The moves of a sampled walk. Their shares and the penalties come from stochastic gradient descent
// over short passes on nine circuits. Resubstitution has all that is left.
// Of moves that start at a weak gate, if there is one.
inline constexpr double kMendingShare = 0.3;
inline constexpr double kMendingBoost = 1.8;       // There, the moves that add checks are likelier.
inline constexpr double kGateTwinShare = 0.15;     // Also the move that takes a twin away.
inline constexpr double kRegionTwinShare = 0.047;  // Mends a stem in one step.
inline constexpr double kNewCheckShare = 0.05;     // A check against other logic than a twin.
inline constexpr double kEqualPairShare = 0.05;    // Moves the border between two regions.
inline constexpr double kSampledRestateShare = 0.16;  // Where checks come to cancel.
// Seldom succeeds, but nothing else does its job.
inline constexpr double kSampledShiftShare = 0.05;
inline constexpr double kSampledSplitShare = 0.015;  // Large circuits gain less from unsharing.
inline constexpr double kShortenShare = 0.1;         // While a plain circuit is too deep.
inline constexpr double kMergeShare = 0.004;         // There are few groups to merge.
inline constexpr double kNewGroupChance = 0.06;      // A twin in a new group mends any gate.
inline constexpr double kNearGroupChance = 0.6;      // Checks cancel only within a group.
inline constexpr double kRegroupChance = 0.3;        // Of moving a checked pair to another group.
inline constexpr double kCheckXorChance = 0.65;      // It is free, but may leave a gate weak.
// A check on its own region would not cover that.
inline constexpr double kAvoidOwnRegionChance = 0.5;
inline constexpr double kSplitRegionChance = 0.33;  // Of copying a whole region, not one gate.
inline constexpr double kRelatedCheckChance = 0.6;  // Among hundreds, random checks never sum well.
inline constexpr int kSampledShiftAttempts = 2;     // The first is with no other check.
inline constexpr double kAvoidOwnConeChance = 0.25;  // An answer then saves gates, but is rarer.
inline constexpr std::array kRewiringLeastWeights = {78, 18, 6, 2};  // The fewest new gates.
inline constexpr double kNearXorChance = 0.8;    // Any signal fits an XOR, and near ones best.
inline constexpr int kAndTries = 4;              // First inputs that are tried for an AND...
inline constexpr int kXorTries = 2;              // ...and for an XOR.
inline constexpr double kXorFirstChance = 0.45;  // Where both fit, either may be the better.
inline constexpr double kSampledOuterAndChance = 0.6;  // An AND leaves the rest more freedom.
inline constexpr int kSampledChainAttempts = 2;        // A fresh move is worth more than a third.

// Judging and confirming a sampled move.
inline constexpr int kSampleChunks = 16;  // 1,024 words. With fewer, too many moves are refuted.
inline constexpr int kMostGatesForOneSample = 600;  // Larger random logic needs twice as many.
inline constexpr double kStemPenalty = 0.4;  // On top of 1, since mending a stem takes checks.
inline constexpr double kSampledSilenceWeight = 0.5;  // So that fewer silent words pay.
inline constexpr float kSampledUntestedWeight = 0.5;  // Only where tests are scarce.
// Times the share of weak gates, or all checks would go.
inline constexpr double kSampledConvexity = 6;
inline constexpr size_t kNearbyFlips = 7;       // Nearly all harm shows on these...
inline constexpr size_t kUpstreamFlips = 64;    // ...and what these miss is left to a scan.
inline constexpr int kMovesPerScan = 2048;      // A scan costs as much as some dozens of moves...
inline constexpr int kMovesPerScanAndGate = 3;  // ...or hundreds, in a large circuit.
inline constexpr double kUnsettledRetryChance = 0.02;  // What is around a change changes too.
inline constexpr int kShrinkingConflicts = 300;        // For a move that saves a gate...
inline constexpr int kNeutralConflicts = 24;  // ...and for any other, of which there are plenty.
inline constexpr int kRedundancyConflicts = 2000;  // A redundancy that stays is fatal.
inline constexpr int kPatchConflicts = 1000;       // A patch from another circuit is many moves.
inline constexpr int kRedundancyRounds = 12;       // Taking one out makes others.
inline constexpr int kFirstMiterGates = 6;         // Beyond the change. Most moves hold on these.
inline constexpr int kMiterGrowth = 4;             // From one stage of a miter to the next.
inline constexpr int kCheckedMiterStages = 2;  // More would gain 1%, and make proofs far harder...
inline constexpr int kMostFarSightedGates = 900;  // ...as even two do past this size.

// The words of a sampled search. A tile is 512 of them.
inline constexpr size_t kMostLearntWords = 4096;  // By an island.
inline constexpr int kSpareTiles = 2;             // For a walk's counterexamples.
inline constexpr int kFreeTiles = 2;              // Of any values on a window's inputs.
inline constexpr int kMostAuditTiles = 48;        // An audit is far cheaper than a refuted proof...
inline constexpr int kMostAuditGateTiles = 200'000;  // ...within this bound on its memory.
inline constexpr int kWindowAuditDivisor = 3;  // Windows are many, and each simulates the whole.

// Windows.
// Windows shrink a large seed sooner, but a checker gains...
inline constexpr int kMostWholeGates = 1800;
// ...up to 9% more in one walk, for as long as that fits.
inline constexpr int kMostWholeCheckedGates = 3600;
inline constexpr int kMostWalkSignals = 3950;  // Leaves room in kMaxSlots.
// The most that are aimed for in a checked circuit...
inline constexpr int kCheckedWindowGates = 400;
inline constexpr int kPlainWindowGates = 300;       // ...in a plain one...
inline constexpr int kExhaustiveWindowGates = 800;  // ...and in one whose moves need no solver.
inline constexpr int kLeastWindowGates = 40;        // A smaller window finds nothing.
// What making one convex and closed may multiply it by.
inline constexpr int kWindowOvergrowth = 3;
inline constexpr int kMostConditionInputs = 256;    // That a window takes in for its don't-cares.
inline constexpr int kAmortisedMovesPerGate = 300;  // Of a window, where cutting it out is dear.
inline constexpr int kWindowsPerGate = 2;           // In a pass. More would each be too short.

// An annealing pass. A Ramp is by the decades of its moves per gate.
struct Ramp {
  double first;
  double slope;

  constexpr double At(double decades) const { return first + slope * decades; }
};
inline constexpr Ramp kPlainHeat = {0.7, 0.12};            // Of its recipe's temperature.
inline constexpr Ramp kCheckedHeat = {0.55, 0.15};         // A checker recovers more slowly.
inline constexpr Ramp kLeastPenaltyWeight = {1.8, -0.45};  // So it is let go only in a long pass.
// A large circuit settles only when colder.
inline constexpr double kSampledFinalTemperature = 0.22;
inline constexpr double kSampledFinalPenaltyWeight = 2.6;  // Mending always pays by then.
inline constexpr double kFinalDepthPenaltyWeight = 12;     // A last level may take that many gates.
inline constexpr double kFreezingProgress = 0.96;        // The last of a pass only goes downhill...
inline constexpr double kFreezingTemperature = 0.12;     // ...at this.
inline constexpr int64_t kLeastMovesPerReview = 20'000;  // An audit costs as much as a thousand.
inline constexpr int64_t kMovesPerGateAndReview = 30;  // At least, for a circuit that looks sound.
inline constexpr int kMostOvertimes = 30;  // Rounds of mending for a walk that ends unsound.
inline constexpr double kOvertimeStiffening = 1.06;  // Cheap mends get their chance first.
inline constexpr int64_t kOvertimeMovesPerGate = 3;  // In each.

// Recipes. A surcharge is for a shared AND, a shared XOR, and any XOR.
inline constexpr float kRecipePlainTemperature = 0.52;  // Tables want 0.35, and PLAs 0.6.
inline constexpr float kRecipeCheckedTemperature = 0.42;
inline constexpr float kRecipePenaltyWeight = 0.45;  // Far under a twin, so that checks come loose.
inline constexpr float kCheckerLevels = 6;           // Of a limit on depth.
inline constexpr std::array kTwinSurcharges = {0.4F, 0.0F, -0.45F};
// Only shared logic is twinned.
inline constexpr std::array kPredictionSurcharges = {1.0F, 0.7F, -0.3F};
inline constexpr Variation kSharedSurchargeVariation = {0.18, 0, 2.5};
inline constexpr Variation kXorSurchargeVariation = {0.12, -0.6, 0.1};
inline constexpr Variation kRecipeTemperatureVariation = {0.1, 0.2, 1};
inline constexpr Variation kRecipePenaltyVariation = {0.25, 0.3, 3};
inline constexpr Variation kCheckerLevelsVariation = {2.5, 0, 40};
inline constexpr double kRecipePull = 0.35;  // To the default. There are few rounds to learn from.

// A sampled island. Each stage is a share of its work so far.
inline constexpr int64_t kLeastWorkPerGate = 300;  // Shorter stages would be all proof.
// Stages stop growing here, so that a run of weeks still acts on its immigrants within the hour.
inline constexpr int64_t kSampledMatureWorkPerGate = 200'000;
inline constexpr double kShapingShare = 0.55;     // The plan decides the most...
inline constexpr double kIdleShapingShare = 0.2;  // ...until it stops gaining...
inline constexpr double kShapingGain = 0.995;     // ...this much.
inline constexpr double kPlanSlack = 1.01;     // Going on from a slightly worse plan gets further.
inline constexpr double kOwnPlanChance = 0.5;  // Or else the smallest plain circuit is shaped.
inline constexpr double kFreshPlanChance = 0.15;  // Of a new decision diagram, which has far to go.
inline constexpr double kTwoGroupsChance = 0.3;   // For a new diagram with predicted parities.
inline constexpr int kDiagramsTried = 12;         // Orders of the inputs.
inline constexpr int kDiagramExcess = 20;     // Times the plain circuit. A walk soon undoes that.
inline constexpr double kPolishShare = 0.02;  // From a plan to a plain circuit, with no surcharges.
inline constexpr double kPolishTemperature = 0.3;
inline constexpr double kFoundingGain = 0.975;    // Over the plan of a line that is still gaining.
inline constexpr double kQuenchShare = 0.06;      // Enough to tell whether a new line...
inline constexpr double kPromisingExcess = 1.12;  // ...is this near to the best...
inline constexpr double kFoundingShare = 0.22;    // ...and so worth this.
inline constexpr double kSampledBreedingShare = 0.15;  // After a new line...
inline constexpr double kLongBreedingShare = 0.45;     // ...or in place of one.
inline constexpr double kBreedingGain = 0.995;         // With less, a line has stalled.
inline constexpr double kSchemeTolerance = 0.02;  // A scheme this far behind is tried 1/e as often.
inline constexpr double kStalenessAllowance = 0.04;  // What e times the work gains a new line.
inline constexpr double kDuplicationShare = 0.3;     // Annealed, a duplicate seldom wins.
inline constexpr double kEmigrantShare = 0.05;       // Between two emigrants that bring no news.
inline constexpr int kEmigrantsPerNews = 6;          // Those who gain by it pass it on.
inline constexpr int kMostWaryDoublings = 5;  // Of the passes for which a failed proof counts.
inline constexpr int kMostRecombinedSignals = 50'000;  // A Slot has room for these and a patch.
inline constexpr double kUnfinishedRank = 4;  // Ranks a line that is not TSC behind all that are.
inline constexpr double kRankPerLevel = 0.2;  // Of the plain circuit, for each level too many.
// Finding a duplicate's tests takes time with the square of its size, so a larger one comes second.
inline constexpr int kMostGatesDuplicatedFirst = 15'000;
// What needs more is sooner checked again than proved.
inline constexpr int kIslandProofConflicts = 5000;
inline constexpr int kMostUnsettledProofs = 2;  // Then the island turns to smaller windows.
inline constexpr int kMostMendings = 8;         // A proof finds one silent error at a time.
inline constexpr int kMostRepairs = 4;          // Of what a proof finds redundant, or leaves open.
inline constexpr double kMendingTemperature = 0.15;  // Mending changes little else.
inline constexpr double kMendingPenaltyWeight = 2;
inline constexpr int64_t kMendingMoves = 2000;

// The last round of a known budget. Twice the work gains about 2.5% on the plan, and 3% on the
// checker.
inline constexpr double kLastRoundStart = 0.2;  // Of the budget. No other round ends later.
// While rounds gain this much, short ones do better...
inline constexpr double kCollapsingGain = 0.8;
inline constexpr double kLateLastRoundStart = 0.6;  // ...and go on up to here.
// Of the budget, where the least work would take more.
inline constexpr int kFirstRoundDivisor = 12;
// So that a crash loses hours at most.
inline constexpr int64_t kMostLastRoundWorkPerGate = 400'000;
inline constexpr double kLastShapingShare = 0.42;
inline constexpr double kLastIdleShapingShare = 0.2;  // If shaping has stopped gaining.
// For one pass, which must leave time for its proof.
inline constexpr double kMostShareOfRest = 0.86;
// The longer a pass, the harder its result is to prove.
inline constexpr double kMostRiskyShareOfRest = 0.62;
inline constexpr double kLastNewcomerProgress = 0.85;  // One that is behind then will stay so.

// A sampled island in a grid.
inline constexpr int kLeastGatesForFocus = 400;  // In a smaller circuit every change bears on all.
inline constexpr double kIslandsPerGate = 5;     // That move it at once.
inline constexpr double kLeastFocusedGates = 100;
// A plan that gains this much in a pass needs no focus.
inline constexpr double kFallingGain = 0.95;
// The rounds of a stage, for the square root of the islands. Whole passes seldom recombine, so they
// are better long.
inline constexpr double kFocusedRoundsPerRoot = 1.06;
inline constexpr double kWholeRoundsPerRoot = 0.55;
inline constexpr int kMostRounds = 12;  // A migrant counts up to 15.
// Of the islands. Choosing the best of many cools.
inline constexpr double kPlainHeatPerDoubling = 0.07;
inline constexpr double kCheckedHeatPerDoubling = 0.04;
inline constexpr int kMostIslandsForHeat = 32;  // More have not been measured.

// Emigrants per million evaluations, unless the user says.
inline constexpr double kMigrationRate = 100;
// Only news is sent, and it must spread within a pass.
inline constexpr double kSampledMigrationRate = 1000;

// A walk in cells. Prices are in the library's smallest NAND or NOR, and these many of them count
// as one gate for temperatures and penalties.
inline constexpr double kPlanCellsPerGate = 1.75;    // Its XORs must be free to move.
inline constexpr double kCheckedCellsPerGate = 1.3;  // Checks are XORs, which are dear.
inline constexpr double kBareCellsPerGate =
    0.5;                                        // With no checker in view, gains are one pin each.
inline constexpr float kSurchargePerXor = 1.1;  // Of its price, since a twin costs checks too.
inline constexpr double kFlipReach = 1.5;  // About two inverters, which is what a flip may save.
inline constexpr double kCellFreezingTemperature = 0.05;  // Of a checked one. A pin must count.
inline constexpr double kCellSlack = 0.4;       // A new gate often fits into a cell that is there.
inline constexpr double kRebindShare = 0.12;    // It needs no simulation, and so is cheap.
inline constexpr double kRepeaterShare = 0.02;  // Few nets have several inverted readers.
inline constexpr double kInputPolarityChance = 0.4;  // Or else the gate's own is turned round.
inline constexpr double kCheckRepeaterChance = 0.4;  // Of moving a check to it, which covers it.
inline constexpr double kRepeatOutputChance = 0.3;   // Takes a port's load off a late gate.

// The same under limits. Excess is in stages too late.
inline constexpr double kLimitedRebindShare = 0.25;    // Now also of sizes and the order of pins.
inline constexpr double kLimitedRepeaterShare = 0.05;  // Now also of buffers.
inline constexpr double kCellShortenShare = 0.03;      // It adds much area, and is mostly refused.
inline constexpr double kCriticalResubstituteShare = 0.1;  // With room for one more gate.
inline constexpr double kPolarityChance = 0.4;             // Of rebindings. Then...
inline constexpr double kPinOrderChance = 0.5;             // ...of the rest, and the others resize.
inline constexpr double kCriticalChance = 0.2;      // Of starting on a path that is nearly late...
inline constexpr double kLateCriticalChance = 0.6;  // ...and once one is.
inline constexpr float kCriticalSlack = 0.3;        // In stages. A path this near counts as one.
inline constexpr int kMovesPerSurvey = 128;         // Slacks change slowly, and cost a few moves.
inline constexpr float kArrivalSoftness = 0.15;     // In stages. A second path is felt this early.
inline constexpr double kOtherLateShare = 0.4;      // So that mending one of two late ports pays.
inline constexpr double kExcessPerPin = 0.5;        // A buffer mends several at once.
inline constexpr double kDelayTarget = 0.995;       // Of the limit, for the quick timer's error...
inline constexpr double kDelayMargin = 0.998;       // ...and for the true one's, against OpenSTA.
inline constexpr float kLateStagesShare = 0.7;      // Of a checker's levels. Late pairs join last.
inline constexpr double kDelayPerMargin = 0.01;    // What a recipe's checker_levels are in delay...
inline constexpr double kLevelsPerMargin = 0.2;    // ...and in cells.
inline constexpr double kEarlyLateShare = 0.7;     // Of moves that end late, as a pass begins...
inline constexpr double kFinalLateShare = 0.3;     // ...and as it ends.
inline constexpr double kExcessWeightSteps = 40;   // Factors of e that it may move by in a pass...
inline constexpr double kLeastExcessWeight = 0.1;  // ...from where it is hardly felt...
inline constexpr double kMostExcessWeight = 300;   // ...to where nothing else is.
inline constexpr double kFinalExcessPrice = 50;    // No saving makes up for a late result.
inline constexpr double kMostCellsPerGate = 4;     // Ranks a late line behind all that are in time.
// A line that is only a little late gets short, cold passes from its true times.
inline constexpr double kClosableExcess = 1.5;
inline constexpr double kClosableExcessPerLevel = 0.1;  // The error grows along a path.
inline constexpr int kMostClosings = 4;                 // Each starts at twice the weight.
inline constexpr int kClosingMovesPerGate = 60;
inline constexpr double kClosingTemperature = 0.2;

// An island in cells.
inline constexpr double kCellDuplicationShare = 1;    // XORs are dear, so duplicates often win.
inline constexpr double kDuplicateLead = 0.93;        // Over the others, for the last round...
inline constexpr int64_t kAmpleWorkPerGate = 22'000;  // ...but with this budget...
inline constexpr double kAmpleDuplicateLead = 0.7;    // ...one long pass gains them up to 30%.
inline constexpr int64_t kStalledAmpleWorkPerGate = 6000;  // Once a duplicate gains no more.
inline constexpr double kDuplicateMarginShare = 1.0 / 3;   // Its checker loads only the outputs.

// The search on all words beside it. Its prices are in the smallest NAND or NOR.
inline constexpr double kEstimateUnit = 1.05;      // Of the mean of that and an XOR.
inline constexpr double kOuterAndEstimate = 1.25;  // It may need an inverter.
inline constexpr double kInnerAndEstimate = 0.5;   // One more pin of a wide cell.
// Of a round, while another scheme than the scout's leads, and otherwise. It knows no delays.
inline constexpr std::array kScoutChances = {0.6, 0.8};
inline constexpr std::array kLimitedScoutChances = {0.08, 0.5};
inline constexpr double kScoutShare = 1;             // Of the work so far.
inline constexpr double kFittingTemperature = 0.15;  // A cold pass fits its circuit to the cells...
inline constexpr int kFittingMovesPerGate = 150;
inline constexpr double kFittedExcess = 1.1;  // ...and one that is then this near to the best...
inline constexpr double kScoutedAnnealShare = 0.08;  // ...is annealed for this.
inline constexpr double kLeastScoutedHeat = 0.45;    // A hot pass seldom gets back under its start.
// Small circuits want many rounds, but a pass needs time to meet a limit.
inline constexpr int64_t kScoutedMatureWorkPerGate = 6000;
inline constexpr int64_t kLimitedMatureWorkPerGate = 20'000;
inline constexpr double kScoutMigrantChance = 0.1;  // When the island has no news of its own.

// A front. Shares are of an island's work so far.
inline constexpr int64_t kLeastFrontWorkPerGate =
    10'000;                                      // A shorter probe seldom meets its limit.
inline constexpr double kFrontTurnShare = 0.02;  // What a probe has found since is lost at a stop.
inline constexpr double kProbeShare = 0.12;      // So there are about three to each doubling.
inline constexpr double kFasterProbeChance = 0.4;  // Of a limit beyond the fastest circuit...
inline constexpr double kProbeReach = 0.6;         // ...down to this share of its delay.
inline constexpr double kFreeAlarmDelay = 20;      // Times the outputs' delay, and so no limit.

// Independent parts.
inline constexpr size_t kMostParts = 16;          // Each has an island of its own in memory.
inline constexpr int kEqualPartConflicts = 1000;  // Instances of one module need next to none.
// A bound on the wait for a part's first circuit.
inline constexpr int64_t kFirstAnswerMovesPerGate = 1000;
inline constexpr int64_t kLeastMovesPerTurn = 2000;  // A part has this many moves at a time...
inline constexpr int64_t kMovesPerTurnAndGate = 4;   // ...or more, since joining visits every gate.

// On all words or on a sample. All words win while they are no more than a sample, and the gates
// are few.
inline constexpr int kMostInputsForAllWords = 10;
inline constexpr int kMostGatesForAllWords = 330;

// The short search behind --keep-function: the user waits for it, so evaluations times the work of
// one are bounded.
inline constexpr int64_t kFeasibilityWork = 50'000'000;

// The logic of a clocked circuit.
inline constexpr int kMostWatchedFlipFlops = 48;  // More keep a check of their own.
inline constexpr double kStateCheckShare = 0.002;
inline constexpr double kMendByStateCheckChance = 0.1;
inline constexpr double kInvalidStateShare = 0.06;  // Of random words.
inline constexpr int kStateSamples = 4096;
inline constexpr double kBaselineShare = 0.03;  // Of the work so far, for the plain circuit...
inline constexpr int kBaselineGrowth = 3;       // ...each time that has grown by this.

// The choice of a state's code.
inline constexpr int kMostRecodedStates = 64;
inline constexpr int kMostRecodedInputs = 10;
inline constexpr double kMostRecodedProofWork = 2e9;  // Such a circuit must be explored.
inline constexpr int64_t kFirstEpochWorkPerGate = 1000;
inline constexpr int64_t kEpochWorkPerGate = 120'000;
inline constexpr int kEpochGrowth = 3;            // Of the work so far, if the budget is not known.
inline constexpr double kLastEpochStretch = 1.6;  // Less than this many epochs' work is one.
inline constexpr double kNewCodeChance = 0.6;     // Of an epoch.
inline constexpr double kTournamentShare = 0.4;   // Of that.
inline constexpr int kTournamentRounds = 3;
inline constexpr int kEntrantsPerWinner = 3;
inline constexpr int kEntrantMovesPerGate = 500;  // In the first round.
inline constexpr int kMostEntrants = 120;
inline constexpr double kCheckedGatesPerPlainGate = 2;
inline constexpr double kWiderCodeChance = 0.1;
inline constexpr int kCodeMovesPerState = 400;

}  // namespace tscgrid::tuning

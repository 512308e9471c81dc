// An island works in rounds. It shapes a plan, polishes that into a plain circuit, founds a checked
// circuit on the plan, and then breeds from its best line.
//
// A walk only estimates fault security, so a circuit is not the island's best until it is proved. A
// word that the prover finds against it is learnt, and the circuit is mended.
#include "common/search/sampled/sampled_island.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/base/status.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/encoding/encodings.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/sampled/annealing_pass.h"
#include "common/search/sampled/line_pool.h"
#include "common/search/sampled/pace.h"
#include "common/search/sampled/scheme_choice.h"
#include "common/search/sampled/scout.h"
#include "common/search/sampled/walk_limits.h"

namespace tscgrid {
namespace {

class SampledIsland final : public Island {
 public:
  SampledIsland(const SampledSetup& setup, uint64_t seed, std::stop_token stop)
      : setup_(setup),
        rules_(setup.prover.rules()),
        cells_(setup.cells),
        stop_(std::move(stop)),
        random_(seed),
        words_(setup.conditions, setup.first_words, setup.registers.get()),
        judge_(setup, words_, stop_),
        pool_(setup, words_, judge_, random_),
        pace_(setup.seed.gate_count(),
              setup.scout == nullptr
                  ? std::nullopt
                  : std::optional(rules_.HasLimits() ? tuning::kLimitedMatureWorkPerGate
                                                     : tuning::kScoutedMatureWorkPerGate)),
        schemes_(
            {DuplicationShare(), 1,
             words_.exhaustive() && !rules_.locked && setup.seed.outputs.size() > 1 ? 1.0 : 0.0},
            cells_ != nullptr && !rules_.locked),
        plain_(setup.seed) {
    if (setup.scout != nullptr) scout_.emplace(*setup.scout, random_.Bits());
  }

  int64_t Advance(int64_t evaluations) override {
    const std::optional<Score> before = best_score_;
    for (int64_t done = 1; done <= evaluations; ++done) {
      pace_.CountMove();
      if (stage_ == Stage::kScout ? scout_.value().Step() : pass_ && pass_->Step()) continue;
      NextStage();
      if (best_score_ != before) return done;
    }
    return evaluations;
  }

  void Expect(const Outlook& outlook) override {
    if (const std::optional<int64_t> left = pace_.Expect(outlook))
      pass_.value().SetMovesLeft(*left);
  }

  // Now and then it repeats its best, for islands that have come since.
  std::optional<Genotype> Emigrant() override {
    const Line* const line = pool_.BestLine();
    if (line != nullptr && pace_.work() >= next_reminder_) {
      next_reminder_ = pace_.work() + std::max<int64_t>(pace_.Share(tuning::kEmigrantShare), 1);
      if (++reminders_ % 2 == 0)
        return EncodeLine({Recipe::Default(Scheme::kDuplication), {plain_}});
      return EncodeLine({line->recipe, line->plan, line->finished});
    }
    if (const std::optional<LineMigrant> news = pool_.News()) return EncodeLine(*news);
    return scout_ && random_.Chance(tuning::kScoutMigrantChance) ? scout_->island().Emigrant()
                                                                 : std::nullopt;
  }

  absl::Status Immigrate(const Genotype& genotype) override {
    if (scout_ && BitReader(genotype).Read(8) == kMemeticEncoding)
      return scout_->island().Immigrate(genotype);
    ASSIGN_OR_RETURN(LineMigrant migrant, DecodeMigrant(genotype, setup_));
    if (!judge_.SeemsRight(migrant))
      return BadInput("it computes the wrong function, or raises a false alarm");
    if (migrant.finished || migrant.recipe.scheme != Scheme::kDuplication) {
      pool_.Immigrate(std::move(migrant));
    } else if (setup_.model.Of(migrant.plan.circuit) <
               setup_.model.Of(waiting_plain_.value_or(plain_))) {
      waiting_plain_ = std::move(migrant.plan.circuit);
    }
    return absl::OkStatus();
  }

  std::optional<Score> best_score() const override { return best_score_; }
  Genotype Best() override { return EncodeWhole(best_, cells_); }
  const Circuit& plain() const override { return plain_; }
  std::optional<CellFigures> nearest() const override { return judge_.nearest(); }

 private:
  enum class Stage { kStart, kScout, kFit, kShape, kPolish, kQuench, kFound, kBreed };

  // Smaller windows make circuits whose proofs fall into smaller steps.
  struct WalkLimit {
    void NoteUnsettled(const Line& line) {
      if (++unsettled_proofs <= tuning::kMostUnsettledProofs) return;
      most_whole_gates = std::max(std::min(most_whole_gates, line.checked.logic.gate_count()) / 2,
                                  tuning::kLeastWindowGates);
    }

    int unsettled_proofs = 0;
    int most_whole_gates = tuning::kMostWholeCheckedGates;
  };

  // Two copies that have come to share some logic are hard to prove, unless all words can be tried.
  bool AnnealsDuplicates() const { return words_.exhaustive() || rules_.HasLimits(); }

  double DuplicationShare() const {
    if (rules_.locked) return 0;
    if (cells_ != nullptr) return tuning::kCellDuplicationShare;
    return AnnealsDuplicates() ? tuning::kDuplicationShare : 0;
  }

  // Says whether it is the smallest so far.
  bool NotePlain(const Circuit& function) {
    Circuit tidy = cells_ != nullptr ? Compact({function}).logic : Tidy(function);
    if (rules_.locked || setup_.model.Of(tidy) >= setup_.model.Of(plain_) ||
        !judge_.IsProvedRight(tidy))
      return false;
    plain_ = std::move(tidy);
    pace_.set_plain_gates(plain_.gate_count());
    return true;
  }

  bool WouldBeBest(const Line& line) const {
    return line.finished && line.excess == 0 && Beats(line.score, best_score_);
  }

  // Only a line that would be the best needs a proof. Returns a gate to mend, if that would do.
  std::optional<Signal> ProveIfBest(Line& line) {
    if (!WouldBeBest(line)) return std::nullopt;
    LineJudge::Outcome outcome = judge_.Prove(line);
    for (int repairs = 0;
         repairs < tuning::kMostRepairs && outcome.repaired && WouldBeBest(*outcome.repaired);
         ++repairs) {
      line = *std::move(outcome.repaired);
      outcome = judge_.Prove(line);
    }
    if (line.proved) {
      best_ = line.finished.value();
      best_score_ = line.score;
    }
    if (outcome.unsettled) {
      later_passes_.NoteUnsettled(line);
      if (is_first_pass_) first_passes_.NoteUnsettled(line);
    }
    return outcome.weak_gate;
  }

  void Offer(Line line) {
    ProveIfBest(line);
    WouldBeBest(line) ? pool_.Distrust(line.recipe.scheme) : pool_.Admit(std::move(line));
  }

  void OfferUnannealed(Plan plan, Scheme scheme) {
    Line line{Recipe::Default(scheme), std::move(plan)};
    line.checked = AddRedundancy(line.plan, scheme, cells_, words_, random_, stop_);
    judge_.Finish(line, true);
    if (line.finished) Offer(std::move(line));
  }

  // A plan leaves some of each limit to the checker.
  void SetLimits(const GroupedCircuit& circuit, AnnealingPass::Options& options) {
    const float margin = trial_.recipe.checker_levels;
    const Specification& specification = setup_.prover.specification();
    if (cells_ == nullptr) {
      options.max_depth = rules_.max_depth.value() - (options.plain ? static_cast<int>(margin) : 0);
    } else if (options.plain) {
      options.cell_limits = PlanLimits(
          circuit.logic, specification, rules_, *cells_,
          scheme_ == Scheme::kDuplication ? tuning::kDuplicateMarginShare * margin : margin,
          setup_.registers.get());
    } else {
      options.cell_limits = CheckedLimits(circuit, specification, rules_, *cells_, words_.rows(),
                                          setup_.registers.get());
    }
  }

  void StartPass(Stage stage, GroupedCircuit circuit, AnnealingPass::Options options) {
    stage_ = stage;
    options.most_whole_gates =
        options.plain ? tuning::kMostWholeGates
                      : (is_first_pass_ ? first_passes_ : later_passes_).most_whole_gates;
    if (!options.plain)
      options.miter_stages = circuit.logic.gate_count() > tuning::kMostFarSightedGates ||
                                     later_passes_.unsettled_proofs > 0
                                 ? 1
                                 : tuning::kCheckedMiterStages;
    options.cells = cells_;
    if (cells_ != nullptr && !options.plain) CheckOutputInverters(circuit, true);
    if (stage != Stage::kPolish && rules_.HasLimits()) SetLimits(circuit, options);
    pass_.emplace(std::move(circuit), options, words_, random_);
  }

  int64_t MovesFor(double share) const { return pace_.Share(share) / pace_.Rounds(); }

  void StartChecked(Stage stage, double share) {
    mendings_ = closings_ = 0;
    const bool may_fail =
        !words_.exhaustive() && (later_passes_.unsettled_proofs > 0 ||
                                 trial_.checked.logic.gate_count() > tuning::kMostFarSightedGates);
    is_first_pass_ = stage != Stage::kBreed && trial_.passes == 0;
    const double heat =
        scout_ && stage == Stage::kBreed ? std::pow(tuning::kLeastScoutedHeat, random_.Unit()) : 1;
    StartPass(stage, trial_.checked,
              {.start = {heat * trial_.recipe.checked_temperature *
                             pace_.Heat(tuning::kCheckedHeatPerDoubling),
                         trial_.recipe.penalty_weight / (heat * heat)},
               .moves = pace_.BeginChecking(MovesFor(share), may_fail),
               .focus = is_first_pass_ ? 1 : pace_.Focus(trial_.checked.logic.gate_count())});
  }

  // Under limits a round may well fail, so there are many to the end.
  void StartRound() {
    if (scout_ && random_.Chance(ScoutChance())) return StartScouting();
    schemes_.NoteRanks(pool_, pace_.work());
    const Scheme favourite = schemes_.Favourite(pool_, pace_.work(), pace_.BudgetPerGate());
    const bool only_shapes = !AnnealsDuplicates() && favourite == Scheme::kDuplication;
    const double shaping_share = only_shapes     ? 1
                                 : shaping_pays_ ? tuning::kLastShapingShare
                                                 : tuning::kLastIdleShapingShare;
    if (!rules_.HasLimits() && pace_.BeginsLastRound(rules_.locked ? 0 : shaping_share,
                                                     plain_gain_ < tuning::kCollapsingGain)) {
      scheme_ = favourite;
      has_founded_ = false;
    }
    if (!pace_.is_last_round()) scheme_ = schemes_.Draw(pool_, pace_.work(), random_);
    if (pace_.is_last_round() && has_founded_ && !pace_.IsShapingTime() &&
        pool_.BestLine() != nullptr && (scheme_ != Scheme::kDuplication || AnnealsDuplicates()))
      return GoOnChecking();
    const Line& parent = pool_.LineOf(scheme_);
    const bool has_parent = parent.exists() && schemes_.WasTried(scheme_);
    schemes_.NoteTry(scheme_, pace_.work());
    trial_ = {(has_parent ? parent.recipe : Recipe::Default(scheme_)).Varied(random_), {plain_}};
    rules_.locked ? Found() : StartShaping(has_parent);
  }

  double ScoutChance() const {
    const Line* const best = pool_.BestLine();
    const bool leads =
        best != nullptr && best->excess == 0 && best->recipe.scheme == Scheme::kTwins;
    return (rules_.HasLimits() ? tuning::kLimitedScoutChances
                               : tuning::kScoutChances)[leads ? 1 : 0];
  }

  void StartScouting() {
    stage_ = Stage::kScout;
    if (const Line* const best = pool_.BestLine(); best != nullptr && best->finished)
      scout_.value().Adopt(*best->finished);
    scout_.value().Begin(pace_.Share(tuning::kScoutShare));
  }

  void EndScouting() {
    std::optional<Circuit> found = scout_.value().Report();
    if (!found) return StartRound();
    trial_ = {Recipe::Default(Scheme::kTwins).Varied(random_), PlanOf(*found),
              RecoverGroups(*found)};
    StartPass(Stage::kFit, trial_.checked,
              {.start = {tuning::kFittingTemperature, tuning::kSampledFinalPenaltyWeight},
               .moves = pace_.BeginBrief(int64_t{tuning::kFittingMovesPerGate} *
                                         trial_.checked.logic.gate_count())});
  }

  void EndFitting() {
    trial_.checked = pass_.value().circuit();
    judge_.Finish(trial_, pass_.value().sound());
    const Line* const rival = pool_.BestLine();
    if (rival != nullptr && rival->excess == 0 &&
        SizeOf(trial_) > tuning::kFittedExcess * SizeOf(*rival))
      return StartRound();
    StartChecked(Stage::kBreed, tuning::kScoutedAnnealShare);
  }

  // A decision diagram, in the hope of another basin. The scheme of prediction starts from one.
  std::optional<Plan> FreshPlan(bool has_parent, bool has_plan) {
    const bool predicts = scheme_ == Scheme::kPrediction;
    if (!words_.exhaustive()) return std::nullopt;
    const bool is_wanted =
        (predicts && !has_plan) || (has_parent && !pace_.is_last_round() &&
                                    random_.Chance(tuning::kFreshPlanChance / pace_.Rounds()));
    if (!is_wanted) return std::nullopt;
    const int groups = has_parent && random_.Chance(tuning::kTwoGroupsChance) ? 2 : 1;
    return PlanFromTables(plain_, predicts ? groups : 0, words_, random_);
  }

  void StartShaping(bool has_parent) {
    const std::optional<Plan>& kept = pool_.ProvedPlanOf(scheme_);
    const std::optional<Plan> fresh = FreshPlan(has_parent, kept.has_value());
    const bool is_shared = pace_.Rounds() > 1;
    if (fresh) {
      trial_.plan = *fresh;
    } else if (kept && (scheme_ == Scheme::kPrediction || rules_.HasLimits() || is_shared ||
                        pace_.is_last_round() || random_.Chance(tuning::kOwnPlanChance))) {
      trial_.plan = *kept;
    } else if (scheme_ == Scheme::kPrediction) {
      trial_.recipe = Recipe::Default(scheme_ = Scheme::kTwins);
    } else if (rules_.HasLimits() && random_.Chance(0.5)) {
      trial_.plan = {setup_.seed};
    }
    Recipe& recipe = trial_.recipe;
    // Plans are recombined at the usual prices.
    if (is_shared) recipe.surcharges = Recipe::Default(scheme_).surcharges;
    price_to_beat_ = kept ? kept->PriceFor(scheme_, setup_.model) : HUGE_VAL;
    const double share =
        shaping_pays_ || !has_parent ? tuning::kShapingShare : tuning::kIdleShapingShare;
    StartPass(
        Stage::kShape, {trial_.plan.circuit},
        {.plain = recipe.surcharges,
         .start = {recipe.plain_temperature * pace_.Heat(tuning::kPlainHeatPerDoubling)},
         .moves = pace_.BeginShaping(fresh ? pace_.Share(share) : MovesFor(share)),
         .focus = fresh || plan_is_falling_ ? 1 : pace_.Focus(trial_.plan.circuit.gate_count())});
  }

  void EndShaping() {
    const double before = trial_.plan.PriceFor(scheme_, setup_.model);
    trial_.plan.circuit = pass_.value().circuit().logic;
    if (trial_.plan.PriceFor(scheme_, setup_.model) >= tuning::kFallingGain * before)
      plan_is_falling_ = false;
    const int rounds = pace_.Rounds();
    trial_.plan =
        pool_.AdmitPlan(scheme_, std::move(trial_.plan), rounds == 1 ? tuning::kPlanSlack : 1);
    shaping_pays_ = trial_.plan.PriceFor(scheme_, setup_.model) <
                    price_to_beat_ * std::pow(tuning::kShapingGain, 1.0 / rounds);
    if (pace_.is_last_round() && rounds > 1 && pace_.IsShapingTime()) return StartRound();
    StartPass(Stage::kPolish, {trial_.plan.Function()},
              {.plain = Surcharges(),
               .start = {tuning::kPolishTemperature},
               .moves = pace_.BeginBrief(MovesFor(tuning::kPolishShare))});
  }

  void EndPolishing() {
    const int before = plain_.gate_count();
    new_plain_ = NotePlain(pass_.value().circuit().logic) || new_plain_;
    if (const std::optional<Circuit> immigrant = std::exchange(waiting_plain_, std::nullopt))
      new_plain_ = NotePlain(*immigrant) || new_plain_;
    plain_gain_ = (plain_.gate_count() + 1.0) / (before + 1);
    if (std::exchange(new_plain_, false) && Beats(2 * setup_.model.Of(plain_), best_cost()))
      OfferUnannealed({plain_}, Scheme::kDuplication);
    Found();
  }

  // A new line has far to go, so it needs a better plan, unless the old one has stalled.
  void Found() {
    has_founded_ = true;
    if (cells_ != nullptr && scheme_ == Scheme::kDuplication) {
      if (rules_.HasLimits()) OfferUnannealed(trial_.plan, scheme_);
      if (!AnnealsDuplicates()) return StartRound();
    }
    if (const Line& newcomer = pool_.NewcomerOf(scheme_);
        newcomer.passes < pace_.Rounds() && !newcomer.IsOutdoneBy(trial_.plan, setup_.model)) {
      trial_ = newcomer;
      return StartChecked(Stage::kFound, tuning::kFoundingShare);
    }
    pool_.RetireNewcomer(scheme_);
    const Line& rival = pool_.LineOf(scheme_);
    const bool may_gain =
        pace_.is_last_round() || (stalled_passes_ < pace_.Rounds() && !rules_.locked);
    if (rival.finished && may_gain && !rules_.HasLimits() &&
        !rival.IsOutdoneBy(trial_.plan, setup_.model))
      return StartBreeding(tuning::kLongBreedingShare);
    trial_.checked = AddRedundancy(trial_.plan, scheme_, cells_, words_, random_, stop_);
    StartChecked(pace_.is_last_round() ? Stage::kFound : Stage::kQuench, tuning::kQuenchShare);
  }

  // The rest of the last round goes to the newcomer, while that may still win.
  void GoOnChecking() {
    const Line& newcomer = pool_.NewcomerOf(scheme_);
    if (!newcomer.exists() || !pool_.LineOf(scheme_).IsOutdoneBy(newcomer.plan, setup_.model) ||
        pace_.Progress() > tuning::kLastNewcomerProgress)
      return StartBreeding(tuning::kLongBreedingShare);
    trial_ = newcomer;
    StartChecked(Stage::kFound, tuning::kFoundingShare);
  }

  void StartBreeding(double share) {
    const Line* best = pool_.BestLine();
    if (best == nullptr) return StartRound();
    // A duplicate starts lower than twins do, but seldom ends lower.
    if (best->recipe.scheme == Scheme::kDuplication && pool_.LineOf(Scheme::kTwins).finished &&
        (!AnnealsDuplicates() || random_.Chance(0.5)))
      best = &pool_.LineOf(Scheme::kTwins);
    trial_ = *best;
    trial_.recipe = best->recipe.Varied(random_);
    trial_.recipe.surcharges = best->recipe.surcharges;
    trial_.recipe.plain_temperature = best->recipe.plain_temperature;
    trial_.recipe.checker_levels = best->recipe.checker_levels;
    StartChecked(Stage::kBreed, share);
  }

  // A walk only estimates delays. A short one that starts from the true ones puts that right.
  bool IsNearlyInTime(const Line& line) const {
    return cells_ != nullptr && line.finished && line.excess > 0 &&
           line.excess <
               tuning::kClosableExcess + tuning::kClosableExcessPerLevel * line.score.depth &&
           (pool_.LineOf(line.recipe.scheme).excess > 0 ||
            SizeOf(line) < pool_.LineOf(line.recipe.scheme).rank);
  }

  double SizeOf(const Line& line) const {
    return cells_ != nullptr && line.finished ? setup_.model.InGates(line.score.cost)
                                              : line.checked.total_gates();
  }

  void EndCheckedPass() {
    const Scheme scheme = trial_.recipe.scheme;
    trial_.checked = pass_.value().circuit();
    judge_.Finish(trial_, pass_.value().sound());
    if (IsNearlyInTime(trial_) && ++closings_ <= tuning::kMostClosings) {
      return StartPass(stage_, trial_.checked,
                       {.start = {tuning::kClosingTemperature, tuning::kSampledFinalPenaltyWeight},
                        .moves = pace_.BeginBrief(int64_t{tuning::kClosingMovesPerGate} *
                                                  trial_.checked.logic.gate_count()),
                        .excess_weight = 2 * pass_.value().excess_weight()});
    }
    const Line* const rival = pool_.BestLine();
    if (stage_ == Stage::kQuench && (rival == nullptr || !rival->proved || pace_.Rounds() > 1 ||
                                     SizeOf(trial_) <= tuning::kPromisingExcess * SizeOf(*rival)))
      return StartChecked(Stage::kFound, tuning::kFoundingShare);
    if (stage_ == Stage::kFound && mendings_ == 0 && pace_.Rounds() > 1) {
      ++trial_.passes;
      pool_.AdmitNewcomer(trial_);
      if (pool_.NewcomerOf(scheme).rank < trial_.rank) trial_ = pool_.NewcomerOf(scheme);
      if (trial_.rank < pool_.LineOf(scheme).rank) pool_.RetireNewcomer(scheme);
    }
    if (mendings_ == 0) trial_ = pool_.Recombined(std::move(trial_));
    const std::optional<Signal> weak_gate = ProveIfBest(trial_);
    if (weak_gate && ++mendings_ <= tuning::kMostMendings) {
      pool_.Distrust(scheme);
      return StartPass(stage_, trial_.checked,
                       {.start = {tuning::kMendingTemperature, tuning::kMendingPenaltyWeight},
                        .moves = pace_.BeginBrief(tuning::kMendingMoves),
                        .weak_gate = weak_gate});
    }
    const bool failed = WouldBeBest(trial_);
    failed ? pool_.Distrust(scheme) : pool_.Admit(trial_);
    // The last plan is too good to lose, and the next pass on it is shorter.
    if (stage_ == Stage::kFound && pace_.is_last_round() && trial_.passes == 0 &&
        (failed || !trial_.finished) && pace_.Progress() > 0) {
      trial_.checked = AddRedundancy(trial_.plan, scheme, cells_, words_, random_, stop_);
      return StartChecked(Stage::kFound, tuning::kFoundingShare);
    }
    if (stage_ != Stage::kBreed && !pace_.is_last_round())
      return StartBreeding(tuning::kSampledBreedingShare);
    if (const double rank = pool_.LineOf(scheme).rank;
        rank < tuning::kBreedingGain * rank_to_beat_) {
      rank_to_beat_ = rank;
      stalled_passes_ = 0;
    } else {
      ++stalled_passes_;
    }
    StartRound();
  }

  void Start() {
    if (const Line* const immigrant = pool_.BestLine()) Offer(*immigrant);
    new_plain_ = plain_.gate_count() > tuning::kMostGatesDuplicatedFirst;
    if (!best_score_ && !rules_.locked && !new_plain_)
      OfferUnannealed({plain_}, Scheme::kDuplication);
    if (!best_score_) OfferUnannealed({plain_}, Scheme::kTwins);
    StartRound();
  }

  void NextStage() {
    switch (stage_) {
      case Stage::kStart:
        return Start();
      case Stage::kScout:
        return EndScouting();
      case Stage::kFit:
        return EndFitting();
      case Stage::kShape:
        return EndShaping();
      case Stage::kPolish:
        return EndPolishing();
      default:
        return EndCheckedPass();
    }
  }

  const SampledSetup& setup_;
  const Rules& rules_;
  const CellMapper* const cells_;
  const std::stop_token stop_;
  Random random_;
  WordStore words_;
  LineJudge judge_;
  LinePool pool_;
  Pace pace_;
  SchemeChoice schemes_;
  std::optional<Scout> scout_;

  Circuit plain_;
  bool new_plain_ = false;                // It has not been duplicated yet.
  std::optional<Circuit> waiting_plain_;  // An immigrant that is not proved yet.
  double plain_gain_ = 1;                 // Its size after the last round, over its size before.
  Circuit best_;
  std::optional<Score> best_score_;
  // A line gets harder to prove with each pass, so an old one's failures say little of a new one.
  WalkLimit first_passes_;
  WalkLimit later_passes_;

  Scheme scheme_ = Scheme::kTwins;  // Of this round.
  bool has_founded_ = false;        // In the last round.
  Stage stage_ = Stage::kStart;
  Line trial_;
  std::optional<AnnealingPass> pass_;
  int mendings_ = 0;
  int closings_ = 0;
  bool is_first_pass_ = true;
  double price_to_beat_ = HUGE_VAL;  // For shaping to pay.
  bool shaping_pays_ = true;
  bool plan_is_falling_ = true;     // So fast that it needs no help from other islands.
  double rank_to_beat_ = HUGE_VAL;  // For breeding to pay.
  int stalled_passes_ = 0;

  int64_t reminders_ = 0;
  int64_t next_reminder_ = 0;
};

}  // namespace

std::unique_ptr<Island> NewSampledIsland(const SampledSetup& setup, uint64_t seed,
                                         std::stop_token stop) {
  return std::make_unique<SampledIsland>(setup, seed, std::move(stop));
}

}  // namespace tscgrid

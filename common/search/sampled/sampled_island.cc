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
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/sampled/annealing_pass.h"
#include "common/search/sampled/line_pool.h"
#include "common/search/sampled/pace.h"
#include "common/search/sampled/scheme_choice.h"

namespace tscgrid {
namespace {

class SampledIsland final : public Island {
 public:
  SampledIsland(const SampledSetup& setup, uint64_t seed, std::stop_token stop)
      : setup_(setup),
        rules_(setup.prover.rules()),
        stop_(std::move(stop)),
        random_(seed),
        words_(setup.conditions, setup.first_words),
        judge_(setup, words_, stop_),
        pool_(setup, words_, judge_, random_),
        pace_(setup.seed.gate_count()),
        schemes_(
            {AnnealsDuplicates() && !rules_.locked ? tuning::kDuplicationShare : 0, 1,
             words_.exhaustive() && !rules_.locked && setup.seed.outputs.size() > 1 ? 1.0 : 0.0}),
        plain_(setup.seed) {}

  int64_t Advance(int64_t evaluations) override {
    const std::optional<Score> before = best_score_;
    for (int64_t done = 1; done <= evaluations; ++done) {
      pace_.CountMove();
      if (pass_ && pass_->Step()) continue;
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
    const std::optional<LineMigrant> news = pool_.News();
    return news ? std::optional(EncodeLine(*news)) : std::nullopt;
  }

  absl::Status Immigrate(const Genotype& genotype) override {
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
  Genotype Best() override { return EncodeWhole(best_); }
  const Circuit& plain() const override { return plain_; }

 private:
  enum class Stage { kStart, kShape, kPolish, kQuench, kFound, kBreed };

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
  bool AnnealsDuplicates() const { return words_.exhaustive() || rules_.max_depth; }

  // Says whether it is the smallest so far.
  bool NotePlain(const Circuit& function) {
    Circuit tidy = Tidy(function);
    if (rules_.locked || setup_.model.Of(tidy) >= setup_.model.Of(plain_) ||
        !judge_.IsProvedRight(tidy))
      return false;
    plain_ = std::move(tidy);
    pace_.set_plain_gates(plain_.gate_count());
    return true;
  }

  bool WouldBeBest(const Line& line) const {
    if (!line.finished) return false;
    const Score score = setup_.model.ScoreOf(*line.finished);
    return score.depth <= rules_.max_depth.value_or(INT32_MAX) && Beats(score, best_score_);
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
      best_score_ = setup_.model.ScoreOf(best_);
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
    line.checked = AddRedundancy(line.plan, scheme, words_, random_, stop_);
    judge_.Finish(line, true);
    if (line.finished) Offer(std::move(line));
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
    pass_.emplace(std::move(circuit), options, words_, random_);
  }

  int64_t MovesFor(double share) const { return pace_.Share(share) / pace_.Rounds(); }

  void StartChecked(Stage stage, double share) {
    mendings_ = 0;
    const bool may_fail =
        !words_.exhaustive() && (later_passes_.unsettled_proofs > 0 ||
                                 trial_.checked.logic.gate_count() > tuning::kMostFarSightedGates);
    is_first_pass_ = stage != Stage::kBreed && trial_.passes == 0;
    StartPass(
        stage, trial_.checked,
        {.start = {trial_.recipe.checked_temperature * pace_.Heat(tuning::kCheckedHeatPerDoubling),
                   trial_.recipe.penalty_weight},
         .moves = pace_.BeginChecking(MovesFor(share), may_fail),
         .max_depth = rules_.max_depth,
         .focus = is_first_pass_ ? 1 : pace_.Focus(trial_.checked.logic.gate_count())});
  }

  // Under a limit on depth a round may well fail, so there are many to the end.
  void StartRound() {
    const double shaping_share =
        shaping_pays_ ? tuning::kLastShapingShare : tuning::kLastIdleShapingShare;
    if (!rules_.max_depth && pace_.BeginsLastRound(rules_.locked ? 0 : shaping_share,
                                                   plain_gain_ < tuning::kCollapsingGain)) {
      scheme_ = schemes_.Favourite(pool_, pace_.work());
      has_founded_ = false;
    }
    if (!pace_.is_last_round()) scheme_ = schemes_.Draw(pool_, pace_.work(), random_);
    if (pace_.is_last_round() && has_founded_ && !pace_.IsShapingTime() &&
        pool_.BestLine() != nullptr)
      return GoOnChecking();
    const Line& parent = pool_.LineOf(scheme_);
    const bool has_parent = parent.exists() && schemes_.WasTried(scheme_);
    schemes_.NoteTry(scheme_, pace_.work());
    trial_ = {(has_parent ? parent.recipe : Recipe::Default(scheme_)).Varied(random_), {plain_}};
    rules_.locked ? Found() : StartShaping(has_parent);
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
    } else if (kept && (scheme_ == Scheme::kPrediction || rules_.max_depth || is_shared ||
                        pace_.is_last_round() || random_.Chance(tuning::kOwnPlanChance))) {
      trial_.plan = *kept;
    } else if (scheme_ == Scheme::kPrediction) {
      trial_.recipe = Recipe::Default(scheme_ = Scheme::kTwins);
    } else if (rules_.max_depth && random_.Chance(0.5)) {
      trial_.plan = {setup_.seed};
    }
    Recipe& recipe = trial_.recipe;
    // Plans are recombined at the usual prices.
    if (is_shared) recipe.surcharges = Recipe::Default(scheme_).surcharges;
    price_to_beat_ = kept ? kept->PriceFor(scheme_) : HUGE_VAL;
    const double share =
        shaping_pays_ || !has_parent ? tuning::kShapingShare : tuning::kIdleShapingShare;
    StartPass(
        Stage::kShape, {trial_.plan.circuit},
        {.plain = recipe.surcharges,
         .start = {recipe.plain_temperature * pace_.Heat(tuning::kPlainHeatPerDoubling)},
         .moves = pace_.BeginShaping(fresh ? pace_.Share(share) : MovesFor(share)),
         .max_depth = rules_.max_depth ? std::optional(*rules_.max_depth -
                                                       static_cast<int>(recipe.checker_levels))
                                       : std::nullopt,
         .focus = fresh || plan_is_falling_ ? 1 : pace_.Focus(trial_.plan.circuit.gate_count())});
  }

  void EndShaping() {
    const double before = trial_.plan.PriceFor(scheme_);
    trial_.plan.circuit = pass_.value().circuit().logic;
    if (trial_.plan.PriceFor(scheme_) >= tuning::kFallingGain * before) plan_is_falling_ = false;
    const int rounds = pace_.Rounds();
    trial_.plan =
        pool_.AdmitPlan(scheme_, std::move(trial_.plan), rounds == 1 ? tuning::kPlanSlack : 1);
    shaping_pays_ = trial_.plan.PriceFor(scheme_) <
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
    if (const Line& newcomer = pool_.NewcomerOf(scheme_);
        newcomer.passes < pace_.Rounds() && !newcomer.IsOutdoneBy(trial_.plan)) {
      trial_ = newcomer;
      return StartChecked(Stage::kFound, tuning::kFoundingShare);
    }
    pool_.RetireNewcomer(scheme_);
    const Line& rival = pool_.LineOf(scheme_);
    const bool may_gain =
        pace_.is_last_round() || (stalled_passes_ < pace_.Rounds() && !rules_.locked);
    if (rival.finished && may_gain && !rules_.max_depth && !rival.IsOutdoneBy(trial_.plan))
      return StartBreeding(tuning::kLongBreedingShare);
    trial_.checked = AddRedundancy(trial_.plan, scheme_, words_, random_, stop_);
    StartChecked(pace_.is_last_round() ? Stage::kFound : Stage::kQuench, tuning::kQuenchShare);
  }

  // The rest of the last round goes to the newcomer, while that may still win.
  void GoOnChecking() {
    const Line& newcomer = pool_.NewcomerOf(scheme_);
    if (!newcomer.exists() || !pool_.LineOf(scheme_).IsOutdoneBy(newcomer.plan) ||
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

  void EndCheckedPass() {
    const Scheme scheme = trial_.recipe.scheme;
    trial_.checked = pass_.value().circuit();
    judge_.Finish(trial_, pass_.value().sound());
    const Line* const rival = pool_.BestLine();
    if (stage_ == Stage::kQuench &&
        (rival == nullptr || !rival->proved || pace_.Rounds() > 1 ||
         trial_.checked.total_gates() <= tuning::kPromisingExcess * rival->checked.total_gates()))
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
                        .max_depth = rules_.max_depth,
                        .weak_gate = weak_gate});
    }
    const bool failed = WouldBeBest(trial_);
    failed ? pool_.Distrust(scheme) : pool_.Admit(trial_);
    // The last plan is too good to lose, and the next pass on it is shorter.
    if (stage_ == Stage::kFound && pace_.is_last_round() && trial_.passes == 0 &&
        (failed || !trial_.finished) && pace_.Progress() > 0) {
      trial_.checked = AddRedundancy(trial_.plan, scheme, words_, random_, stop_);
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
  const std::stop_token stop_;
  Random random_;
  WordStore words_;
  LineJudge judge_;
  LinePool pool_;
  Pace pace_;
  SchemeChoice schemes_;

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

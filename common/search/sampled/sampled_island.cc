// An island keeps one line of descent for each scheme, and works in rounds. It shapes a plan,
// polishes that into a plain circuit, founds a checked circuit on the plan, and then breeds from
// its best line. Each stage is a fixed share of all the work so far, so the search need not know
// its budget.
//
// A walk only estimates fault security, so a circuit is not the island's best until it is proved. A
// word that the prover finds against it is learnt, and the circuit is mended.
#include "common/search/sampled/sampled_island.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/circuit/depth.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/sampled/annealing_pass.h"
#include "common/search/sampled/migrant.h"

namespace tscgrid {
namespace {

struct Line {
  Recipe recipe;
  Plan plan;
  GroupedCircuit checked;
  std::optional<Circuit> finished;  // If it seems to be TSC.
  // In gates, with a penalty if it is not finished or is too deep.
  double rank = HUGE_VAL;
  bool proved = false;
};

class SampledIsland final : public Island {
 public:
  SampledIsland(const SampledSetup& setup, uint64_t seed, std::stop_token stop)
      : setup_(setup),
        rules_(setup.prover.rules()),
        stop_(std::move(stop)),
        random_(seed),
        words_(setup.conditions, setup.first_words),
        plain_(setup.seed) {}

  int64_t Advance(int64_t evaluations) override {
    const std::optional<Score> before = best_score_;
    for (int64_t done = 1; done <= evaluations; ++done) {
      ++work_;
      if (pass_ && pass_->Step()) continue;
      NextStage();
      if (best_score_ != before) return done;
    }
    return evaluations;
  }

  // Nothing changes within a stage, so each piece of news is sent only a few times.
  std::optional<Genotype> Emigrant() override {
    const Line* const line = BestLine();
    if (line == nullptr || work_ < next_emigrant_) return std::nullopt;
    next_emigrant_ = work_ + std::max<int64_t>(Share(tuning::kEmigrantShare), 1);
    if (++emigrants_ % 4 == 0) return EncodeLine({Recipe::Default(Scheme::kDuplication), {plain_}});
    return EncodeLine({line->recipe, line->plan, line->finished});
  }

  absl::Status Immigrate(const Genotype& genotype) override {
    ASSIGN_OR_RETURN(LineMigrant migrant, DecodeMigrant(genotype, setup_));
    if (!SeemsRight(migrant.plan.circuit, migrant.plan.group_of) ||
        (migrant.finished && !SeemsRight(*migrant.finished, {}))) {
      return BadInput("it computes the wrong function, or raises a false alarm");
    }
    std::optional<LineMigrant>& waiting = migrant.finished ? waiting_line_ : waiting_plain_;
    const auto cost = [&](const LineMigrant& each) {
      return setup_.model.Of(each.finished.value_or(each.plan.circuit));
    };
    if (!waiting || cost(migrant) <= cost(*waiting)) waiting = std::move(migrant);
    return absl::OkStatus();
  }

  std::optional<Score> best_score() const override { return best_score_; }
  Genotype Best() override { return EncodeWhole(best_); }
  const Circuit& plain() const override { return plain_; }

 private:
  enum class Stage { kStart, kShape, kPolish, kQuench, kFound, kBreed };

  int64_t Share(double share) const {
    const int64_t gates = plain_.gate_count() + 1;
    const int64_t work = std::clamp<int64_t>(work_, tuning::kLeastWorkPerGate * gates,
                                             tuning::kSampledMatureWorkPerGate * gates);
    return static_cast<int64_t>(share * static_cast<double>(work));
  }

  Line& LineOf(Scheme scheme) { return lines_[static_cast<size_t>(scheme)]; }
  const Line* BestLine() const {
    const Line& line = *std::ranges::min_element(lines_, {}, &Line::rank);
    return line.rank < HUGE_VAL ? &line : nullptr;
  }

  // On the words at hand: its outputs are the seed's, with their parities, and it raises no alarm.
  bool SeemsRight(const Circuit& circuit, const std::vector<int>& group_of) {
    const WordRows& words = words_.rows();
    std::vector<Literal> literals = circuit.outputs;
    for (const Signal check : circuit.checks) literals.emplace_back(check);
    Rows found = ValuesOf(circuit, words, literals);
    const Rows wanted = ValuesOf(setup_.seed, words, setup_.seed.outputs);
    const Rows conditions = ValuesOf(setup_.conditions, words, setup_.conditions.outputs);
    const auto outputs = static_cast<int>(setup_.seed.outputs.size());
    uint64_t wrong = 0;
    for (int i = 0; i < words.chunks; ++i) {
      for (int j = 0; j < outputs; ++j) {
        wrong |= (found[j][i] ^ wanted[j][i]) & conditions[1 + j][i];
        if (!group_of.empty()) found[outputs + group_of[j]][i] ^= found[j][i];
      }
      for (int j = outputs; j < std::ssize(circuit.outputs); ++j) wrong |= found[j][i];
      if (!circuit.checks.empty())
        wrong |=
            (found[outputs][i] ^ found[outputs + 1][i] ^ Spread(circuit.parity)) & conditions[0][i];
    }
    return wrong == 0;
  }

  bool IsProvedRight(const Circuit& function) {
    return words_.exhaustive() || rules_.locked ||
           setup_.prover.ComputesFunction(
               ToNetlist(TruePolarity(Tidy(function)), setup_.prover.specification()), stop_) ==
               Truth::kYes;
  }

  // Says whether it is the smallest so far.
  bool NotePlain(const Circuit& function) {
    Circuit tidy = Tidy(function);
    if (rules_.locked || setup_.model.Of(tidy) >= setup_.model.Of(plain_) || !IsProvedRight(tidy))
      return false;
    plain_ = std::move(tidy);
    return true;
  }

  void Finish(Line& line, bool sound) {
    line.proved = false;
    line.finished = sound ? BuildChecker(line.checked, words_.rows()) : std::nullopt;
    if (line.finished && line.finished->total_gates() > setup_.most_gates()) line.finished.reset();
    line.rank = line.finished
                    ? setup_.model.InGates(setup_.model.Of(*line.finished))
                    : tuning::kUnfinishedRank * (line.checked.total_gates() + setup_.most_gates());
    if (line.finished && rules_.max_depth && Depth(*line.finished) > *rules_.max_depth)
      line.rank += setup_.most_gates() + tuning::kRankPerLevel * plain_.gate_count() *
                                             (Depth(*line.finished) - *rules_.max_depth);
  }

  bool WouldBeBest(const Line& line) const {
    if (!line.finished) return false;
    const Score score = setup_.model.ScoreOf(*line.finished);
    return score.depth <= rules_.max_depth.value_or(INT32_MAX) && Beats(score, best_score_);
  }

  // Returns a gate of the finished circuit that has a silent error, if that is all that is wrong.
  std::optional<Signal> Prove(Line& line) {
    const Circuit& circuit = line.finished.value();
    const Netlist netlist = ToNetlist(circuit, setup_.prover.specification());
    const absl::StatusOr<Verdict> verdict = setup_.prover.Prove(netlist, {.stop = stop_});
    if (!verdict.ok()) return std::nullopt;
    line.proved = verdict->tsc();
    if (line.proved) {
      best_ = circuit;
      best_score_ = setup_.model.ScoreOf(circuit);
    }
    // Smaller windows make circuits whose proofs fall into smaller steps.
    if (!line.proved && !verdict->refuted() && ++unsettled_proofs_ > 1)
      most_whole_gates_ = std::max(std::min(most_whole_gates_, line.checked.logic.gate_count()) / 2,
                                   tuning::kLeastWindowGates);
    if (!verdict->silent_error || !verdict->wrong_outputs.empty() || verdict->false_alarms > 0)
      return std::nullopt;
    words_.Learn(verdict->silent_error->word);
    // Gates keep their order, and the checker's come last.
    const std::vector<bool> is_gate = GateNets(netlist);
    Signal gate = circuit.first_gate() - 1;
    for (Net net = 0; net <= verdict->silent_error->fault.gate; ++net) {
      if (!is_gate[net]) continue;
      while (circuit.IsHidden(++gate)) {
      }
    }
    return gate < line.checked.logic.signal_count() ? std::optional(gate) : std::nullopt;
  }

  void Admit(const Line& line) {
    Line& own = LineOf(line.recipe.scheme);
    if (line.rank <= own.rank) own = line;
  }

  // A line that has no rival to beat yet needs no proof. Says whether it was admitted or could be.
  bool Offer(Line line) {
    if (WouldBeBest(line)) Prove(line);
    if (WouldBeBest(line)) return false;
    Admit(line);
    return true;
  }

  bool OfferUnannealed(Plan plan, Scheme scheme) {
    Line line{Recipe::Default(scheme), std::move(plan)};
    line.checked = AddRedundancy(line.plan, scheme, words_, random_, stop_);
    Finish(line, true);
    return line.finished && Offer(std::move(line));
  }

  void TakeImmigrants() {
    if (const std::optional<LineMigrant> migrant = std::exchange(waiting_plain_, std::nullopt))
      new_plain_ = NotePlain(migrant->plan.Function()) || new_plain_;
    std::optional<LineMigrant> migrant = std::exchange(waiting_line_, std::nullopt);
    if (!migrant) return;
    Line line{migrant->recipe, std::move(migrant->plan), RecoverGroups(*migrant->finished),
              migrant->finished};
    line.rank = setup_.model.InGates(setup_.model.Of(*line.finished));
    if (line.rank >= LineOf(line.recipe.scheme).rank ||
        Depth(*line.finished) > rules_.max_depth.value_or(INT32_MAX))
      return;
    line.plan.circuit = Compact({std::move(line.plan.circuit)}).logic;
    if (!IsProvedRight(line.plan.Function())) return;
    Offer(std::move(line));
  }

  void StartPass(Stage stage, GroupedCircuit circuit, AnnealingPass::Options options) {
    stage_ = stage;
    options.most_whole_gates = options.plain ? tuning::kMostWholeGates : most_whole_gates_;
    if (!options.plain)
      options.miter_stages =
          circuit.logic.gate_count() > tuning::kMostFarSightedGates || unsettled_proofs_ > 0
              ? 1
              : tuning::kCheckedMiterStages;
    pass_.emplace(std::move(circuit), options, words_, random_);
  }

  void StartChecked(Stage stage, double share) {
    mendings_ = 0;
    const Recipe& recipe = trial_.recipe;
    StartPass(stage, trial_.checked,
              {.start = {recipe.checked_temperature, recipe.penalty_weight},
               .moves = Share(share),
               .max_depth = rules_.max_depth});
  }

  // Two copies that have come to share some logic are hard to prove, unless all words can be tried.
  bool AnnealsDuplicates() const { return words_.exhaustive() || rules_.max_depth; }

  // The better a scheme has done, the more often it is tried. One that has no line is tried soon.
  Scheme ChooseScheme() {
    if (rules_.locked) return Scheme::kTwins;
    const Line* const best = BestLine();
    std::array<int, kSchemes> weights{};
    for (size_t i = 0; i < weights.size(); ++i) {
      const auto scheme = static_cast<Scheme>(i);
      if (scheme == Scheme::kPrediction && (!words_.exhaustive() || plain_.outputs.size() < 2))
        continue;
      if (tries_[i] == 0 && scheme != Scheme::kDuplication) return scheme;
      const double behind =
          best == nullptr ? 0 : std::min(lines_[i].rank / std::max(best->rank, 1.0) - 1, 1.0);
      // A line that was founded on far less work than there is now may be behind for that alone.
      const double staleness =
          std::log(static_cast<double>(work_ + 1) / static_cast<double>(founded_at_[i] + 1));
      weights[i] = static_cast<int>(
          (1 + 1000 * std::exp(-std::max(behind - tuning::kStalenessAllowance * staleness, 0.0) /
                               tuning::kSchemeTolerance)) *
          (scheme != Scheme::kDuplication ? 1
           : AnnealsDuplicates()          ? tuning::kDuplicationShare
                                          : 0));
    }
    return static_cast<Scheme>(random_.Weighted(weights));
  }

  void StartRound() {
    const Scheme scheme = ChooseScheme();
    const Line& parent = LineOf(scheme);
    const bool has_parent = parent.rank < HUGE_VAL && tries_[static_cast<size_t>(scheme)] > 0;
    ++tries_[static_cast<size_t>(scheme)];
    founded_at_[static_cast<size_t>(scheme)] = work_;
    trial_ = {(has_parent ? parent.recipe : Recipe::Default(scheme)).Varied(random_)};
    const bool predicts = scheme == Scheme::kPrediction;
    std::optional<Plan> plan;
    if (words_.exhaustive() && !rules_.locked &&
        ((predicts && !has_parent) || (has_parent && random_.Chance(tuning::kFreshPlanChance))))
      plan = PlanFromTables(plain_,
                            !predicts                                                ? 0
                            : has_parent && random_.Chance(tuning::kTwoGroupsChance) ? 2
                                                                                     : 1,
                            words_, random_);
    if (!plan && has_parent &&
        (predicts || rules_.max_depth || random_.Chance(tuning::kOwnPlanChance)))
      plan = plans_[static_cast<size_t>(scheme)].value_or(parent.plan);
    if (!plan && predicts) trial_.recipe = Recipe::Default(Scheme::kTwins);
    trial_.plan = plan ? *std::move(plan)
                       : Plan{rules_.max_depth && random_.Chance(0.5) ? setup_.seed : plain_};
    if (rules_.locked) return Found();
    std::optional<int> max_depth;
    if (rules_.max_depth)
      max_depth = *rules_.max_depth - static_cast<int>(trial_.recipe.checker_levels);
    StartPass(Stage::kShape, {trial_.plan.circuit},
              {.plain = trial_.recipe.surcharges,
               .start = {trial_.recipe.plain_temperature},
               .moves = Share(shaping_pays_ || !has_parent ? tuning::kShapingShare
                                                           : tuning::kIdleShapingShare),
               .max_depth = max_depth});
  }

  void EndShaping() {
    trial_.plan.circuit = pass_->circuit().logic;
    std::optional<Plan>& kept = plans_[static_cast<size_t>(trial_.recipe.scheme)];
    const Surcharges usual = Recipe::Default(trial_.recipe.scheme).surcharges;
    shaping_pays_ = !kept || trial_.plan.Price(usual) < kept->Price(usual) * tuning::kShapingGain;
    if (!kept || rules_.max_depth ||
        trial_.plan.Price(usual) <= kept->Price(usual) * tuning::kPlanSlack)
      kept = trial_.plan;
    StartPass(Stage::kPolish, {trial_.plan.Function()},
              {.plain = Surcharges(),
               .start = {tuning::kPolishTemperature},
               .moves = Share(tuning::kPolishShare)});
  }

  // A new line has far to go, so it needs a better plan, unless the old one has stalled.
  bool IsWorthFounding() {
    const Line& rival = LineOf(trial_.recipe.scheme);
    const Surcharges usual = Recipe::Default(trial_.recipe.scheme).surcharges;
    return !rival.finished || !breeding_pays_ || rules_.max_depth ||
           trial_.plan.Price(usual) < tuning::kFoundingGain * rival.plan.Price(usual);
  }

  void Found() {
    trial_.checked = AddRedundancy(trial_.plan, trial_.recipe.scheme, words_, random_, stop_);
    StartChecked(Stage::kQuench, tuning::kQuenchShare);
  }

  void StartBreeding(double share) {
    const Line* best = BestLine();
    if (best == nullptr) return StartRound();
    // A duplicate starts lower than twins do, but seldom ends lower.
    if (best->recipe.scheme == Scheme::kDuplication && LineOf(Scheme::kTwins).finished &&
        (!AnnealsDuplicates() || random_.Chance(0.5)))
      best = &LineOf(Scheme::kTwins);
    trial_ = *best;
    trial_.recipe = best->recipe.Varied(random_);
    trial_.recipe.surcharges = best->recipe.surcharges;
    trial_.recipe.plain_temperature = best->recipe.plain_temperature;
    trial_.recipe.checker_levels = best->recipe.checker_levels;
    StartChecked(Stage::kBreed, share);
  }

  void EndCheckedPass() {
    const bool was_proved = trial_.proved;
    trial_.checked = pass_->circuit();
    Finish(trial_, pass_->sound());
    const Line* const rival = BestLine();
    if (stage_ == Stage::kQuench &&
        (rival == nullptr || !rival->proved ||
         trial_.checked.total_gates() <= tuning::kPromisingExcess * rival->checked.total_gates()))
      return StartChecked(Stage::kFound, tuning::kFoundingShare);
    if (WouldBeBest(trial_)) {
      const std::optional<Signal> weak_gate = Prove(trial_);
      if (weak_gate && ++mendings_ <= tuning::kMostMendings) {
        return StartPass(stage_, trial_.checked,
                         {.start = {tuning::kMendingTemperature, tuning::kMendingPenaltyWeight},
                          .moves = tuning::kMendingMoves,
                          .max_depth = rules_.max_depth,
                          .weak_gate = weak_gate});
      }
    }
    const bool failed = WouldBeBest(trial_);
    if (stage_ == Stage::kBreed)
      breeding_pays_ =
          !failed && trial_.rank < tuning::kBreedingGain * LineOf(trial_.recipe.scheme).rank;
    if (!failed) Admit(trial_);
    // The flaw may well be the parent's.
    if (Line& own = LineOf(trial_.recipe.scheme);
        failed && stage_ == Stage::kBreed && !was_proved && !own.proved)
      own = {};
    TakeImmigrants();
    stage_ == Stage::kBreed ? StartRound() : StartBreeding(tuning::kSampledBreedingShare);
  }

  void NextStage() {
    switch (stage_) {
      case Stage::kStart:
        TakeImmigrants();
        new_plain_ = plain_.gate_count() > tuning::kMostGatesDuplicatedFirst;
        if (!best_score_ && !rules_.locked && !new_plain_)
          OfferUnannealed({plain_}, Scheme::kDuplication);
        if (!best_score_) OfferUnannealed({plain_}, Scheme::kTwins);
        return StartRound();
      case Stage::kShape:
        return EndShaping();
      case Stage::kPolish:
        new_plain_ = NotePlain(pass_->circuit().logic) || new_plain_;
        if (std::exchange(new_plain_, false) && Beats(2 * setup_.model.Of(plain_), best_cost()))
          OfferUnannealed({plain_}, Scheme::kDuplication);
        return IsWorthFounding() ? Found() : StartBreeding(tuning::kLongBreedingShare);
      default:
        return EndCheckedPass();
    }
  }

  const SampledSetup& setup_;
  const Rules& rules_;
  const std::stop_token stop_;
  Random random_;
  WordStore words_;
  int64_t work_ = 0;

  Circuit plain_;
  bool new_plain_ = false;  // It has not been duplicated yet.
  Circuit best_;
  std::optional<Score> best_score_;
  std::array<Line, kSchemes> lines_;
  std::array<std::optional<Plan>, kSchemes> plans_;  // The cheapest, which may have no line.
  std::array<int, kSchemes> tries_{};
  std::array<int64_t, kSchemes> founded_at_{};
  int most_whole_gates_ = tuning::kMostWholeGates;

  Stage stage_ = Stage::kStart;
  Line trial_;
  std::optional<AnnealingPass> pass_;
  int mendings_ = 0;
  int unsettled_proofs_ = 0;
  bool shaping_pays_ = true;
  bool breeding_pays_ = false;

  std::optional<LineMigrant> waiting_line_;
  std::optional<LineMigrant> waiting_plain_;
  int64_t emigrants_ = 0;
  int64_t next_emigrant_ = 0;
};

}  // namespace

std::unique_ptr<Island> NewSampledIsland(const SampledSetup& setup, uint64_t seed,
                                         std::stop_token stop) {
  return std::make_unique<SampledIsland>(setup, seed, std::move(stop));
}

}  // namespace tscgrid

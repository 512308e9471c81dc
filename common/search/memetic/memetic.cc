// An island does one of two things at a time. It founds a new line: it shrinks a plain circuit,
// twins it, and quenches and anneals the result. Or it breeds from a line that it has.
//
// The shape of the plain circuit decides much of what a line can reach, so founding keeps a large
// share of the work for ever. Each stage is a fixed share of all the work so far. That makes the
// search equally ready to be stopped at any time, with no need to know its budget.
#include "common/search/memetic/memetic.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/twins.h"
#include "common/search/memetic/annealer.h"
#include "common/search/memetic/crossover.h"
#include "common/search/memetic/genotype.h"
#include "common/search/memetic/population.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/walk/shrinker.h"

namespace tscgrid {
namespace {

// What all islands of a search share.
struct MemeticSetup {
  Circuit seed;
  const WordSet& words;
  const CostModel& model;
  Rules rules;

  // Twinning at most quadruples the seed, and an output may need an inverter.
  int most_gates() const {
    return 6 * seed.total_gates() + 2 * static_cast<int>(seed.outputs.size()) + 64;
  }
};

Circuit WithoutChecker(Circuit circuit) {
  circuit.checks.clear();
  circuit.parity = false;
  return Tidy(circuit);
}

class MemeticIsland final : public Island {
 public:
  MemeticIsland(const MemeticSetup& setup, uint64_t seed)
      : setup_(setup),
        random_(seed),
        walk_(setup.words, setup.model, random_),
        simulator_(setup.words),
        plain_(setup.seed) {
    // The first line is the raw seed, twinned, so that there is an answer at once.
    shrinker_.Start(plain_, 0);
  }

  int64_t Advance(int64_t evaluations) override {
    const std::optional<Score> before = best_.score;
    for (int64_t done = 1; done <= evaluations; ++done) {
      ++work_;
      if (!(stage_ == Stage::kShrink ? shrinker_.Step() : annealer_.Step())) NextStage();
      if (best_.score != before) return done;
    }
    return evaluations;
  }

  std::optional<Genotype> Emigrant() override {
    if (population_.empty()) return std::nullopt;
    return Encode(population_.Select(random_));
  }

  absl::Status Immigrate(const Genotype& genotype) override {
    ASSIGN_OR_RETURN(Individual immigrant, DecodeIndividual(genotype, setup_.seed, setup_.rules));
    if (immigrant.circuit.total_gates() > setup_.most_gates())
      return BadInput("it is far too large");
    immigrant.circuit = Tidy(immigrant.circuit);
    simulator_.Load(immigrant.circuit);
    if (!simulator_.ComputesFunction()) return BadInput("it computes the wrong function");
    const bool sound = !simulator_.HasFalseAlarm() && simulator_.FindWeaknesses().empty();
    const std::optional<Circuit> built =
        sound ? BuildRails(immigrant.circuit, simulator_) : std::nullopt;
    if (!built) return BadInput("it is not TSC");
    const Score score = setup_.model.ScoreOf(*built);
    if (score.depth > setup_.rules.max_depth.value_or(INT32_MAX)) return BadInput("it is too deep");
    if (Beats(score, best_.score)) best_ = {immigrant, score};
    NotePlain(WithoutChecker(immigrant.circuit));
    population_.Admit(std::move(immigrant), score.cost);
    return absl::OkStatus();
  }

  std::optional<Score> best_score() const override { return best_.score; }
  Genotype Best() override { return Encode(best_.individual); }
  const Circuit& plain() const override { return plain_; }

 private:
  enum class Stage { kShrink, kQuench, kFirstAnneal, kBreed };

  Genotype Encode(const Individual& individual) {
    simulator_.Load(individual.circuit);
    return EncodeIndividual(
        {BuildRails(individual.circuit, simulator_).value(), individual.schedule, individual.line});
  }

  int64_t ShareOfWork(double share) const {
    const int64_t work = std::min(work_, tuning::kMatureWorkPerGate * (plain_.total_gates() + 1));
    return static_cast<int64_t>(share * static_cast<double>(work));
  }

  // Twins are then no longer sure to be an answer, and a line may need a long walk to become one.
  bool Constrained() const {
    return setup_.rules.max_depth || setup_.words.tested_size() < setup_.words.size();
  }

  void NotePlain(const Circuit& plain) {
    if (setup_.model.Of(plain) <= setup_.model.Of(plain_)) plain_ = plain;
  }

  void NextStage() {
    if (stage_ == Stage::kShrink) return StartQuench();
    const Candidate& found = annealer_.result();
    if (found.cost) NotePlain(WithoutChecker(found.individual.circuit));
    if (stage_ == Stage::kBreed) {
      if (found.cost) population_.OfferOffspring(found.individual, *found.cost, random_);
    } else {
      if (Beats(found.cost, founder_.cost)) founder_ = found;
      if (stage_ == Stage::kQuench && (founder_.cost || Constrained()) && founded_ > 0)
        return StartFirstAnneal();
      if (founder_.cost) population_.Admit(founder_.individual, *founder_.cost);
      next_founding_ = ++founded_ == 1 ? 0 : work_ + ShareOfWork(tuning::kBreedingShare);
    }
    population_.empty() || work_ >= next_founding_ ? StartShrink() : StartBreeding();
  }

  // The seed itself, which may fall into another basin; the function gates of lines that are doing
  // well, alone or crossed over; or the smallest plain circuit.
  Circuit ChoosePlainStart() {
    if (Constrained() && population_.empty() && founded_ > 1 && !setup_.rules.locked &&
        random_.Chance(tuning::kConstrainedRestartChance)) {
      return random_.Chance(tuning::kConstrainedResumeChance) ? WithoutChecker(walk_.circuit())
                                                              : setup_.seed;
    }
    if (setup_.rules.locked || founded_ < 2 || population_.empty()) return plain_;
    const auto function_of_a_line = [&] {
      return WithoutChecker(population_.Select(random_).circuit);
    };
    std::array weights = tuning::kPlainStartWeights;
    if (founded_ <= tuning::kLinesBeforeReseeding) weights[0] = 0;
    switch (random_.Weighted(weights)) {
      case 0:
        return setup_.seed;
      case 1:
        return function_of_a_line();
      case 2: {
        const Circuit plain = function_of_a_line();
        const Circuit other = function_of_a_line();
        return plain.total_gates() + other.total_gates() <= kMaxSeedGates
                   ? CrossOverOutputs(plain, other, random_)
                   : plain_;
      }
      default:
        return plain_;
    }
  }

  void StartShrink() {
    stage_ = Stage::kShrink;
    Circuit plain = ChoosePlainStart();
    if (plain.total_gates() > kMaxSeedGates) plain = plain_;
    const int64_t moves = std::max(ShareOfWork(tuning::kShrinkShare),
                                   tuning::kLeastShrinkPerGate * plain.total_gates());
    if (const std::optional<int> limit = setup_.rules.max_depth) {
      // The checker's XORs need some of the levels. How many is left to chance.
      walk_.LimitDepth(*limit - random_.Below(std::bit_width(2U * plain.total_gates() + 2)));
    }
    shrinker_.Start(plain, setup_.rules.locked ? 0 : moves);
  }

  void StartQuench() {
    stage_ = Stage::kQuench;
    founder_.cost.reset();
    walk_.LimitDepth(setup_.rules.max_depth);
    NotePlain(shrinker_.result());
    Circuit start = TwinEachGate(shrinker_.result());
    Circuit by_region = TwinEachRegion(shrinker_.result());
    simulator_.Load(by_region);
    if (setup_.model.Of(by_region) < setup_.model.Of(start) && simulator_.FindWeaknesses().empty())
      start = std::move(by_region);
    const int64_t moves = founded_ == 0 ? 0 : AnnealingSchedule::Quench().MovesFor(start);
    const auto line = static_cast<uint32_t>(random_.Bits());
    annealer_.Start({std::move(start), AnnealingSchedule::Default(), line},
                    AnnealingSchedule::Quench(), moves);
  }

  void StartFirstAnneal() {
    stage_ = Stage::kFirstAnneal;
    if (!founder_.cost) {
      founder_.individual = {walk_.circuit(), AnnealingSchedule::Default(),
                             static_cast<uint32_t>(random_.Bits())};
    }
    annealer_.Start(founder_.individual, AnnealingSchedule::Default(),
                    ShareOfWork(tuning::kFirstAnnealShare));
  }

  void StartBreeding() {
    stage_ = Stage::kBreed;
    Individual start = population_.Select(random_);
    start.schedule = start.schedule.Varied(random_);
    annealer_.Start(
        start, start.schedule,
        std::min(start.schedule.MovesFor(start.circuit), ShareOfWork(tuning::kOffspringShare)));
  }

  const MemeticSetup& setup_;
  Random random_;
  Walk walk_;
  Simulator simulator_;  // For circuits other than the walk's.
  BestFound best_;
  Circuit plain_;
  Population population_{setup_.model};
  Shrinker shrinker_{walk_};
  Annealer annealer_{walk_, best_};

  Stage stage_ = Stage::kShrink;
  int64_t work_ = 0;
  int founded_ = 0;
  int64_t next_founding_ = 0;
  Candidate founder_;  // The best of the line that is being founded.
};

class MemeticStrategy final : public Strategy {
 public:
  explicit MemeticStrategy(MemeticSetup setup) : setup_(std::move(setup)) {}

  std::unique_ptr<Island> MakeIsland(uint64_t seed, std::stop_token /*stop*/) const override {
    return std::make_unique<MemeticIsland>(setup_, seed);
  }

  int most_gates() const override { return setup_.most_gates(); }

  absl::Status CheckForm(const Genotype& genotype) const override {
    // A migrant is caught in mid-walk, and may be larger than a record.
    ASSIGN_OR_RETURN(const Circuit circuit, Decode(genotype));
    if (circuit.total_gates() <= 2 * most_gates()) return absl::OkStatus();
    return BadInput("the circuit is over the limit of ", 2 * most_gates(),
                    " gates for this search");
  }

  absl::StatusOr<Genotype> Encode(const Circuit& circuit) const override {
    return EncodeIndividual({circuit, AnnealingSchedule::Default()});
  }

  absl::StatusOr<Circuit> Decode(const Genotype& genotype) const override {
    ASSIGN_OR_RETURN(Individual individual, DecodeIndividual(genotype, setup_.seed, setup_.rules));
    return std::move(individual.circuit);
  }

 private:
  MemeticSetup setup_;
};

}  // namespace

std::unique_ptr<Strategy> NewMemeticStrategy(const Circuit& seed, const WordSet& words,
                                             const CostModel& model, const Rules& rules) {
  return std::make_unique<MemeticStrategy>(MemeticSetup{seed, words, model, rules});
}

}  // namespace tscgrid

#include "common/search/paper/paper.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/base/status.h"
#include "common/search/island/selection.h"
#include "common/search/paper/fitness.h"
#include "common/search/paper/layout.h"
#include "common/search/paper/mapping.h"
#include "common/search/paper/operators.h"

namespace tscgrid {
namespace {

class PaperIsland final : public Island {
 public:
  PaperIsland(const Layout& layout, const WordSet& words, const CostModel& model, int max_depth,
              uint64_t seed)
      : layout_(layout),
        model_(model),
        max_depth_(max_depth),
        random_(seed),
        mapper_(layout),
        evaluator_(words, layout.genes()) {}

  int64_t Advance(int64_t evaluations) override {
    for (int64_t done = 1; done <= evaluations; ++done) {
      Individual& child = next_[born_];
      if (population_.empty()) {
        child.genes = layout_.Seeded(random_);
      } else {
        Breed(kOffspring[born_], child.genes);
      }
      const bool improved = Evaluate(child);
      if (++born_ == (population_.empty() ? kPopulation : kPopulation - kElites)) EndGeneration();
      if (improved) return done;
    }
    return evaluations;
  }

  std::optional<Genotype> Emigrant() override {
    if (population_.empty()) return std::nullopt;
    return layout_.Encode(Select());
  }

  // An immigrant takes the place of the worst individual.
  absl::Status Immigrate(const Genotype& genotype) override {
    Individual immigrant;
    ASSIGN_OR_RETURN(immigrant.genes, layout_.Decode(genotype));
    while (population_.empty()) Advance(1);
    Evaluate(immigrant);
    population_.pop_back();
    population_.insert(population_.begin(), std::move(immigrant));
    Rank(population_);
    return absl::OkStatus();
  }

  std::optional<Score> best_score() const override { return best_score_; }
  Genotype Best() override { return layout_.Encode(best_); }
  const Circuit& plain() const override { return layout_.seed(); }

 private:
  struct Individual {
    Genes genes;
    Fitness fitness;
  };

  // Best first. An insertion sort keeps equals in order, and allocates nothing.
  static void Rank(std::vector<Individual>& individuals) {
    const auto fitter = [](const Individual& a, const Individual& b) {
      return a.fitness > b.fitness;
    };
    for (auto i = individuals.begin(); i != individuals.end(); ++i) {
      std::rotate(std::upper_bound(individuals.begin(), i, *i, fitter), i, i + 1);
    }
  }

  const Genes& Select() { return population_[SelectRank(kPopulation, random_)].genes; }

  void Breed(Operator how, Genes& child) {
    child = Select();
    switch (how) {
      case Operator::kCrossover:
        return CrossOver(layout_, Select(), child, random_);
      case Operator::kBitMutation:
        return FlipOneBit(layout_, child, random_);
      case Operator::kGeneCopy:
        return CopyOneGene(layout_, child, random_);
      case Operator::kRouting:
        return Reroute(layout_, child, random_);
    }
  }

  // Says whether this is the best TSC circuit so far.
  bool Evaluate(Individual& individual) {
    mapper_.Map(individual.genes, random_, circuit_);
    individual.fitness = evaluator_.Evaluate(circuit_);
    if (!individual.fitness.tsc()) return false;
    const Score score = model_.ScoreOf(circuit_);
    if (score.depth > max_depth_ || !Beats(score, best_score_)) return false;
    best_score_ = score;
    best_ = individual.genes;
    return true;
  }

  // The elites go last, so that offspring rank before them among equals and neutral drift goes on.
  // Offspring are shuffled, or the crossovers, which come first and are often mere copies, would
  // always win those ties.
  void EndGeneration() {
    std::span<Individual> offspring(next_.data(), born_);
    random_.Shuffle(offspring);
    for (int i = 0; born_ < kPopulation; ++i) std::swap(next_[born_++], population_[i]);
    Rank(next_);
    population_.swap(next_);
    next_.resize(kPopulation);
    born_ = 0;
  }

  const Layout& layout_;
  const CostModel& model_;
  const int max_depth_;
  Random random_;
  Mapper mapper_;
  FitnessEvaluator evaluator_;
  Circuit circuit_;
  std::vector<Individual> population_;  // Ranked. Empty until the first generation is complete.
  std::vector<Individual> next_{kPopulation};
  int born_ = 0;
  std::optional<Score> best_score_;
  Genes best_;
};

class PaperStrategy final : public Strategy {
 public:
  PaperStrategy(Layout layout, const WordSet& words, const CostModel& model, int max_depth)
      : layout_(std::move(layout)), words_(words), model_(model), max_depth_(max_depth) {}

  std::unique_ptr<Island> MakeIsland(uint64_t seed, std::stop_token /*stop*/) const override {
    return std::make_unique<PaperIsland>(layout_, words_, model_, max_depth_, seed);
  }

  // Each output and one rail may need an inverter.
  int most_gates() const override { return layout_.genes() + layout_.outputs() + 1; }

  absl::Status CheckForm(const Genotype& genotype) const override {
    return layout_.Decode(genotype).status();
  }

  absl::StatusOr<Genotype> Encode(const Circuit& circuit) const override {
    Genes genes = layout_.Place(circuit);
    if (static_cast<int>(genes.size()) > layout_.fields()) {
      return BadInput("it does not fit the paper strategy's genotype; raise --address-bits");
    }
    genes.resize(layout_.fields());
    return layout_.Encode(genes);
  }

  absl::StatusOr<Circuit> Decode(const Genotype& genotype) const override {
    ASSIGN_OR_RETURN(const Genes genes, layout_.Decode(genotype));
    Genes mapped = genes;
    Random random(0);
    Circuit circuit;
    Mapper(layout_).Map(mapped, random, circuit);
    if (mapped != genes) return BadInput("the genotype has an unbroken loop");
    FitnessEvaluator(words_, layout_.genes()).Evaluate(circuit);
    return circuit;
  }

 private:
  Layout layout_;
  const WordSet& words_;
  const CostModel& model_;
  const int max_depth_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Strategy>> NewPaperStrategy(const Circuit& seed,
                                                           const WordSet& words,
                                                           const CostModel& model,
                                                           const Settings& settings) {
  ASSIGN_OR_RETURN(Layout layout, Layout::For(seed, settings.address_bits, settings.rules.locked));
  return std::make_unique<PaperStrategy>(std::move(layout), words, model,
                                         settings.rules.max_depth.value_or(INT32_MAX));
}

}  // namespace tscgrid

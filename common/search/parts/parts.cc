#include "common/search/parts/parts.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/base/random.h"
#include "common/base/status.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/encoding/bit_stream.h"
#include "common/search/encoding/encodings.h"
#include "common/search/options/tuning.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/word_store.h"

namespace tscgrid {
namespace {

struct PartsSetup {
  Circuit seed;
  Circuit conditions;
  std::vector<InputWord> words;
  std::unique_ptr<const Strategy> whole;
  std::vector<PartSearch> parts;
  const CostModel& model;
};

// A migrant for each part, or an empty one.
absl::StatusOr<std::vector<Genotype>> SplitMigrant(const Genotype& genotype,
                                                   const PartsSetup& setup) {
  BitReader reader(genotype);
  reader.Read(8);
  std::vector<Genotype> migrants;
  size_t start = 1 + 3 * setup.parts.size();
  for (const PartSearch& part : setup.parts) {
    const size_t length = reader.Read(24);
    if (start + length > genotype.size()) break;
    migrants.push_back(genotype.substr(start, length));
    if (length > 0) RETURN_IF_ERROR(part.strategy->CheckForm(migrants.back()));
    start += length;
  }
  if (migrants.size() != setup.parts.size() || start != genotype.size())
    return BadInput("the genotype has the wrong length");
  return migrants;
}

bool HasParts(const Genotype& genotype) { return BitReader(genotype).Read(8) == kPartsEncoding; }

class PartsIsland final : public Island {
 public:
  PartsIsland(const PartsSetup& setup, uint64_t seed, const std::stop_token& stop)
      : setup_(setup),
        stop_(stop),
        random_(seed),
        words_(setup.conditions, setup.words),
        plain_(setup.seed) {
    for (const PartSearch& search : setup.parts) {
      islands_.push_back(search.strategy->NewIsland(random_.Bits(), stop));
      // A small part is finished long before a large one.
      const double gates = search.part.circuit.gate_count();
      weights_.push_back(1 + static_cast<int>(std::sqrt(gates * static_cast<double>(
                                                                    search.part.instances.size())) *
                                              std::min(gates, 1000.0)));
    }
  }

  int64_t Advance(int64_t evaluations) override {
    const std::optional<Score> before = best_score_;
    int64_t done = 0;
    while (done < evaluations && best_score_ == before) {
      int64_t moves = 1;
      if (turn_left_ == 0) {
        NextTurn();
      } else {
        moves = islands_[turn_]->Advance(std::min(turn_left_, evaluations - done));
        turn_left_ -= moves;
      }
      done += moves;
      if (outlook_.evaluations_left) *outlook_.evaluations_left -= moves;
    }
    return done;
  }

  void Expect(const Outlook& outlook) override { outlook_ = outlook; }

  std::optional<Genotype> Emigrant() override {
    BitWriter header;
    header.Write(kPartsEncoding, 8);
    std::string migrants;
    for (const std::unique_ptr<Island>& island : islands_) {
      const Genotype migrant = island->Emigrant().value_or("");
      header.Write(migrant.size(), 24);
      migrants += migrant;
    }
    return migrants.empty() ? std::nullopt : std::optional(std::move(header).Finish() + migrants);
  }

  // Each part takes what it can use. It is an error only if none can.
  absl::Status Immigrate(const Genotype& genotype) override {
    ASSIGN_OR_RETURN(const std::vector<Genotype> migrants,
                     HasParts(genotype) ? SplitMigrant(genotype, setup_) : SplitWhole(genotype));
    absl::Status status = BadInput("it has nothing for any part");
    for (size_t i = 0; i < migrants.size(); ++i) {
      if (migrants[i].empty()) continue;
      const absl::Status own = islands_[i]->Immigrate(migrants[i]);
      if (!status.ok()) status = own;
    }
    return status;
  }

  std::optional<Score> best_score() const override { return best_score_; }
  Genotype Best() override { return setup_.whole->Encode(best_).value(); }
  const Circuit& plain() const override { return plain_; }

 private:
  // For each part, its cheapest instance in a whole circuit.
  absl::StatusOr<std::vector<Genotype>> SplitWhole(const Genotype& genotype) {
    ASSIGN_OR_RETURN(Circuit finished, setup_.whole->Decode(genotype));
    const GroupedCircuit whole = RecoverGroups(std::move(finished));
    const WordRows& all_words = words_.rows();
    std::vector<Genotype> migrants;
    for (const PartSearch& search : setup_.parts) {
      std::optional<Circuit> best;
      for (const IndependentPart::Instance& instance :
           std::span(search.part.instances)
               .first(std::min(search.part.instances.size(), tuning::kMostParts))) {
        std::optional<GroupedCircuit> part = ExtractInstance(whole, instance);
        if (!part) continue;
        WordRows words(part->logic.inputs, all_words.chunks);
        words.tests = all_words.tests;
        for (int i = 0; i < part->logic.inputs; ++i)
          std::copy_n(all_words.values[instance.inputs[i]], words.chunks, words.values[i]);
        for (ParityGroup& group : part->groups) {
          const std::vector<Literal> checks(group.checks.begin(), group.checks.end());
          const Rows values = ValuesOf(part->logic, words, checks);
          group.parity = false;
          for (int row = 0; row < std::ssize(checks); ++row) group.parity ^= BitOf(values[row], 0);
        }
        const std::optional<Circuit> built =
            BuildChecker(*std::move(part), words, CellMapper::In(setup_.model));
        if (built && (!best || setup_.model.Of(*built) < setup_.model.Of(*best))) best = built;
      }
      migrants.push_back(best ? search.strategy->Encode(*best).value_or("") : "");
    }
    return migrants;
  }

  void NextTurn() {
    for (size_t i = 0; i < islands_.size() && joined_scores_.empty(); ++i) {
      // Each has a first answer after a few looks at each gate.
      int64_t left =
          tuning::kFirstAnswerMovesPerGate * (setup_.parts[i].part.circuit.gate_count() + 1);
      while (left > 0 && !islands_[i]->best_score() && !stop_.stop_requested())
        left -= islands_[i]->Advance(left);
    }
    JoinPlain();
    JoinChecked();
    turn_ = random_.Weighted(weights_);
    Outlook own = outlook_;
    if (own.evaluations_left)
      *own.evaluations_left =
          static_cast<int64_t>(static_cast<double>(*own.evaluations_left) * weights_[turn_] /
                               std::reduce(weights_.begin(), weights_.end(), 0.0));
    islands_[turn_]->Expect(own);
    turn_left_ = std::max<int64_t>(tuning::kLeastMovesPerTurn,
                                   tuning::kMovesPerTurnAndGate * plain_.gate_count());
  }

  // With the outputs that are in no part.
  Circuit Empty() const { return {.inputs = setup_.seed.inputs, .outputs = setup_.seed.outputs}; }

  void JoinPlain() {
    Cost cost;
    for (size_t i = 0; i < islands_.size(); ++i)
      cost += static_cast<int>(setup_.parts[i].part.instances.size()) *
              setup_.model.Of(islands_[i]->plain());
    if (cost >= setup_.model.Of(plain_)) return;
    plain_ = Empty();
    for (size_t i = 0; i < islands_.size(); ++i) {
      for (const IndependentPart::Instance& instance : setup_.parts[i].part.instances)
        AddInstance(islands_[i]->plain(), instance, plain_);
    }
  }

  void JoinChecked() {
    std::vector<std::optional<Score>> scores;
    for (const std::unique_ptr<Island>& island : islands_) scores.push_back(island->best_score());
    if (std::exchange(joined_scores_, scores) == scores ||
        std::ranges::count(scores, std::optional<Score>()) > 0)
      return;
    GroupedCircuit whole{Empty(), {{}}};
    for (size_t i = 0; i < islands_.size(); ++i) {
      const Circuit part = setup_.parts[i].strategy->Decode(islands_[i]->Best()).value();
      for (const IndependentPart::Instance& instance : setup_.parts[i].part.instances) {
        for (const Signal rail : AddInstance(part, instance, whole.logic))
          whole.groups[0].checks.push_back(rail);
        whole.groups[0].parity ^= part.parity;
      }
    }
    std::optional<Circuit> built =
        BuildChecker(std::move(whole), words_.rows(), CellMapper::In(setup_.model));
    if (!built || !Beats(setup_.model.ScoreOf(*built), best_score_)) return;
    best_score_ = setup_.model.ScoreOf(*built);
    best_ = *std::move(built);
  }

  const PartsSetup& setup_;
  const std::stop_token stop_;
  Random random_;
  WordStore words_;
  Outlook outlook_;
  std::vector<std::unique_ptr<Island>> islands_;
  std::vector<int> weights_;
  size_t turn_ = 0;
  int64_t turn_left_ = 0;

  Circuit plain_;
  std::vector<std::optional<Score>> joined_scores_;
  Circuit best_;
  std::optional<Score> best_score_;
};

class PartsStrategy final : public Strategy {
 public:
  explicit PartsStrategy(PartsSetup setup) : setup_(std::move(setup)) {}

  int most_gates() const override { return setup_.whole->most_gates(); }

  absl::Status CheckForm(const Genotype& genotype) const override {
    return HasParts(genotype) ? SplitMigrant(genotype, setup_).status()
                              : setup_.whole->CheckForm(genotype);
  }

  absl::StatusOr<Genotype> Encode(const Circuit& circuit) const override {
    return setup_.whole->Encode(circuit);
  }
  absl::StatusOr<Circuit> Decode(const Genotype& genotype) const override {
    return setup_.whole->Decode(genotype);
  }

 private:
  std::unique_ptr<Island> MakeIsland(uint64_t seed, std::stop_token stop) const override {
    return std::make_unique<PartsIsland>(setup_, seed, stop);
  }

  const PartsSetup setup_;
};

}  // namespace

std::unique_ptr<Strategy> NewPartsStrategy(const Circuit& seed, std::vector<InputWord> words,
                                           std::unique_ptr<const Strategy> whole,
                                           std::vector<PartSearch> parts, const CostModel& model) {
  return std::make_unique<PartsStrategy>(
      PartsSetup{seed, NoConditions(seed.inputs, static_cast<int>(seed.outputs.size())),
                 std::move(words), std::move(whole), std::move(parts), model});
}

}  // namespace tscgrid

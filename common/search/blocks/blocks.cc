#include "common/search/blocks/blocks.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/search/blocks/assembly.h"
#include "common/search/blocks/renovation.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/encoding/encodings.h"

namespace tscgrid {
namespace {

// Work that visits the whole circuit waits for this many moves per gate of the seed.
constexpr int64_t kMovesBetweenAssemblies = 50;
constexpr int64_t kMovesBetweenEmigrants = 100;

// The sets of `blocks` that each cover the same gates as some of the mosaic's, and differ from
// them.
std::vector<Blocks> Differences(const Terrain& terrain, const Mosaic& own, const Blocks& blocks) {
  const Mosaic other(terrain, blocks);
  absl::flat_hash_set<const Block*> seen;
  std::vector<Blocks> differences;
  for (const auto& block : blocks) {
    const Block& mine = *own.OwnerOf(block->region.gates[0]);
    if (seen.contains(block.get()) ||
        (mine.region.gates == block->region.gates && mine.circuit == block->circuit))
      continue;
    Blocks& part = differences.emplace_back(Blocks{block});
    seen.insert(block.get());
    for (size_t i = 0; i < part.size(); ++i) {
      for (const auto& next : other.Overlapping(own.Overlapping({part[i]}))) {
        if (seen.insert(next.get()).second) part.push_back(next);
      }
    }
  }
  return differences;
}

absl::Status CheckSound(const Terrain& terrain, const Blocks& blocks) {
  const bool sound = std::all_of(blocks.begin(), blocks.end(),
                                 [&](const auto& block) { return block->IsSound(terrain); });
  return sound ? absl::OkStatus() : BadInput("one of its blocks is not TSC");
}

std::optional<Score> ScoreOfBlocks(const Terrain& terrain, const CostModel& model,
                                   const Blocks& sorted) {
  const absl::StatusOr<Circuit> circuit = Assemble(terrain, sorted);
  return circuit.ok() ? std::optional(model.ScoreOf(*circuit)) : std::nullopt;
}

// The mosaic that all islands start from, assembled once for them all.
struct FirstMosaic {
  Blocks blocks;
  Blocks sorted;
  std::optional<Score> score;
};

class BlockIsland final : public Island {
 public:
  BlockIsland(const Terrain& terrain, const CostModel& model, const FirstMosaic& start,
              uint64_t seed)
      : terrain_(terrain),
        model_(model),
        start_(start),
        random_(seed),
        mosaic_(terrain, start.blocks),
        unpolished_(start.blocks) {
    random_.Shuffle(unpolished_);
  }

  int64_t Advance(int64_t evaluations) override {
    for (int64_t done = 1; done <= evaluations; ++done) {
      ++work_;
      if (work_ >= next_assembly_ && mosaic_.cost() < assembled_cost_ && UpdateBest()) return done;
      if (gates() > 0 && (!renovation_ || !renovation_->Step())) StartRenovation();
    }
    return evaluations;
  }

  std::optional<Genotype> Emigrant() override {
    if (work_ < next_emigrant_) return std::nullopt;
    next_emigrant_ = work_ + kMovesBetweenEmigrants * gates();
    return EncodeBlocks(mosaic_.Sorted().value());
  }

  absl::Status Immigrate(const Genotype& genotype) override {
    ASSIGN_OR_RETURN(const Blocks blocks, DecodeBlocks(terrain_, genotype));
    const std::vector<Blocks> differences = Differences(terrain_, mosaic_, blocks);
    for (const Blocks& part : differences) RETURN_IF_ERROR(CheckSound(terrain_, part));
    // Ties are often taken too, which keeps islands alike enough for their gains to be told apart.
    for (const Blocks& part : differences) {
      if (mosaic_.Price(part).value() < (random_.Chance(0.5) ? 1 : 0)) mosaic_.Replace(part);
    }
    if (Mosaic whole(terrain_, blocks); whole.cost() < mosaic_.cost()) mosaic_ = std::move(whole);
    return absl::OkStatus();
  }

  std::optional<Score> best_score() const override { return best_score_; }
  Genotype Best() override { return EncodeBlocks(best_); }
  const Circuit& plain() const override { return terrain_.seed(); }

 private:
  int64_t gates() const { return terrain_.seed().gate_count(); }

  // Says whether the mosaic is the best so far.
  bool UpdateBest() {
    next_assembly_ = work_ + kMovesBetweenAssemblies * gates();
    assembled_cost_ = mosaic_.cost();
    Blocks blocks = mosaic_.Sorted().value();
    const std::optional<Score> score =
        blocks == start_.sorted ? start_.score : ScoreOfBlocks(terrain_, model_, blocks);
    if (!score || score->depth > terrain_.rules().max_depth.value_or(INT32_MAX) ||
        !Beats(score, best_score_))
      return false;
    best_ = std::move(blocks);
    best_score_ = score;
    return true;
  }

  // First each block that no island has improved. After that, the effort on a region is a fixed
  // share of the work so far, so that the search need not know its budget.
  void StartRenovation() {
    constexpr int64_t kLeastEffort = 300;
    constexpr int64_t kMostEffort = 30'000;
    const int64_t effort = std::clamp(work_ / gates() / 40, kLeastEffort, kMostEffort);
    while (!unpolished_.empty()) {
      const std::shared_ptr<const Block> block = std::move(unpolished_.back());
      unpolished_.pop_back();
      if (mosaic_.OwnerOf(block->region.gates[0]) != block) continue;
      renovation_.emplace(terrain_, mosaic_, block->region.gates[0], false, effort, random_);
      return;
    }
    const auto gate = static_cast<Signal>(terrain_.seed().first_gate() + random_.Below(gates()));
    renovation_.emplace(terrain_, mosaic_, gate, random_.Chance(0.6), effort, random_);
  }

  const Terrain& terrain_;
  const CostModel& model_;
  const FirstMosaic& start_;
  Random random_;
  Mosaic mosaic_;
  Blocks unpolished_;
  std::optional<Renovation> renovation_;
  int64_t work_ = 0;
  int64_t next_assembly_ = 0;
  int64_t next_emigrant_ = 0;
  int assembled_cost_ = INT32_MAX;
  Blocks best_;
  std::optional<Score> best_score_;
};

class BlockStrategy final : public Strategy {
 public:
  BlockStrategy(const Circuit& seed, const std::vector<InputWord>& sample, const CostModel& model,
                const Rules& rules)
      : terrain_(seed, sample, rules), model_(model) {}

  // All islands start from one mosaic, the cheapest of several cuts, so that their gains combine.
  absl::Status ChooseStart() {
    Random random(0);
    std::optional<Cost> best;
    absl::Status trouble;
    for (const int most_inputs : {8, 8, 8, 6, 2}) {
      if (best && (most_inputs < 8 || terrain_.seed().gate_count() > 3000)) break;
      Blocks blocks;
      for (const Region& region :
           terrain_.fabric().Cut(terrain_.fabric().AllGates(), most_inputs, random)) {
        if (blocks.emplace_back(TwinBlock(terrain_, region)) == nullptr)
          return BadInput("the seed has a gate that its words cannot test");
      }
      const absl::StatusOr<Circuit> circuit = Assemble(terrain_, blocks);
      trouble.Update(circuit.status());
      if (!circuit.ok() || !Beats(model_.Of(*circuit), best)) continue;
      best = model_.Of(*circuit);
      start_.blocks = std::move(blocks);
    }
    if (!best) return trouble;
    start_.sorted = Mosaic(terrain_, start_.blocks).Sorted().value();
    start_.score = ScoreOfBlocks(terrain_, model_, start_.sorted);
    return absl::OkStatus();
  }

  std::unique_ptr<Island> NewIsland(uint64_t seed) const override {
    return std::make_unique<BlockIsland>(terrain_, model_, start_, seed);
  }

  int most_gates() const override {
    return std::min(kMaxGates, 6 * terrain_.seed().total_gates() + 64);
  }

  absl::Status CheckForm(const Genotype& genotype) const override {
    return DecodeBlocks(terrain_, genotype).status();
  }

  bool IslandsUseEncodingOf(const Genotype& genotype) const override {
    return BitReader(genotype).Read(8) != kWholeEncoding;
  }

  absl::StatusOr<Genotype> Encode(const Circuit& circuit) const override {
    if (terrain_.rules().locked)
      return BadInput(
          "a locked search of this size cannot start from a circuit; extend its run instead");
    BitWriter writer;
    writer.Write(kWholeEncoding, 8);
    WriteCircuit(circuit, writer);
    return std::move(writer).Finish();
  }

  // The blocks are checked here, so that a forger cannot keep the solver busy.
  absl::StatusOr<Circuit> Decode(const Genotype& genotype) const override {
    const Circuit& seed = terrain_.seed();
    if (BitReader reader(genotype); reader.Read(8) == kWholeEncoding && !terrain_.rules().locked) {
      ASSIGN_OR_RETURN(Circuit circuit,
                       ReadCircuit({seed.inputs, static_cast<int>(seed.outputs.size())}, reader));
      if (circuit.checks.size() != 2) return BadInput("the genotype does not have two rails");
      return circuit;
    }
    ASSIGN_OR_RETURN(const Blocks blocks, DecodeBlocks(terrain_, genotype));
    RETURN_IF_ERROR(CheckSound(terrain_, blocks));
    return Assemble(terrain_, blocks);
  }

 private:
  const Terrain terrain_;
  const CostModel& model_;
  FirstMosaic start_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Strategy>> NewBlockStrategy(const Circuit& seed,
                                                           const std::vector<InputWord>& sample,
                                                           const CostModel& model,
                                                           const Rules& rules) {
  auto strategy = std::make_unique<BlockStrategy>(seed, sample, model, rules);
  RETURN_IF_ERROR(strategy->ChooseStart());
  return strategy;
}

}  // namespace tscgrid

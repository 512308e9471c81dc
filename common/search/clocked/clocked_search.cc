// An island searches the logic of one code at a time, as a sampled island does any circuit. Where
// there are other codes to try, it works in epochs, each of which takes a new one or goes back to
// the best.
#include "common/search/clocked/clocked_search.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "common/base/status.h"
#include "common/proof/sat/words.h"
#include "common/search/clocked/code_tournament.h"
#include "common/search/encoding/bit_stream.h"
#include "common/search/encoding/encodings.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/sampled_island.h"

namespace tscgrid {
namespace {

struct ClockedSetup {
  std::shared_ptr<const ClockedDesign> design;
  StateCode natural_code;
  SampledSetup natural;
  std::optional<CodeProposer> proposer;
  Circuit plain_conditions;
  std::vector<InputWord> plain_words;
};

// The search of one code.
struct CodeIsland {
  CodeIsland(StateCode own_code, SampledSetup own_setup, uint64_t seed, std::stop_token stop)
      : code(std::move(own_code)),
        setup(std::move(own_setup)),
        island(NewSampledIsland(setup, seed, std::move(stop))) {}

  const StateCode code;
  const SampledSetup setup;
  const std::unique_ptr<Island> island;
  std::optional<Score> noted;
};

class ClockedIsland final : public Island {
 public:
  ClockedIsland(const ClockedSetup& setup, uint64_t seed, std::stop_token stop)
      : setup_(setup),
        design_(*setup.design),
        stop_(std::move(stop)),
        random_(seed),
        plain_(design_.plain_seed()),
        next_baseline_(design_.prover().rules().locked ? INT64_MAX
                                                       : tuning::kLeastWorkPerGate * Gates()),
        current_(
            std::make_shared<CodeIsland>(setup.natural_code, setup.natural, random_.Bits(), stop_)),
        epoch_end_(HasEpochs() ? tuning::kFirstEpochWorkPerGate * Gates() : INT64_MAX) {}

  int64_t Advance(int64_t evaluations) override {
    const std::optional<Score> before = best_score_;
    int64_t done = 0;
    while (done < evaluations && best_score_ == before) {
      const int64_t part = Work(evaluations - done);
      done += part;
      work_ += part;
      if (work_ >= next_baseline_) BeginBaseline();
      if (work_ >= epoch_end_ && !tournament_) BeginEpoch();
    }
    return done;
  }

  void Expect(const Outlook& outlook) override {
    islands_ = outlook.islands;
    horizon_ =
        outlook.evaluations_left ? std::optional(work_ + *outlook.evaluations_left) : std::nullopt;
    if (is_last_epoch_ && horizon_ > work_) epoch_end_ = *horizon_;
    TellOutlook();
  }

  std::optional<Genotype> Emigrant() override {
    if (HasEpochs() && best_score_ && (setup_.proposer || random_.Chance(0.5))) return best_;
    std::optional<Genotype> logic = current_->island->Emigrant();
    return logic ? std::optional(CodedGenotype{current_->code, *std::move(logic)}.Encode())
                 : std::nullopt;
  }

  // One with another code waits for an epoch of its own, if it seems better than any here.
  absl::Status Immigrate(const Genotype& genotype) override {
    ASSIGN_OR_RETURN(CodedGenotype immigrant, CodedGenotype::Decode(genotype));
    if (immigrant.code == current_->code) return current_->island->Immigrate(immigrant.logic);
    if (BitReader(immigrant.logic).Read(8) == kLineEncoding) return absl::OkStatus();
    ASSIGN_OR_RETURN(const Netlist netlist, design_.Decode(genotype));
    const Score score = design_.ScoreOf(netlist);
    if (Beats(score, best_score_) && (!guest_ || score < guest_->second))
      guest_.emplace(std::move(immigrant), score);
    return absl::OkStatus();
  }

  std::optional<Score> best_score() const override { return best_score_; }
  Genotype Best() override { return best_; }
  const Circuit& plain() const override { return plain_; }
  std::optional<CellFigures> nearest() const override { return nearest_; }

 private:
  int64_t Gates() const { return plain_.gate_count() + 1; }
  // A parity takes time, so under limits there may have to be more check bits.
  bool HasEpochs() const { return setup_.proposer || design_.prover().rules().HasLimits(); }

  int64_t Work(int64_t most) {
    if (baseline_) {
      if (baseline_->Step()) return 1;
      Circuit found = baseline_->result();
      if (design_.model().Of(found) <= design_.model().Of(plain_)) plain_ = std::move(found);
      baseline_.reset();
      return 1;
    }
    if (tournament_) {
      if (tournament_->Step()) return 1;
      CodeTournament::Entrant& winner = tournament_->winner();
      Switch(std::make_shared<CodeIsland>(winner.code, std::move(*winner.setup), random_.Bits(),
                                          stop_));
      tournament_.reset();
      return 1;
    }
    const int64_t done = current_->island->Advance(
        std::clamp<int64_t>(std::min(epoch_end_, next_baseline_) - work_, 1, most));
    NoteProgress();
    return done;
  }

  void NoteProgress() {
    Island& island = *current_->island;
    if (const std::optional<CellFigures> figures = island.nearest();
        figures && IsNearerToLimits(*figures, nearest_, design_.prover().rules()))
      nearest_ = figures;
    if (std::exchange(current_->noted, island.best_score()) == island.best_score()) return;
    Genotype genotype = CodedGenotype{current_->code, island.Best()}.Encode();
    const absl::StatusOr<Netlist> netlist = design_.Decode(genotype);
    if (!netlist.ok() || !Beats(design_.ScoreOf(*netlist), best_score_)) return;
    best_score_ = design_.ScoreOf(*netlist);
    best_ = std::move(genotype);
    champion_ = current_;
  }

  // Lockstep is of the design as it was written, and deserves some work too.
  void BeginBaseline() {
    const double moves =
        tuning::kBaselineShare *
        static_cast<double>(std::min(work_, tuning::kSampledMatureWorkPerGate * Gates()));
    baseline_.emplace(setup_.plain_conditions, setup_.plain_words, nullptr, plain_,
                      static_cast<int64_t>(moves), design_.model(), random_);
    next_baseline_ = tuning::kBaselineGrowth * work_;
  }

  void TellOutlook() {
    Outlook outlook{setup_.proposer ? 1 : islands_};
    const int64_t end = std::min(epoch_end_, horizon_ > work_ ? *horizon_ : INT64_MAX);
    if (end < INT64_MAX)
      outlook.evaluations_left = static_cast<int64_t>(
          (1 - tuning::kBaselineShare) * static_cast<double>(std::max<int64_t>(end - work_, 0)));
    current_->island->Expect(outlook);
  }

  void Switch(std::shared_ptr<CodeIsland> island) {
    current_ = std::move(island);
    TellOutlook();
  }

  bool SwitchTo(const StateCode& code) {
    absl::StatusOr<SampledSetup> setup = design_.SetUp(code, stop_);
    if (!setup.ok()) return false;
    Switch(std::make_shared<CodeIsland>(code, *std::move(setup), random_.Bits(), stop_));
    return true;
  }

  void BeginEpoch() {
    int64_t length = tuning::kEpochWorkPerGate * Gates();
    const bool lacks_result = !best_score_ && design_.prover().rules().HasLimits();
    if (!(horizon_ > work_) || lacks_result)
      length = std::min(length, tuning::kEpochGrowth * work_);
    is_last_epoch_ =
        horizon_ > work_ && static_cast<double>(*horizon_ - work_) <
                                tuning::kLastEpochStretch * static_cast<double>(length);
    if (is_last_epoch_) length = *horizon_ - work_;
    epoch_end_ = work_ + length;
    const bool is_first = epochs_++ == 0;
    const bool has_time =
        !is_last_epoch_ || is_first || 2 * length > tuning::kEpochWorkPerGate * Gates();
    const auto guest = std::exchange(guest_, std::nullopt);
    const bool tries_new_code =
        has_time && ((is_first && !guest) || random_.Chance(tuning::kNewCodeChance));
    if (lacks_result && (!setup_.proposer || epochs_ % 2 == 0)) {
      check_bits_ = check_bits_ < StateCode::kMostCheckBits ? 2 * check_bits_ : 1;
      if (const StateCode code = design_.NaturalCode(check_bits_); code != current_->code)
        SwitchTo(code);
    } else if (setup_.proposer && tries_new_code) {
      tournament_.emplace(
          design_, *setup_.proposer,
          is_first ? std::vector{setup_.natural_code} : std::vector<StateCode>(),
          static_cast<int64_t>(tuning::kTournamentShare * static_cast<double>(length)), Gates(),
          random_);
    } else if (guest && Beats(guest->second, best_score_) && SwitchTo(guest->first.code)) {
      current_->island->Immigrate(guest->first.logic).IgnoreError();
    } else if (champion_ != nullptr) {
      Switch(champion_);
    }
    TellOutlook();
  }

  const ClockedSetup& setup_;
  const ClockedDesign& design_;
  const std::stop_token stop_;
  Random random_;
  int64_t work_ = 0;
  std::optional<int64_t> horizon_;  // The work at which the search should end.
  int islands_ = 1;

  Circuit plain_;
  int64_t next_baseline_;
  std::optional<PlainPass> baseline_;

  std::shared_ptr<CodeIsland> current_;
  std::shared_ptr<CodeIsland> champion_;  // That found the best.
  std::optional<std::pair<CodedGenotype, Score>> guest_;
  std::optional<CodeTournament> tournament_;
  int64_t epoch_end_;
  int epochs_ = 0;
  bool is_last_epoch_ = false;
  int check_bits_ = 1;

  Genotype best_;
  std::optional<Score> best_score_;
  std::optional<CellFigures> nearest_;
};

class ClockedStrategy final : public Strategy {
 public:
  explicit ClockedStrategy(ClockedSetup setup) : setup_(std::move(setup)) {}

  int most_gates() const override { return setup_.design->most_gates(); }

  // A line's own form depends on its code's logic, which takes a while to set up.
  absl::Status CheckForm(const Genotype& genotype) const override {
    ASSIGN_OR_RETURN(const CodedGenotype decoded, CodedGenotype::Decode(genotype));
    return BitReader(decoded.logic).Read(8) == kLineEncoding
               ? setup_.design->LayoutFor(decoded.code).status()
               : setup_.design->Decode(genotype).status();
  }

  absl::StatusOr<Genotype> Encode(const Circuit& /*circuit*/) const override {
    return NotLogicAlone();
  }
  absl::StatusOr<Circuit> Decode(const Genotype& /*genotype*/) const override {
    return NotLogicAlone();
  }

 private:
  static absl::Status NotLogicAlone() {
    return BadInput("a clocked circuit is more than its logic");
  }

  std::unique_ptr<Island> MakeIsland(uint64_t seed, std::stop_token stop) const override {
    return std::make_unique<ClockedIsland>(setup_, seed, std::move(stop));
  }

  const ClockedSetup setup_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Strategy>> NewClockedStrategy(
    const std::shared_ptr<const ClockedDesign>& design, const std::stop_token& stop) {
  StateCode code = design->NaturalCode(1);
  ASSIGN_OR_RETURN(SampledSetup natural, design->SetUp(code, stop));
  const Specification& plain = design->plain_prover().specification();
  const StateTable* const table = design->table();
  return std::make_unique<ClockedStrategy>(ClockedSetup{
      design, std::move(code), std::move(natural),
      table != nullptr && table->size() > 1 ? std::optional(CodeProposer(*table)) : std::nullopt,
      NoConditions(plain.function.input_count(), plain.function.output_count()),
      sat::RandomWords(plain, {}, tuning::kStateSamples)});
}

}  // namespace tscgrid

#include "common/search/clocked/code_tournament.h"

#include <algorithm>
#include <utility>

#include "common/search/options/tuning.h"

namespace tscgrid {

CodeTournament::CodeTournament(const ClockedDesign& design, const CodeProposer& proposer,
                               std::vector<StateCode> invited, int64_t moves, int gates,
                               Random& random)
    : design_(design),
      proposer_(proposer),
      random_(random),
      invited_(std::move(invited)),
      moves_per_round_(moves / tuning::kTournamentRounds),
      size_(std::clamp<int64_t>(moves_per_round_ / tuning::kEntrantMovesPerGate / (gates + 1), 2,
                                tuning::kMostEntrants)) {}

void CodeTournament::Rate(Entrant& entrant, const Circuit& logic) const {
  const CostModel& model = design_.model();
  if (model.Of(logic) <= model.Of(entrant.setup->seed)) entrant.setup->seed = logic;
  entrant.price = entrant.overhead +
                  tuning::kCheckedGatesPerPlainGate * model.InGates(model.Of(entrant.setup->seed));
}

// Each flip-flop is one more check too.
bool CodeTournament::Enter() {
  StateCode code =
      entrants_.size() < invited_.size() ? invited_[entrants_.size()] : proposer_.Propose(random_);
  absl::StatusOr<SampledSetup> setup = design_.SetUp(code);
  if (!setup.ok()) return false;
  const double overhead =
      design_.model().InGates(design_.OverheadOf(design_.LayoutFor(code).value())) +
      setup->registers->count();
  entrants_.push_back(
      {std::move(code), std::make_unique<SampledSetup>(*std::move(setup)), overhead});
  return true;
}

bool CodeTournament::Step() {
  if (pass_ && pass_->Step()) return true;
  if (pass_) Rate(entrants_[turn_++], pass_->result());
  pass_.reset();
  if (turn_ == entrants_.size() && (turn_ == size_ || !Enter())) size_ = turn_;
  if (turn_ == size_) {
    std::ranges::stable_sort(entrants_, {}, &Entrant::price);
    if (++round_ == tuning::kTournamentRounds || size_ <= 1) return false;
    entrants_.resize(size_ = std::max<size_t>(size_ / tuning::kEntrantsPerWinner, 2));
    turn_ = 0;
  }
  const SampledSetup& setup = *entrants_[turn_].setup;
  pass_.emplace(setup.conditions, setup.first_words, setup.registers.get(), setup.seed,
                moves_per_round_ / static_cast<int64_t>(size_), design_.model(), random_);
  return true;
}

}  // namespace tscgrid

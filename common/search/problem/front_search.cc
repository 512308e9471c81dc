#include "common/search/problem/front_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/base/random.h"
#include "common/search/options/tuning.h"
#include "common/search/problem/record.h"

namespace tscgrid {
namespace {

class FrontIsland final : public Island {
 public:
  FrontIsland(const Problem& problem, const ProblemVariation& vary, uint64_t seed,
              std::stop_token stop)
      : problem_(problem),
        vary_(vary),
        stop_(std::move(stop)),
        random_(seed),
        own_(problem.strategy().NewIsland(random_.Bits(), stop_)),
        turn_left_(TurnLength()) {}

  int64_t Advance(int64_t evaluations) override {
    const int64_t done = (probing_ ? probe_ : own_)->Advance(std::min(evaluations, turn_left_));
    work_ += done;
    probe_left_ -= probing_ ? done : 0;
    if ((turn_left_ -= done) == 0) EndTurn();
    return done;
  }

  void Expect(const Outlook& outlook) override {
    Outlook half = outlook;
    if (half.evaluations_left) *half.evaluations_left /= 2;
    own_->Expect(half);
  }

  std::optional<Genotype> Emigrant() override { return own_->Emigrant(); }
  absl::Status Immigrate(const Genotype& genotype) override { return own_->Immigrate(genotype); }
  std::optional<Score> best_score() const override {
    return ProbeLeads() ? probes_best_score_ : own_->best_score();
  }
  Genotype Best() override { return ProbeLeads() ? probes_best_ : own_->Best(); }
  const Circuit& plain() const override { return own_->plain(); }
  std::optional<CellFigures> nearest() const override { return own_->nearest(); }
  std::span<const Front<Genotype>::Point> trade_offs() const override { return front_.points(); }

 private:
  // The own island takes a probe's circuit for its best only after a pass of its own.
  bool ProbeLeads() const { return Beats(probes_best_score_, own_->best_score()); }

  int64_t ShareOfWork(double share) const {
    const int64_t gates = problem_.seed().gate_count() + 1;
    const int64_t work = std::clamp(work_, tuning::kLeastFrontWorkPerGate * gates,
                                    tuning::kSampledMatureWorkPerGate * gates);
    return static_cast<int64_t>(share * static_cast<double>(work)) + 1;
  }
  int64_t TurnLength() const { return ShareOfWork(tuning::kFrontTurnShare); }

  // A run in gates may have another search than its probe.
  std::optional<Genotype> Translated(Genotype genotype, const Problem& from,
                                     const Problem& to) const {
    if (&from == &to || problem_.cost_model().is_area() || problem_.clocked() != nullptr)
      return genotype;
    const absl::StatusOr<Circuit> circuit = from.strategy().Decode(genotype);
    absl::StatusOr<Genotype> encoded =
        circuit.ok() ? to.strategy().Encode(*circuit) : circuit.status();
    return encoded.ok() ? std::optional(*std::move(encoded)) : std::nullopt;
  }

  void Collect(Island& island, const Problem& source, std::optional<Score>& collected) {
    if (std::exchange(collected, island.best_score()) == island.best_score()) return;
    const std::optional<Genotype> genotype = Translated(island.Best(), source, problem_);
    if (!genotype) return;
    const absl::StatusOr<Candidate> decoded = DecodeRecord(problem_, *genotype);
    if (!decoded.ok()) return;
    front_.Add(TradeOffOf(problem_, *decoded), *genotype);
    if (!Beats(decoded->score, best_score())) return;
    own_->Immigrate(*genotype).IgnoreError();
    probes_best_ = *genotype;
    probes_best_score_ = decoded->score;
  }

  void EndTurn() {
    probing_ ? Collect(*probe_, *probed_, probe_collected_)
             : Collect(*own_, problem_, own_collected_);
    if (!probing_ && probe_left_ <= 0) StartProbe();
    probing_ = !probing_ && probe_ != nullptr;
    turn_left_ = TurnLength();
  }

  // Anywhere along the front, or a little beyond its fast end.
  Rules TighterRules() {
    const double slowest = front_.points().back().place.delay;
    const double fastest = front_.points().front().place.delay;
    const double limit = random_.Chance(tuning::kFasterProbeChance)
                             ? fastest * std::pow(tuning::kProbeReach, random_.Unit())
                             : fastest * std::pow(slowest / std::max(fastest, 1.0), random_.Unit());
    const double tighter = std::max(std::floor(std::min(limit, slowest - 1)), 1.0);
    Rules rules = problem_.settings().rules;
    if (problem_.cost_model().is_area()) {
      rules.max_alarm_delay = rules.AlarmLimit().value_or(tuning::kFreeAlarmDelay * slowest);
      rules.max_delay = tighter;
    } else {
      rules.max_depth = static_cast<int>(tighter);
    }
    return rules;
  }

  // It starts from the front's circuits on either side of its limit.
  void StartProbe() {
    probe_.reset();
    probe_collected_.reset();
    if (front_.points().empty() || front_.points().back().place.delay <= 1) return;
    const Rules rules = TighterRules();
    probed_ = vary_(rules).value_or(nullptr);
    if (probed_ == nullptr) return;
    probe_ = probed_->strategy().NewIsland(random_.Bits(), stop_);
    probe_left_ = ShareOfWork(tuning::kProbeShare);
    const double limit = rules.max_delay.value_or(rules.max_depth.value_or(0));
    const auto& points = front_.points();
    const auto slower =
        std::ranges::find_if(points, [&](const auto& point) { return point.place.delay > limit; });
    for (auto point = slower == points.begin() ? slower : slower - 1;
         point <= slower && point != points.end(); ++point) {
      if (const std::optional<Genotype> start = Translated(point->value, problem_, *probed_))
        probe_->Immigrate(*start).IgnoreError();
    }
  }

  const Problem& problem_;
  const ProblemVariation& vary_;
  const std::stop_token stop_;
  Random random_;
  Front<Genotype> front_;
  int64_t work_ = 0;

  const std::unique_ptr<Island> own_;
  std::optional<Score> own_collected_;

  std::shared_ptr<const Problem> probed_;
  std::unique_ptr<Island> probe_;
  std::optional<Score> probe_collected_;
  int64_t probe_left_ = 0;
  Genotype probes_best_;
  std::optional<Score> probes_best_score_;

  bool probing_ = false;  // In this turn.
  int64_t turn_left_;
};

class FrontStrategy final : public Strategy {
 public:
  FrontStrategy(std::shared_ptr<const Problem> own, ProblemVariation vary)
      : own_(std::move(own)), vary_(std::move(vary)) {}

  int most_gates() const override { return own_->strategy().most_gates(); }
  absl::Status CheckForm(const Genotype& genotype) const override {
    return own_->strategy().CheckForm(genotype);
  }
  absl::StatusOr<Genotype> Encode(const Circuit& circuit) const override {
    return own_->strategy().Encode(circuit);
  }
  absl::StatusOr<Circuit> Decode(const Genotype& genotype) const override {
    return own_->strategy().Decode(genotype);
  }

 private:
  std::unique_ptr<Island> MakeIsland(uint64_t seed, std::stop_token stop) const override {
    return std::make_unique<FrontIsland>(*own_, vary_, seed, std::move(stop));
  }

  const std::shared_ptr<const Problem> own_;
  const ProblemVariation vary_;
};

}  // namespace

std::unique_ptr<Strategy> NewFrontStrategy(std::shared_ptr<const Problem> own,
                                           ProblemVariation vary) {
  return std::make_unique<FrontStrategy>(std::move(own), std::move(vary));
}

}  // namespace tscgrid

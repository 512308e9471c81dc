#include "common/proof/clocked/refutation.h"

#include <bit>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/proof/clocked/machine.h"

namespace tscgrid::clocked {
namespace {

constexpr int kRuns = 8;
constexpr int kCyclesPerRun = 256;

class RandomRun {
 public:
  RandomRun(const Subject& subject, Random& random)
      : subject_(subject),
        wanted_(subject.wanted),
        made_(subject.made),
        power_up_(LanesOf(subject.made.initial)) {
    Stimulus stimulus(subject.startup, random);
    for (int cycle = 0; cycle < kCyclesPerRun; ++cycle) inputs_.push_back(stimulus.Next());
    if (!subject.startup.has_reset()) return;
    for (uint64_t& bit : power_up_) bit ^= random.Bits() >> kLanes / 2;
    for (const auto& [input, level] : subject.startup.resets)
      inputs_[0][input] = level ? kAllLanes : 0;
  }

  // A fault or an upset arrives in cycle `arrival`. False unless it has found something.
  bool Run(const std::optional<Fault>& fault, bool is_upset, int arrival, Verdict& verdict) {
    const bool has_reset = subject_.startup.has_reset();
    Lanes given = LanesOf(subject_.wanted.initial), state = power_up_;
    const std::vector<Sum> sources = subject_.PowerUpByName();
    for (size_t bit = 0; has_reset && bit < sources.size(); ++bit)
      given[bit] = sources[bit].Of(state);
    uint64_t quiet = kAllLanes;
    for (int cycle = 0; cycle < kCyclesPerRun && quiet != 0; ++cycle) {
      const bool is_faulty = fault && cycle >= arrival;
      if (is_faulty && is_upset && cycle == arrival)
        state[fault->gate - subject_.result.port_count()] ^= kAllLanes;
      wanted_.Run(inputs_[cycle], given);
      made_.Run(inputs_[cycle], state,
                is_faulty && !is_upset ? std::optional(subject_.made.Site(*fault)) : std::nullopt);
      given = wanted_.next();
      state = made_.next();
      if (cycle == 0 && has_reset) continue;
      if (!fault && made_.Alarm() != 0) {
        verdict.false_alarms = 1;
        verdict.false_alarm = Story(made_.Alarm(), cycle, cycle + 1, "");
        return true;
      }
      quiet &= ~made_.Alarm();
      for (int j = 0; j < subject_.wanted.outputs; ++j) {
        const uint64_t wrong = (wanted_.outputs()[j] ^ made_.outputs()[j]) & quiet;
        if (wrong == 0) continue;
        const std::string story =
            Story(wrong, cycle, fault ? arrival : cycle + 1, is_upset ? "(upset) " : "(fault) ");
        if (!fault) verdict.wrong_outputs.push_back({j, story});
        if (fault)
          (is_upset ? verdict.silent_upset : verdict.silent_error) = SilentError{*fault, story, j};
        verdict.silent_errors = fault ? 1 : 0;
        return true;
      }
    }
    return false;
  }

 private:
  std::string Story(uint64_t lanes, int last, int arrival, const char* event) const {
    const int lane = kLanes - 1 - std::countl_zero(lanes);
    Sequence before, after;
    for (int cycle = 0; cycle <= last; ++cycle)
      (cycle < arrival ? before : after).Append(WordIn(inputs_[cycle], lane));
    const std::string start =
        subject_.startup.has_reset()
            ? absl::StrCat("(power-up in state ", WordIn(power_up_, lane), ")")
            : "";
    const std::string early = before.steps.empty() ? start : Joined(start, before.Text());
    return after.steps.empty() ? early : Joined(early, event + after.Text());
  }

  const Subject& subject_;
  Machine wanted_;
  Machine made_;
  Lanes power_up_;
  std::vector<Lanes> inputs_;  // By cycle.
};

}  // namespace

void Refute(const Subject& subject, Verdict& verdict) {
  Random random(0);
  for (int run = 0; run < kRuns; ++run) {
    RandomRun own(subject, random);
    if (own.Run(std::nullopt, false, 0, verdict)) return;
    if (!verdict.suspect) continue;
    const Net gate = verdict.suspect->fault.gate;
    const int arrival = 1 + random.Below(kCyclesPerRun / 4);
    if (own.Run(Fault{gate, std::nullopt, false}, false, arrival, verdict) ||
        own.Run(Fault{gate, std::nullopt, true}, false, arrival, verdict) ||
        (subject.result.IsState(gate) && own.Run(Fault{gate}, true, arrival, verdict)))
      return;
  }
}

}  // namespace tscgrid::clocked

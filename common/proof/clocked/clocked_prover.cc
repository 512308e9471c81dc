#include "common/proof/clocked/clocked_prover.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "absl/strings/str_join.h"
#include "common/base/status.h"
#include "common/circuit/clocking.h"
#include "common/proof/clocked/exploration.h"
#include "common/proof/clocked/induction.h"
#include "common/proof/clocked/refutation.h"
#include "common/proof/lock.h"
#include "common/proof/sat/proof.h"

namespace tscgrid::clocked {
namespace {

// In evaluations of a gate. With less, exploring is quicker than anything else.
constexpr double kQuickExploration = 1e8;
constexpr double kLeastExploration = 4e9;
constexpr double kExplorationPerConflict = 1e5;

std::string TestLines(const Netlist& result, const TestSet& tests) {
  std::string text;
  for (const Sequence& sequence : tests.sequences)
    absl::StrAppend(&text, "sequence ", sequence.Text(), "\n");
  auto test = tests.faults.begin();
  std::vector<std::string> lines;
  for (const Fault& fault : AllFaults(result)) {
    if (!fault.pin && !fault.stuck_at) lines.push_back("tests " + result.NameOf(fault.gate));
    const bool is_tested = test != tests.faults.end() && test->fault == fault;
    absl::StrAppend(&lines.back(), " ", is_tested ? absl::StrCat((test++)->word) : "-");
  }
  for (const std::string& line : lines) absl::StrAppend(&text, line, "\n");
  return text;
}

}  // namespace

ClockedProver::ClockedProver(const Specification& specification)
    : specification_(specification),
      clock_(ClockOf(specification.function)),
      logic_(specification.function, clock_.input),
      startup_(specification) {}

const StateSpace& ClockedProver::state_space() const {
  std::call_once(analysed_, [this] { state_space_.emplace(specification_, logic_, startup_); });
  return state_space_.value();
}

absl::Status ClockedProver::CheckClock(const Netlist& result) const {
  const std::string& name = specification_.function.NameOf(clock_.input);
  if (result.is_clocked() && ClockOf(result) != clock_)
    return BadInput("its flip-flops must take the ", clock_.level ? "rising" : "falling",
                    " edge of '", name, "', as the specification's do");
  const auto reads_clock = [&](const FlipFlop& each) {
    return each.reset && AsynchronousResetOf(result, each).value().input == clock_.input;
  };
  if (NetsFeeding(result, LogicEnds(result))[clock_.input] ||
      std::ranges::any_of(result.flip_flops, reads_clock))
    return BadInput("its logic reads the clock '", name, "'");
  const std::vector<bool> is_gate = GateNets(result);
  const TransitionLogic made(result, clock_.input);
  for (Net net = result.input_count(); net < result.net_count(); ++net) {
    if (is_gate[net] && made.places[net] == kNoNet)
      return BadInput("gate '", result.NameOf(net), "' reads the clock");
  }
  return absl::OkStatus();
}

void ClockedProver::Judge(const Netlist& result, const Rules& rules, const sat::Effort& effort,
                          bool may_explore, const ProofControl& control, Verdict& verdict) const {
  const Subject subject{rules,  startup_, clock_.input,
                        logic_, result,   TransitionLogic(result, clock_.input)};
  if (!may_explore || !Explore(subject, kQuickExploration, control, verdict)) {
    Verdict explored = verdict;
    Induct(subject, state_space(), effort, control, verdict);
    const bool is_secure = verdict.fault_secure();
    const bool is_enough = is_secure ? verdict.unknown.faults.empty() || control.is_provisional
                                     : control.is_provisional && verdict.suspect;
    const double work =
        std::max(kLeastExploration, is_secure ? 0 : kExplorationPerConflict * effort.conflicts);
    if (!is_enough && may_explore && Explore(subject, work, control, explored)) {
      verdict = std::move(explored);
    } else if (!is_secure && !control.is_provisional && !control.stop.stop_requested()) {
      Refute(subject, verdict);
    }
  }
  // Even a circuit with no test has a sequence to run.
  if (verdict.tests.sequences.empty()) verdict.tests.sequences = {{{{startup_.reset_word, 2}}}};
  if (!control.certify || !verdict.Satisfies(rules)) return verdict.certificate.clear();
  verdict.certificate = absl::StrCat(
      "tscgrid certificate 1\nrules", verdict.tsc() ? "" : " fault-secure",
      rules.care_words ? " care-words" : "", "\n", sat::CellCovers(specification_.function, result),
      verdict.certificate, TestLines(result, verdict.tests));
}

std::vector<std::string> ClockedProver::Caveats() const {
  const Netlist& function = specification_.function;
  if (!startup_.has_reset()) {
    const bool is_declared = std::ranges::all_of(
        function.flip_flops, [](const FlipFlop& each) { return each.initial.has_value(); });
    return {absl::StrCat("there is no reset, so the flip-flops must power up ",
                         specification_.library != nullptr
                             ? "at 0, which cells do NOT do by themselves"
                         : is_declared ? "with their initial values"
                                       : "with their initial values, or else at 0")};
  }
  const std::string held =
      absl::StrJoin(ResetsOf(specification_), " and ", [&](std::string* text, InputLevel reset) {
        absl::StrAppend(text, "'", function.NameOf(reset.input), "' at ", reset.level ? 1 : 0);
      });
  return {absl::StrCat("the outputs and the rails count ",
                       startup_.from_initial_values ? "from the initial values, or else " : "",
                       "once a clock edge has found ", held)};
}

// Both become logic over the result's inputs.
std::vector<std::string> FindClockedLockBreaches(const Netlist& given, const Netlist& result) {
  std::map<std::string, int> places;
  for (int k = 0; k < result.flip_flop_count(); ++k) places[result.NameOf(result.StateOf(k))] = k;
  Netlist before = LogicOf(given, given.output_count()), after = result;
  after.outputs.resize(given.output_count());
  after.flip_flops.clear();
  std::vector<Net> moved(given.net_count());
  std::iota(moved.begin(), moved.begin() + given.port_count(), 0);
  std::iota(moved.begin() + given.input_count(), moved.end(), result.input_count());
  std::vector<std::string> breaches;
  for (int k = 0; k < given.flip_flop_count(); ++k) {
    const std::string& name = given.NameOf(given.StateOf(k));
    const auto place = places.find(name);
    if (place == places.end() ||
        AsynchronousResetOf(given, given.flip_flops[k]) !=
            AsynchronousResetOf(result, result.flip_flops[place->second])) {
      breaches.push_back("flip-flop '" + name + "' was dropped, renamed or changed");
      continue;
    }
    moved[given.StateOf(k)] = result.StateOf(place->second);
    after.outputs.push_back(result.flip_flops[place->second].data);
  }
  if (!breaches.empty()) return breaches;
  before.inputs = result.inputs;
  RenumberNets(moved, before);
  return FindLockBreaches(before, after);
}

}  // namespace tscgrid::clocked

#include "common/proof/sat/proof.h"

#include <latch>
#include <map>
#include <optional>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "common/proof/faulty_netlist.h"
#include "common/proof/sat/security.h"
#include "common/proof/sat/sweep.h"
#include "common/proof/sat/test_generation.h"

namespace tscgrid::sat {
namespace {

constexpr int kRandomTests = 4096;
// A larger budget may lead a proof down a far slower path, so every proof tries this one first.
constexpr int kQuickConflicts = 15'000;
constexpr int kFirstRemainderConflicts = 20'000;
constexpr int kRemainderGrowth = 15;
// For tests that are looked for beside the sweep, and so without its help.
constexpr int kEarlyTestConflicts = 1000;
// For what is left to say about a circuit with a false alarm.
constexpr int kRefutedConflicts = 3000;

void NoteOutputs(const Sweep& sweep, Verdict& verdict) {
  for (int j = 0; j < static_cast<int>(sweep.wrong_outputs.size()); ++j) {
    const auto& [answer, word] = sweep.wrong_outputs[j];
    if (answer == Answer::kSatisfiable) verdict.wrong_outputs.push_back({j, word});
    if (answer == Answer::kUnknown) verdict.unknown.outputs.push_back(j);
  }
}

// Those with that answer, by their places in the given netlist and in its order.
std::vector<Fault> FaultsWith(Answer answer, const TestGenerator& tests, const Topology& topology) {
  std::vector<Fault> faults;
  for (const TestGenerator::FaultState& state : tests.faults()) {
    if (state.answer == answer)
      faults.emplace_back(state.fault).gate = topology.Original(state.fault.gate);
  }
  std::ranges::stable_sort(faults, {}, &Fault::gate);
  return faults;
}

class SelfCheckingProof {
 public:
  SelfCheckingProof(const Specification& specification, const Rules& rules, const Netlist& netlist,
                    Reach reach, int remainder_conflicts, const Effort& effort, int threads,
                    ProofProgress& progress, Verdict& verdict)
      : specification_(specification),
        rules_(rules),
        reach_(reach),
        remainder_conflicts_(remainder_conflicts),
        effort_(effort),
        threads_(threads),
        progress_(progress),
        verdict_(verdict),
        topology_(netlist, specification.function.output_count()),
        random_words_(RandomWords(specification, rules, kRandomTests)) {}

  void RunWithoutTests(const TestFinder& finder) {
    SecurityProof security(topology_, &decomposition_, effort_, threads_, progress_.gates);
    BeginBesideSweep(security, [] {});
    if (!verdict_.tsc()) return;
    security.ProveInGroups(sweep_.encoding);
    security.ProveExactly(sweep_.encoding);
    Note(security);
    if (!verdict_.tsc()) return;
    if (effort_.logs_proof) verdict_.certificate = Steps(security);
    finder(topology_, decomposition_, sweep_.encoding);
  }

  void Run() {
    SecurityProof security(topology_, &decomposition_, effort_, threads_, progress_.gates);
    TestGenerator tests(topology_, TestGoal::kAlarm, &decomposition_, threads_, progress_.faults);
    BeginBesideSweep(security, [&] {
      const Encoding plain = EncodeNetlist(EncodeRules(specification_, rules_), topology_);
      tests.Simulate(plain, random_words_, effort_.stop);
      tests.Solve(plain, effort_.AtMost(kEarlyTestConflicts), true);
    });
    if (verdict_.false_alarm) return JudgeDespiteFalseAlarm();
    if (verdict_.unknown.false_alarm) return LeaveFaultsOpen();
    security.ProveInGroups(sweep_.encoding);
    security.ProveExactly(sweep_.encoding);
    tests.Solve(sweep_.encoding, effort_, true);
    Note(security, tests);
    if (effort_.logs_proof && verdict_.tsc()) Certify(security, tests);
  }

 private:
  // The sweep is serial, so the rest goes on beside it, as if it will find no false alarm.
  void BeginBesideSweep(SecurityProof& security, absl::FunctionRef<void()> then) {
    std::jthread sweeping;
    if (threads_ > 1) sweeping = std::jthread([this] { CheckFaultFree(); });
    decomposition_ = Decompose(topology_, reach_, effort_, threads_);
    decomposed_.count_down();
    if (threads_ <= 1) CheckFaultFree();
    security.ProveLocally();
    then();
  }

  void CheckFaultFree() {
    // The function's gates come first, so the sweep is well under way before it has to wait.
    const auto feeds_remainder = [&](Net net) {
      decomposed_.wait();
      return decomposition_.feeds_remainder[net];
    };
    sweep_ = SweepAndCompare(specification_, rules_, topology_, feeds_remainder, effort_,
                             progress_.outputs);
    decomposed_.wait();
    NoteOutputs(sweep_, verdict_);
    Region whole(sweep_.encoding);
    for (const Equation& remainder : decomposition_.remainders) {
      const Edge violation = whole.Violation(remainder);
      const Step step =
          Settle(whole.graph(), {{violation, whole.applied()}},
                 effort_.AtMost(verdict_.unknown.false_alarm ? 0 : remainder_conflicts_));
      if (effort_.logs_proof) remainder_steps_ += "remainder\n" + step.proof;
      if (step.outcomes[0].answer == Answer::kUnknown) verdict_.unknown.false_alarm = true;
      if (step.outcomes[0].answer != Answer::kSatisfiable) continue;
      verdict_.unknown.false_alarm = false;
      verdict_.false_alarms = 1;
      verdict_.false_alarm = step.outcomes[0].example;
      return;
    }
  }

  // A flip that changes a sum may now end an alarm, and not raise one, so the rails are asked.
  void JudgeDespiteFalseAlarm() {
    const Effort brief = effort_.AtMost(kRefutedConflicts);
    SecurityProof security(topology_, nullptr, brief, threads_, progress_.gates);
    security.ProveExactly(sweep_.encoding);
    TestGenerator tests(topology_, TestGoal::kEqualRails, nullptr, threads_, progress_.faults);
    tests.Simulate(sweep_.encoding, {verdict_.false_alarm.value()}, effort_.stop);
    tests.Simulate(sweep_.encoding, random_words_, effort_.stop);
    tests.Solve(sweep_.encoding, brief, true);
    Note(security, tests);
  }

  // What was found about them assumed that there is no false alarm.
  void LeaveFaultsOpen() {
    Note(SecurityProof(topology_, nullptr, effort_, threads_, progress_.gates),
         TestGenerator(topology_, TestGoal::kEqualRails, nullptr, threads_, progress_.faults));
  }

  void Note(const SecurityProof& security, const TestGenerator& tests) {
    verdict_.untested = FaultsWith(Answer::kUnsatisfiable, tests, topology_);
    verdict_.unknown.faults = FaultsWith(Answer::kUnknown, tests, topology_);
    verdict_.witnesses.insert(tests.words().begin(), tests.words().end());
    Note(security);
  }

  void Note(const SecurityProof& security) {
    if (security.silent_flip()) return NoteSilentError(*security.silent_flip());
    for (const Net gate : security.open())
      verdict_.unknown.gates.push_back(topology_.Original(gate));
    std::ranges::sort(verdict_.unknown.gates);
  }

  void NoteSilentError(const SecurityProof::SilentFlip& flip) {
    const std::vector<TruthTable> good = EvaluateNets(topology_.netlist(), {flip.word});
    const bool stuck_at = !good[flip.gate].Get(0);
    FaultyNetlist faulty(topology_.netlist(), good);
    faulty.ChooseGate(flip.gate);
    faulty.Inject({flip.gate, std::nullopt, stuck_at});
    std::vector<TruthTable> free;
    if (specification_.dont_care) free = EvaluateNets(*specification_.dont_care, {flip.word});
    const auto is_corrupted = [&](int j) {
      const Net net = topology_.outputs()[j];
      return faulty.Value(net) != good[net] &&
             (free.empty() || !free[specification_.dont_care->outputs[j]].Any());
    };
    int output = 0;
    while (output + 1 < std::ssize(topology_.outputs()) && !is_corrupted(output)) ++output;
    verdict_.silent_errors = 1;
    verdict_.silent_error = {
        {topology_.Original(flip.gate), std::nullopt, stuck_at}, flip.word, output};
  }

  std::string Steps(const SecurityProof& security) const {
    return absl::StrCat(sweep_.certificate, decomposition_.certificate, remainder_steps_,
                        security.certificate());
  }

  void Certify(const SecurityProof& security, const TestGenerator& tests) {
    std::string& text = verdict_.certificate =
        absl::StrCat("tscgrid certificate 1\nrules", rules_.care_words ? " care-words" : "",
                     rules_.free_elsewhere ? " free-elsewhere" : "", "\n",
                     CellCovers(specification_.function, topology_.netlist()), Steps(security));
    std::vector<InputWord> words = tests.words();
    if (words.empty()) {
      // With no gates there are no tests, but some word must still be applied.
      const Outcome applied =
          Settle(sweep_.encoding.graph, {{sweep_.encoding.applied}}, effort_).outcomes[0];
      words.push_back(applied.example);
      verdict_.unknown.applied = applied.answer != Answer::kSatisfiable;
    }
    for (size_t i = 0; i < words.size(); ++i)
      absl::StrAppend(&text, i == 0 ? "" : "\n", "word ", words[i]);
    for (const TestGenerator::FaultState& state : tests.faults()) {
      if (!state.fault.pin && !state.fault.stuck_at)
        absl::StrAppend(&text, "\ntests ", topology_.netlist().NameOf(state.fault.gate));
      absl::StrAppend(&text, " ", state.word);
    }
    text += "\n";
  }

  const Specification& specification_;
  const Rules& rules_;
  const Reach reach_;
  const int remainder_conflicts_;
  const Effort& effort_;
  const int threads_;
  ProofProgress& progress_;
  Verdict& verdict_;
  const Topology topology_;
  Decomposition decomposition_;
  std::latch decomposed_{1};
  const std::vector<InputWord> random_words_;
  Sweep sweep_;
  std::string remainder_steps_;
};

}  // namespace

void CheckFunction(const Specification& specification, const Rules& rules, const Netlist& netlist,
                   const Effort& effort, Verdict& verdict) {
  const Topology topology(netlist, netlist.output_count());
  std::atomic<int> open = 0;
  Sweep sweep = SweepAndCompare(
      specification, rules, topology, [](Net) { return false; }, effort, open);
  NoteOutputs(sweep, verdict);
  verdict.certificate = std::move(sweep.certificate);
}

// The checker reads the library for itself, but must build the same formulas from it.
std::string CellCovers(const Netlist& specification, const Netlist& result) {
  std::map<std::string, const Cover*> covers;
  for (const Netlist* const netlist : {&specification, &result}) {
    for (const Node& node : netlist->nodes) {
      if (node.cell != nullptr && node.cell->IsGate()) covers[node.cell->name] = &node.cover;
    }
  }
  std::string text;
  for (const auto& [name, cover] : covers)
    absl::StrAppend(&text, "cell ", name, cover->value ? " 1 " : " 0 ",
                    absl::StrJoin(cover->cubes, " "), "\n");
  return text;
}

void CheckSelfChecking(const Specification& specification, const Rules& rules,
                       const Netlist& netlist, const Effort& effort, int threads,
                       ProofProgress& progress, Verdict& verdict, const TestFinder& finder) {
  const Verdict blank = verdict;
  if (effort.conflicts > kQuickConflicts) {
    CheckSelfChecking(specification, rules, netlist, effort.AtMost(kQuickConflicts), threads,
                      progress, verdict, finder);
    if (verdict.unknown.empty() || effort.stop.stop_requested()) return;
  }
  // Either reach can leave a remainder that is far harder than the other's, so they take turns.
  for (int64_t budget = kFirstRemainderConflicts;; budget *= kRemainderGrowth) {
    const auto conflicts = static_cast<int>(std::min<int64_t>(budget, effort.conflicts));
    for (const Reach reach : {Reach::kInputs, Reach::kEqualNets}) {
      verdict = blank;
      progress.outputs = specification.function.output_count();
      SelfCheckingProof proof(specification, rules, netlist, reach, conflicts, effort, threads,
                              progress, verdict);
      finder ? proof.RunWithoutTests(finder) : proof.Run();
      if (!verdict.unknown.false_alarm || !verdict.unknown.outputs.empty() || verdict.refuted() ||
          effort.stop.stop_requested())
        return;
    }
    if (conflicts == effort.conflicts) return;
  }
}

Excitations Excite(const Specification& specification, const Rules& rules, const Netlist& plain,
                   const Effort& effort) {
  const Topology topology(plain, plain.output_count());
  const Encoding encoding = EncodeNetlist(EncodeRules(specification, rules), topology);
  std::atomic<int> open = 0;
  TestGenerator tests(topology, TestGoal::kExcitation, nullptr, 1, open);
  tests.Simulate(encoding, RandomWords(specification, rules, kRandomTests), effort.stop);
  tests.Solve(encoding, effort, true);
  Excitations found{.impossible = FaultsWith(Answer::kUnsatisfiable, tests, topology),
                    .witnesses = {tests.words().begin(), tests.words().end()}};
  const std::vector<Fault> unsettled = FaultsWith(Answer::kUnknown, tests, topology);
  if (!unsettled.empty()) found.unsettled = unsettled[0];
  return found;
}

}  // namespace tscgrid::sat

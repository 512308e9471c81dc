#include <malloc.h>
#include <algorithm>

#include <iostream>
#include <limits>
#include <set>
#include <utility>

#include "absl/strings/str_join.h"
#include "common/base/duration.h"
#include "common/base/program.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/renderings.h"
#include "common/input/files/design_files.h"
#include "common/proof/ports.h"
#include "common/proof/prover.h"
#include "server/cli/commands.h"
#include "server/cli/report.h"
#include "server/cli/sources.h"
#include "server/cli/watched_proof.h"

namespace tscgrid {
namespace {

// Its faults are judged only once it is right without them.
void AddClockedFields(const Verdict& verdict, const Netlist& netlist, Json& json) {
  const bool has_tests =
      verdict.fault_secure() || (!verdict.by_solver && verdict.silent_errors > 0);
  json.update(
      {{"flip_flops", verdict.flip_flops},
       {"cost", verdict.cells ? Json(verdict.cells->area)
                              : Json(CostInGates(verdict.gates, verdict.flip_flops))},
       {"fault_secure",
        verdict.IsUnsafe() || verdict.fault_secure() ? Json(verdict.fault_secure()) : Json()},
       {"untested", has_tests ? Json(verdict.FaultsWithoutTests().size()) : Json()},
       {"method", verdict.by_solver ? "induction" : "exploration"},
       {"silent_upset", nullptr}});
  if (!has_tests) json["self_testing"] = nullptr;
  if (const auto& upset = verdict.silent_upset) {
    json["silent_upset"] = {{"flip_flop", netlist.NameOf(upset->fault.gate)},
                            {"word", upset->word},
                            {"output", netlist.NameOf(netlist.outputs[upset->output])}};
  }
}

Json ToJson(const Verdict& verdict, const Netlist& netlist, int64_t free_words) {
  const auto output = [&](int index) { return netlist.NameOf(netlist.outputs[index]); };
  const auto known = [](bool holds, bool is_open) {
    return holds && is_open ? Json() : Json(holds);
  };
  Json json = {{"tsc", verdict.tsc()},
               {"verdict", verdict.tsc()       ? "tsc"
                           : verdict.refuted() ? "not-tsc"
                                               : "unknown"},
               {"gates", verdict.gates},
               {"wide_gates", verdict.wide_gates},
               {"depth", verdict.depth},
               {"faults", verdict.faults},
               {"free_words", free_words},
               {"self_testing", known(verdict.untested.empty(), !verdict.unknown.faults.empty())},
               {"fault_secure", known(verdict.silent_errors == 0, !verdict.unknown.gates.empty())},
               {"wrong_outputs", Json::array()},
               {"false_alarms", verdict.false_alarms},
               {"false_alarm_word", verdict.false_alarm ? Json(*verdict.false_alarm) : Json()},
               {"untested_faults", Json::array()},
               {"silent_errors", verdict.silent_errors},
               {"silent_error", nullptr},
               {"lock_breaches", verdict.lock_breaches},
               {"too_deep", verdict.too_deep},
               {"method", verdict.by_solver ? "sat" : "enumeration"},
               {"unknown", verdict.unknown.Describe(netlist)}};
  if (verdict.is_clocked) AddClockedFields(verdict, netlist, json);
  if (verdict.cells) {
    AddFigures(*verdict.cells, json);
    json.update({{"broken_limits", verdict.broken_limits}, {"unmapped_gates", Json::array()}});
    for (const Net gate : verdict.unmapped) json["unmapped_gates"].push_back(netlist.NameOf(gate));
  }
  for (const WrongOutput& wrong : verdict.wrong_outputs) {
    json["wrong_outputs"].push_back({{"output", output(wrong.output)}, {"word", wrong.word}});
  }
  for (const Fault& fault : verdict.untested)
    json["untested_faults"].push_back(FaultAsJson(fault, netlist));
  if (const auto& error = verdict.silent_error) {
    json["silent_error"] = {{"fault", FaultAsJson(error->fault, netlist)},
                            {"word", error->word},
                            {"output", output(error->output)}};
  }
  return json;
}

void PrintProblems(const Verdict& verdict, const Netlist& netlist) {
  const auto word = [&](const InputWord& value) {
    return (verdict.is_clocked ? "the last of the inputs " : "input word ") + value;
  };
  const auto output = [&](int index) {
    return "output '" + netlist.NameOf(netlist.outputs[index]) + "'";
  };
  const char* const least = verdict.by_solver ? "at least " : "";
  for (const WrongOutput& wrong : verdict.wrong_outputs) {
    std::cout << "Wrong function: with no fault, " << output(wrong.output) << " is wrong on "
              << word(wrong.word) << "\n";
  }
  if (verdict.false_alarm) {
    std::cout << "False alarm: with no fault, the rails are equal on "
              << (verdict.is_clocked ? ""
                                     : least + Counted(verdict.false_alarms, "word") + ", such as ")
              << word(*verdict.false_alarm) << "\n";
  }
  if (verdict.too_deep) std::cout << "Too deep: the depth is over --max-depth\n";
  for (const std::string& limit : verdict.broken_limits)
    std::cout << "Over a limit: " << limit << "\n";
  if (!verdict.unmapped.empty()) {
    std::cout << "Not mapped: the library has no cell for "
              << Counted(std::ssize(verdict.unmapped), "gate") << ", such as '"
              << netlist.NameOf(verdict.unmapped[0]) << "'\n";
  }
  for (const std::string& breach : verdict.lock_breaches)
    std::cout << "Not locked: " << breach << "\n";
  if (const auto& error = verdict.silent_error) {
    std::cout << "Not fault-secure: " << least << Counted(verdict.silent_errors, "silent error")
              << ", such as\n  " << Describe(error->fault, netlist) << " corrupts "
              << output(error->output) << " on " << word(error->word) << " with no alarm\n";
  }
  if (const auto& upset = verdict.silent_upset) {
    std::cout << "Not fault-secure: an upset of flip-flop '" << netlist.NameOf(upset->fault.gate)
              << "' corrupts " << output(upset->output) << " on " << word(upset->word)
              << " with no alarm\n";
  }
  if (!verdict.untested.empty()) {
    std::cout << "Not self-testing: no " << (verdict.is_clocked ? "sequence from reset" : "word")
              << " signals " << Counted(static_cast<int64_t>(verdict.untested.size()), "fault")
              << "\n";
    for (const Fault& fault : verdict.untested)
      std::cout << "  " << Describe(fault, netlist) << "\n";
  }
}

void PrintOpenQuestions(const WatchedProof& proof, const Netlist& netlist) {
  constexpr size_t kMostListed = 20;
  const std::vector<std::string> questions = proof.verdict.unknown.Describe(netlist);
  if (questions.empty()) return;
  const std::string reason = proof.stop_reason != nullptr ? proof.stop_reason : "";
  std::cout
      << "Unknown: " << Counted(std::ssize(questions), "question") << " left open, because "
      << (reason == "time" ? "--proof-time ran out"
          : reason.empty()
              ? (proof.verdict.is_clocked
                     ? "they are beyond its methods or its budget; --proof-time lifts the budget"
                     : "one was beyond the solver's budget; --proof-time lifts that")
              : "the proof was interrupted")
      << "\n";
  for (size_t i = 0; i < std::min(questions.size(), kMostListed); ++i)
    std::cout << "  " << questions[i] << "\n";
  if (questions.size() > kMostListed)
    std::cout << "  and " << questions.size() - kMostListed << " more, which --json lists\n";
}

// Outputs that differ only on words that never occur earn a caveat, not a failure. Unless they are
// shown to differ there, the stricter rule stands.
Rules RulesFor(const Arguments& arguments, const Specification& specification, Rules rules,
               Netlist netlist, const ProofOptions& options, const std::stop_token& stop) {
  if (!specification.occurring || arguments.keep_function || rules.free_elsewhere) return rules;
  netlist.outputs.resize(std::max(netlist.output_count() - 2, 0));
  rules.free_elsewhere =
      Prover(specification, rules, options).ComputesFunction(netlist, stop) == Truth::kNo;
  return rules;
}

// Whether `some` are in the order that they have among `all`.
bool IsInOrder(const std::vector<std::string>& some, std::vector<std::string> all) {
  const std::set<std::string> kept(some.begin(), some.end());
  std::erase_if(all, [&](const std::string& name) { return !kept.contains(name); });
  return some == all;
}

// Such as "'a' as 'A'", for each port that the result calls something else.
std::vector<std::string> RenamedPorts(const Netlist& given, const Netlist& result) {
  std::vector<std::string> renamed;
  const auto compare = [&](const std::vector<std::string>& wanted,
                           const std::vector<std::string>& found) {
    for (size_t i = 0; i < wanted.size(); ++i) {
      if (wanted[i] != found[i])
        renamed.push_back(absl::StrCat("'", wanted[i], "' as '", found[i], "'"));
    }
  };
  compare(given.PortNames(), result.PortNames());
  compare(given.OutputNames(), result.OutputNames());
  return renamed;
}

}  // namespace

absl::Status Verify(const Arguments& arguments) {
  // The process is short, and would spend a fifth of it giving memory back and asking for it again.
  constexpr int kSpareBytes = 32 << 20;
  mallopt(M_TOP_PAD, kSpareBytes);
  mallopt(M_MMAP_THRESHOLD, kSpareBytes);
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(arguments.settings));
  ProofOptions options;
  absl::Time deadline = absl::InfiniteFuture();
  if (!arguments.proof_time.empty()) {
    ASSIGN_OR_RETURN(const absl::Duration time,
                     At("--proof-time", ParseDuration(arguments.proof_time)));
    deadline = SteadyNow() + time;
    options.conflicts = std::numeric_limits<int>::max();
  }
  ASSIGN_OR_RETURN(const Specification specification, LoadSpecification(arguments, settings.rules));
  std::vector<std::string> notes;
  ASSIGN_OR_RETURN(const Netlist given,
                   ReadNetlist(arguments.result, NetlistOptions(arguments, specification), &notes));
  PrintNotes(arguments.result, notes);
  ASSIGN_OR_RETURN(const Netlist netlist,
                   At(arguments.result, AlignPorts(specification, given, arguments.rails)));
  std::optional<Prover> made;
  const auto prove = [&](const ProofControl& control) {
    made.emplace(specification,
                 RulesFor(arguments, specification, settings.rules, netlist, options, control.stop),
                 options);
    return made->Prove(netlist, control);
  };
  ASSIGN_OR_RETURN(
      const WatchedProof proof,
      At(arguments.result,
         WatchProof(arguments.deliverables.ControlFor(arguments.threads), deadline, prove)));
  const Prover& prover = made.value();
  const Verdict& verdict = proof.verdict;

  const std::vector<std::string> outputs = netlist.OutputNames();
  const std::vector<std::string> rails =
      arguments.rails.empty() ? std::vector(outputs.end() - 2, outputs.end()) : arguments.rails;
  const bool reordered = !IsInOrder(netlist.PortNames(), given.PortNames()) ||
                         (arguments.rails.empty() && outputs != given.OutputNames());
  const std::vector<std::string> renamed = RenamedPorts(prover.specification().function, netlist);
  if (arguments.json) {
    Json json = ToJson(verdict, netlist, prover.AppliedFreeWords());
    json.update({{"renamed_ports", renamed},
                 {"reordered_ports", reordered},
                 {"rails", rails},
                 {"stop_reason", proof.stop_reason != nullptr ? Json(proof.stop_reason) : Json()},
                 {"caveats", prover.Caveats()}});
    PrintJson(json);
  } else {
    const bool only_lacks_tests =
        verdict.is_clocked && verdict.fault_secure() && !verdict.BreaksRules();
    std::cout << (verdict.tsc()       ? "TSC: "
                  : only_lacks_tests  ? "FAULT-SECURE, NOT TSC: "
                  : verdict.refuted() ? "NOT TSC: "
                                      : "UNKNOWN: ")
              << (verdict.cells ? DescribeFigures(*verdict.cells) + ", " : "")
              << Counted(verdict.gates, verdict.cells ? "cell" : "gate")
              << (verdict.is_clocked ? ", " + Counted(verdict.flip_flops, "flip-flop") : "")
              << ", depth " << verdict.depth << ", " << Counted(verdict.faults, "fault")
              << (verdict.is_clocked ? (verdict.by_solver ? ", judged by induction"
                                                          : ", judged in every reachable state")
                  : verdict.by_solver
                      ? ", judged with a SAT solver"
                      : " injected on " + Counted(prover.applied().Count(), "input word"))
              << "\n";
    PrintProblems(verdict, netlist);
    PrintOpenQuestions(proof, netlist);
    if (reordered) {
      std::cout << "Note: the ports are in another order, and were matched by name; the rails are '"
                << rails[0] << "' and '" << rails[1] << "'\n";
    }
    for (const std::string& caveat : prover.Caveats()) std::cout << "Note: " << caveat << "\n";
    if (!renamed.empty()) {
      std::cout << "Note: ports were matched by position, taking " << absl::StrJoin(renamed, ", ")
                << "\n";
    }
    if (verdict.wide_gates > 0 && !verdict.cells) {
      std::cout << "Note: " << Counted(verdict.wide_gates, "gate")
                << " with more than two inputs had faults on pins only; the proof does not hold "
                   "once such a gate is split up\n";
    }
    if (const int spare = given.input_count() - netlist.input_count(); spare > 0)
      std::cout << "Note: " << Counted(spare, "input")
                << " that no logic reads had no part in the proof, as power ports have none\n";
    if (verdict.tsc() && prover.AppliedFreeWords() > 0) {
      std::cout << "Note: " << FreeWordsNote(prover.AppliedFreeWords()) << "\n";
    }
  }
  if (verdict.Satisfies(prover.rules()))
    return arguments.deliverables.Write(prover, netlist, verdict);
  if (verdict.Satisfies({.accepts_untested = true}))
    return NoCircuit(
        "it is proved fault-secure, which only --accept fault-secure takes for enough");
  return NoCircuit(arguments.deliverables.Paths().empty() ? "" : "nothing was written");
}

}  // namespace tscgrid

#include <algorithm>
#include <iostream>
#include <utility>

#include "absl/strings/str_join.h"
#include "common/base/program.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/circuit_files.h"
#include "common/formats/renderings.h"
#include "common/proof/ports.h"
#include "common/proof/prover.h"
#include "server/cli/commands.h"
#include "server/cli/report.h"
#include "server/cli/sources.h"

namespace tscgrid {
namespace {

Json ToJson(const Verdict& verdict, const Netlist& netlist, int64_t free_words) {
  const auto output = [&](int index) { return netlist.NameOf(netlist.outputs[index]); };
  const auto known = [&](bool holds) {
    return holds && !verdict.unknown.empty() ? Json() : Json(holds);
  };
  Json json = {{"tsc", verdict.tsc()},
               {"gates", verdict.gates},
               {"wide_gates", verdict.wide_gates},
               {"depth", verdict.depth},
               {"faults", verdict.faults},
               {"free_words", free_words},
               {"self_testing", known(verdict.untested.empty())},
               {"fault_secure", known(verdict.silent_errors == 0)},
               {"wrong_outputs", Json::array()},
               {"false_alarms", verdict.false_alarms},
               {"false_alarm_word", verdict.false_alarm ? Json(*verdict.false_alarm) : Json()},
               {"untested_faults", Json::array()},
               {"silent_errors", verdict.silent_errors},
               {"silent_error", nullptr},
               {"lock_breaches", verdict.lock_breaches},
               {"too_deep", verdict.too_deep},
               {"method", verdict.by_solver ? "sat" : "enumeration"},
               {"unknown", verdict.unknown}};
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
  const auto word = [](const InputWord& value) { return "input word " + value; };
  const auto output = [&](int index) {
    return "output '" + netlist.NameOf(netlist.outputs[index]) + "'";
  };
  const char* const least = verdict.by_solver ? "at least " : "";
  for (const WrongOutput& wrong : verdict.wrong_outputs) {
    std::cout << "Wrong function: with no fault, " << output(wrong.output) << " is wrong on "
              << word(wrong.word) << "\n";
  }
  if (verdict.false_alarm) {
    std::cout << "False alarm: with no fault, the rails are equal on " << least
              << Counted(verdict.false_alarms, "word") << ", such as " << word(*verdict.false_alarm)
              << "\n";
  }
  for (const std::string& question : verdict.unknown)
    std::cout << "Unknown: the solver could not settle " << question << "\n";
  if (verdict.too_deep) std::cout << "Too deep: the depth is over --max-depth\n";
  for (const std::string& breach : verdict.lock_breaches)
    std::cout << "Not locked: " << breach << "\n";
  if (const auto& error = verdict.silent_error) {
    std::cout << "Not fault-secure: " << least << Counted(verdict.silent_errors, "silent error")
              << ", such as\n  " << Describe(error->fault, netlist) << " corrupts "
              << output(error->output) << " on " << word(error->word) << " with no alarm\n";
  }
  if (!verdict.untested.empty()) {
    std::cout << "Not self-testing: no word signals "
              << Counted(static_cast<int64_t>(verdict.untested.size()), "fault") << "\n";
    for (const Fault& fault : verdict.untested)
      std::cout << "  " << Describe(fault, netlist) << "\n";
  }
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
  compare(given.inputs, result.inputs);
  compare(given.OutputNames(), result.OutputNames());
  return renamed;
}

}  // namespace

absl::Status Verify(const Arguments& arguments) {
  ASSIGN_OR_RETURN(Settings settings, ParseSettings(arguments.settings));
  ASSIGN_OR_RETURN(Specification specification, LoadSpecification(arguments, settings.rules));
  std::vector<std::string> notes;
  ASSIGN_OR_RETURN(
      const Netlist given,
      ReadNetlist(arguments.result,
                  {.top = arguments.result_top, .cut_registers = arguments.reading.cut_registers},
                  &notes));
  PrintNotes(arguments.result, notes);
  ASSIGN_OR_RETURN(const Netlist netlist,
                   At(arguments.result, AlignPorts(specification, given, arguments.rails)));
  if (specification.occurring && !arguments.keep_function) {
    // Outputs that differ only on words that never occur earn a caveat, not a failure.
    Netlist function = netlist;
    function.outputs.resize(std::max(netlist.output_count() - 2, 0));
    settings.rules.free_elsewhere =
        !Prover(specification, settings.rules).ComputesFunction(function) ||
        settings.rules.free_elsewhere;
  }
  const Prover prover(std::move(specification), settings.rules);
  ASSIGN_OR_RETURN(const Verdict verdict, At(arguments.result, prover.Prove(netlist)));

  const std::vector<std::string> outputs = netlist.OutputNames();
  const std::vector<std::string> rails =
      arguments.rails.empty() ? std::vector(outputs.end() - 2, outputs.end()) : arguments.rails;
  const bool reordered =
      netlist.inputs != given.inputs || (arguments.rails.empty() && outputs != given.OutputNames());
  const std::vector<std::string> renamed = RenamedPorts(prover.specification().function, netlist);
  if (arguments.json) {
    Json json = ToJson(verdict, netlist, prover.AppliedFreeWords());
    json.update({{"renamed_ports", renamed},
                 {"reordered_ports", reordered},
                 {"rails", rails},
                 {"caveats", prover.Caveats()}});
    PrintJson(json);
  } else {
    std::cout << (verdict.tsc()       ? "TSC: "
                  : verdict.refuted() ? "NOT TSC: "
                                      : "UNKNOWN: ")
              << Counted(verdict.gates, "gate") << ", depth " << verdict.depth << ", "
              << Counted(verdict.faults, "fault")
              << (verdict.by_solver
                      ? ", judged with a SAT solver"
                      : " injected on " + Counted(prover.applied().Count(), "input word"))
              << "\n";
    PrintProblems(verdict, netlist);
    if (reordered) {
      std::cout << "Note: the ports are in another order, and were matched by name; the rails are '"
                << rails[0] << "' and '" << rails[1] << "'\n";
    }
    for (const std::string& caveat : prover.Caveats()) std::cout << "Note: " << caveat << "\n";
    if (!renamed.empty()) {
      std::cout << "Note: ports were matched by position, taking " << absl::StrJoin(renamed, ", ")
                << "\n";
    }
    if (verdict.wide_gates > 0) {
      std::cout << "Note: " << Counted(verdict.wide_gates, "gate")
                << " with more than two inputs had faults on pins only; the proof does not hold "
                   "once such a gate is split up\n";
    }
    if (verdict.tsc() && prover.AppliedFreeWords() > 0) {
      std::cout << "Note: " << FreeWordsNote(prover.AppliedFreeWords()) << "\n";
    }
  }
  if (verdict.tsc()) return arguments.deliverables.Write(prover, netlist, verdict);
  return NoCircuit(arguments.deliverables.Paths().empty() ? "" : "nothing was written");
}

}  // namespace tscgrid

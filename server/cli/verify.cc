#include <iostream>
#include <utility>

#include "absl/strings/str_join.h"
#include "common/base/program.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/circuit_files.h"
#include "common/proof/prover.h"
#include "server/cli/commands.h"
#include "server/cli/report.h"

namespace tscgrid {
namespace {

Json ToJson(const Fault& fault, const Netlist& netlist) {
  return {{"gate", netlist.NameOf(fault.gate)},
          {"input", fault.pin ? Json(*fault.pin + 1) : Json()},
          {"stuck_at", fault.stuck_at ? 1 : 0},
          {"description", Describe(fault, netlist)}};
}

Json ToJson(const Verdict& verdict, const Netlist& netlist, int64_t free_words) {
  const auto word = [&](Word value) { return FormatWord(value, netlist.input_count()); };
  const auto output = [&](int index) { return netlist.NameOf(netlist.outputs[index]); };
  Json json = {
      {"tsc", verdict.tsc()},
      {"gates", verdict.gates},
      {"wide_gates", verdict.wide_gates},
      {"depth", verdict.depth},
      {"faults", verdict.faults},
      {"free_words", free_words},
      {"self_testing", verdict.untested.empty()},
      {"fault_secure", verdict.silent_errors == 0},
      {"wrong_outputs", Json::array()},
      {"false_alarms", verdict.false_alarms},
      {"false_alarm_word", verdict.false_alarm ? Json(word(*verdict.false_alarm)) : Json()},
      {"untested_faults", Json::array()},
      {"silent_errors", verdict.silent_errors},
      {"silent_error", nullptr},
      {"lock_breaches", verdict.lock_breaches}};
  for (const WrongOutput& wrong : verdict.wrong_outputs) {
    json["wrong_outputs"].push_back({{"output", output(wrong.output)}, {"word", word(wrong.word)}});
  }
  for (const Fault& fault : verdict.untested)
    json["untested_faults"].push_back(ToJson(fault, netlist));
  if (const auto& error = verdict.silent_error) {
    json["silent_error"] = {{"fault", ToJson(error->fault, netlist)},
                            {"word", word(error->word)},
                            {"output", output(error->output)}};
  }
  return json;
}

void PrintProblems(const Verdict& verdict, const Netlist& netlist) {
  const auto word = [&](Word value) {
    return "input word " + FormatWord(value, netlist.input_count());
  };
  const auto output = [&](int index) {
    return "output '" + netlist.NameOf(netlist.outputs[index]) + "'";
  };
  for (const WrongOutput& wrong : verdict.wrong_outputs) {
    std::cout << "Wrong function: with no fault, " << output(wrong.output) << " is wrong on "
              << word(wrong.word) << "\n";
  }
  if (verdict.false_alarm) {
    std::cout << "False alarm: with no fault, the rails are equal on "
              << Counted(verdict.false_alarms, "word") << ", such as " << word(*verdict.false_alarm)
              << "\n";
  }
  for (const std::string& breach : verdict.lock_breaches)
    std::cout << "Not locked: " << breach << "\n";
  if (const auto& error = verdict.silent_error) {
    std::cout << "Not fault-secure: " << Counted(verdict.silent_errors, "silent error")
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
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(arguments.settings));
  ASSIGN_OR_RETURN(Specification specification, ReadSpecification(arguments.specification));
  RETURN_IF_ERROR(At(arguments.specification, CheckRules(specification, settings.rules)));
  ASSIGN_OR_RETURN(const Netlist netlist, ReadNetlist(arguments.result));
  const Prover prover(std::move(specification), settings.rules);
  ASSIGN_OR_RETURN(const Verdict verdict, At(arguments.result, prover.Prove(netlist)));

  const std::vector<std::string> renamed = RenamedPorts(prover.specification().function, netlist);
  if (arguments.json) {
    Json json = ToJson(verdict, netlist, prover.AppliedFreeWords());
    json["renamed_ports"] = renamed;
    PrintJson(json);
  } else {
    std::cout << (verdict.tsc() ? "TSC: " : "NOT TSC: ") << Counted(verdict.gates, "gate")
              << ", depth " << verdict.depth << ", " << Counted(verdict.faults, "fault")
              << " injected on " << Counted(prover.applied().Count(), "input word") << "\n";
    PrintProblems(verdict, netlist);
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
  return verdict.tsc() ? absl::OkStatus() : NoCircuit("");
}

}  // namespace tscgrid

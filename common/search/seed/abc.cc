#include "common/search/seed/abc.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "common/base/status.h"
#include "common/base/tool.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/seed/factoring.h"

namespace tscgrid {
namespace {

// Every gate of two inputs costs the same, and an inverter next to nothing, as it is absorbed.
std::string GateLibrary() {
  std::string text = "GATE zero 0 y=CONST0;\nGATE one 0 y=CONST1;\n";
  int number = 0;
  for (const std::string function :
       {"a", "!a", "a*b", "a+b", "!(a*b)", "!(a+b)", "a*!b", "a+!b", "a*!b+!a*b", "a*b+!a*!b"}) {
    absl::StrAppend(&text, "GATE g", number++, function.size() < 3 ? " 0.01 y=" : " 1 y=", function,
                    "; PIN * UNKNOWN 1 999 1 0 1 0\n");
  }
  return text;
}

// Users' names never reach ABC.
Specification NumberedPorts(const Circuit& circuit) {
  Specification ports{.function = {.name = "seed"}};
  for (int i = 0; i < circuit.inputs; ++i) ports.function.inputs.push_back(absl::StrCat("i", i));
  for (size_t j = 0; j < circuit.outputs.size(); ++j)
    ports.function.outputs.push_back(ports.function.Add({absl::StrCat("o", j)}));
  return ports;
}

absl::StatusOr<Circuit> RunScript(Tool& abc, const Circuit& plain, const std::string& script) {
  RETURN_IF_ERROR(abc.Put("in.blif", WriteBlif(ToNetlist(plain, NumberedPorts(plain)))));
  RETURN_IF_ERROR(abc.Put("out.blif", ""));
  RETURN_IF_ERROR(abc.Run(
      {"-s", "-c",
       "read_genlib gates.genlib; read_blif in.blif; strash; " + script + "; write_blif out.blif"},
      absl::Seconds(30)));
  ASSIGN_OR_RETURN(std::string text, abc.Get("out.blif", kMaxFileBytes));
  ASSIGN_OR_RETURN(const Specification result, ParseSpecification("ABC's result", std::move(text)));
  const std::optional<Circuit> circuit = FactorNetlist(result.function, kMaxGates - kMaxOutputs);
  if (!circuit || circuit->inputs != plain.inputs ||
      circuit->outputs.size() != plain.outputs.size())
    return BadInput("ABC's result does not fit");
  return Tidy(*circuit);
}

}  // namespace

std::optional<Circuit> OptimiseWithAbc(const Circuit& plain) {
  absl::StatusOr<Tool> abc = Tool::Find("berkeley-abc", "berkeley-abc");
  if (!abc.ok() || plain.gates.empty() || !abc->Put("gates.genlib", GateLibrary()).ok())
    return std::nullopt;
  const std::string resubstitute =
      "resub -K 8 -N 2; rewrite -z -l; resub -K 12 -N 2 -l; refactor -z -l; ";
  const std::string map = "dch; amap -m; mfs2 -a";
  const auto through_tables = [&](int width) {
    return absl::StrCat("dch; if -a -K ", width, "; mfs2 -a -W 8 -M 500; strash; dc2; ",
                        resubstitute);
  };
  const std::array<std::string, 5> scripts = {
      "ifraig; dc2; " + resubstitute + "dc2; " + map, through_tables(4) + through_tables(6) + map,
      resubstitute + map + " -W 30 -M 1000", through_tables(3) + through_tables(5) + map,
      "dc2 -b; " + map};
  Circuit best = plain;
  Circuit current = plain;
  const int rounds =
      std::clamp(tuning::kAbcGateRounds / plain.total_gates(), 1, tuning::kAbcMostRounds);
  for (int round = 0; round < rounds; ++round) {
    absl::StatusOr<Circuit> result = RunScript(*abc, current, scripts[round % scripts.size()]);
    if (!result.ok()) break;
    if (result->total_gates() <= best.total_gates()) best = *result;
    current = result->total_gates() <= best.total_gates() * tuning::kAbcSlack ? *result : best;
  }
  return best;
}

}  // namespace tscgrid

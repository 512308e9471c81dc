#include <algorithm>

#include "absl/strings/str_join.h"
#include "common/base/status.h"
#include "common/circuit/clocking.h"
#include "common/circuit/limits.h"
#include "common/input/files/design_files.h"
#include "server/cli/commands.h"
#include "server/cli/output.h"
#include "server/cli/sources.h"

namespace tscgrid {

absl::Status Inspect(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const ReadOptions reading, LoadReadOptions(arguments));
  ASSIGN_OR_RETURN(const Specification specification,
                   ReadDesign(arguments.specifications, reading));
  PrintWarnings(specification);
  const Netlist& function = specification.function;
  const bool countable = function.input_count() <= kMaxEnumeratedInputs && !function.is_clocked();
  const std::vector<std::string> inputs = function.PortNames();
  std::vector<std::string> resets;
  for (const auto& [input, level] : ResetsOf(specification))
    resets.push_back(absl::StrCat(inputs[input], level ? "=1" : "=0"));
  const InputLevel clock = function.is_clocked() ? ClockOf(function) : InputLevel();
  const Behaviour behaviour = countable ? Tabulate(specification) : Behaviour();
  const auto count = [&](int64_t number) { return countable ? Json(number) : Json(); };
  int64_t ones = 0;
  int64_t free = 0;
  for (const Behaviour::Output& output : behaviour.outputs) {
    ones += output.ones.Count();
    free += (~output.care).Count();
  }
  const int64_t free_words = (~behaviour.CareWords()).Count();
  const std::vector<std::string> outputs = function.OutputNames();
  const std::vector<bool> is_gate = GateNets(function);
  const int64_t gates = std::count(is_gate.begin(), is_gate.end(), true);

  if (arguments.json) {
    PrintJson({{"name", function.name},
               {"inputs", inputs.size()},
               {"outputs", function.output_count()},
               {"ones", count(ones)},
               {"free", count(free)},
               {"free_words", count(free_words)},
               {"gates", specification.has_gates ? Json(gates) : Json()},
               {"input_names", inputs},
               {"output_names", outputs},
               {"depth", specification.has_gates ? Json(Depth(function)) : Json()},
               {"registers", specification.registers.size()},
               {"flip_flops", function.flip_flop_count()},
               {"clock", function.is_clocked() ? Json(inputs[clock.input]) : Json()},
               {"resets", resets},
               {"notes", specification.notes},
               {"warnings", specification.warnings}});
    return absl::OkStatus();
  }
  Table table = {{"Name", function.name},
                 {"Inputs", absl::StrCat(inputs.size(), ": ", absl::StrJoin(inputs, " "))},
                 {"Outputs", absl::StrCat(outputs.size(), ": ", absl::StrJoin(outputs, " "))},
                 {"Ones", absl::StrCat(ones, " (word, output) pairs are specified as 1")},
                 {"Free", absl::StrCat(free, " pairs are don't-cares, and ", free_words,
                                       " words specify no output")}};
  if (!countable) table.resize(3);
  if (specification.has_gates)
    table.push_back({"Gates", absl::StrCat(gates, ", with a depth of ", Depth(function))});
  if (function.is_clocked()) {
    table.push_back({"Flip-flops", absl::StrCat(function.flip_flop_count(), ", on the ",
                                                clock.level ? "rising" : "falling", " edge of ",
                                                inputs[clock.input])});
    table.push_back({"Reset", resets.empty() ? "none, so it starts from its initial values"
                                             : absl::StrJoin(resets, " ")});
  }
  if (!specification.registers.empty()) {
    table.push_back({"Registers", absl::StrCat(specification.registers.size(),
                                               " cut into ports, and not covered by any check")});
  }
  for (const std::string& note : specification.notes) table.push_back({"Note", note});
  PrintTable(table);
  return absl::OkStatus();
}

}  // namespace tscgrid

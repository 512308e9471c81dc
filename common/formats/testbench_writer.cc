#include "common/formats/testbench_writer.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "common/formats/verilog_writer.h"

namespace tscgrid {
namespace {

constexpr const char* kBenchText = R"(
module {bench};
  localparam INPUTS = {inputs}, OUTPUTS = {outputs}, WORDS = {words};

  // Bit 0 is the first port. The rails follow the outputs.
  reg [0:INPUTS-1] applied;
  wire [0:INPUTS-1] in = applied;
  wire [0:OUTPUTS+1] out;
  {module} dut ({connections});

  // An x is an output that is free on that word.
  reg [0:INPUTS-1] word [0:WORDS-1];
  reg [0:OUTPUTS-1] expected [0:WORDS-1];
  integer faults = 0, failures = 0, alarms, silent, i;

  task apply_words;
    begin
      alarms = 0;
      silent = 0;
      for (i = 0; i < WORDS; i = i + 1) begin
        applied = word[i];
        #1;
        if (^out === 1'bx) silent = silent + 1;
        else if (out[OUTPUTS] == out[OUTPUTS+1]) alarms = alarms + 1;
        else if ((|(out[0:OUTPUTS-1] ^ expected[i])) === 1'b1) silent = silent + 1;
      end
    end
  endtask

  task judge_fault;
    begin
      apply_words;
      faults = faults + 1;
      if (alarms == 0 || silent != 0) begin
        failures = failures + 1;
        $display("FAIL: fault %0d gives %0d alarms and %0d silent errors", faults, alarms, silent);
      end
    end
  endtask

  initial begin
{table}
    apply_words;
    if (alarms != 0 || silent != 0) begin
      failures = failures + 1;
      $display("FAIL: with no fault, %0d alarms and %0d wrong words", alarms, silent);
    end

{injections}
    if (failures != 0) $fatal(1, "FAIL: %0d checks failed", failures);
    $display("PASS: %0d faults injected on %0d words", faults, WORDS);
    $finish;
  end
endmodule
)";

std::string TableOf(const Specification& specification, const std::vector<InputWord>& words) {
  const Netlist& function = specification.function;
  const std::vector<TruthTable> values = EvaluateNets(function, words);
  std::vector<TruthTable> free;
  if (specification.dont_care) free = EvaluateNets(*specification.dont_care, words);
  std::string text;
  for (Word k = 0; k < words.size(); ++k) {
    std::string expected;
    for (int j = 0; j < function.output_count(); ++j) {
      const bool is_free =
          specification.dont_care && free[specification.dont_care->outputs[j]].Get(k);
      expected += is_free ? 'x' : values[function.outputs[j]].Get(k) ? '1' : '0';
    }
    absl::StrAppend(&text, "    word[", k, "] = ", std::max<size_t>(words[k].size(), 1), "'b",
                    words[k].empty() ? "0" : words[k], "; expected[", k, "] = ", expected.size(),
                    "'b", expected, ";\n");
  }
  return text;
}

}  // namespace

std::string WriteTestbench(const Specification& specification, const Netlist& netlist,
                           const TestSet& tests) {
  const VerilogNames names(netlist, specification.interface);
  std::vector<std::string> connections;
  for (const VerilogNames::ModulePort& port : names.ports()) {
    if (port.bits.empty()) continue;
    const std::string bits = absl::StrJoin(port.bits, ", ", [&](std::string* text, int bit) {
      absl::StrAppend(text, port.direction == "output" ? "out[" : "in[", bit, "]");
    });
    connections.push_back(absl::StrCat("\n    .", port.name, "({", bits, "})"));
  }
  std::string injections;
  int number = 0;
  for (const auto& [fault, word] : tests.faults) {
    const int width = static_cast<int>(netlist.NodeOf(fault.gate).fanins.size());
    const std::string wire = absl::StrCat("dut.", names.InstanceFor(fault.gate), ".",
                                          fault.pin ? PinWire(*fault.pin, width) : "y");
    absl::StrAppend(&injections, "    force ", wire, " = 1'b", fault.stuck_at ? 1 : 0,
                    "; judge_fault; release ", wire, ";  // ", ++number, "\n");
  }
  return WriteVerilog(netlist, names) +
         absl::StrReplaceAll(kBenchText,
                             {{"{bench}", names.ModuleFor("_tsc_bench")},
                              {"{module}", names.module()},
                              {"{inputs}", absl::StrCat(std::max(netlist.input_count(), 1))},
                              {"{outputs}", absl::StrCat(netlist.output_count() - 2)},
                              {"{words}", absl::StrCat(tests.words.size())},
                              {"{connections}", absl::StrJoin(connections, ",")},
                              {"{table}", TableOf(specification, tests.words)},
                              {"{injections}", injections}});
}

}  // namespace tscgrid

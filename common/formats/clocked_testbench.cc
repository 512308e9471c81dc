#include "common/formats/clocked_testbench.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "common/circuit/clocking.h"
#include "common/formats/verilog_writer.h"

namespace tscgrid {
namespace {

constexpr const char* kClockedBenchText = R"(
module {bench};
  localparam INPUTS = {inputs}, OUTPUTS = {outputs}, STEPS = {steps}, SEQUENCES = {sequences};
  localparam HAS_RESET = {has_reset}, ACTIVE = 1'b{active}, CYCLES_AFTER_UPSET = 4;

  // Bit 0 is the first port but the clock. The rails follow the outputs.
  reg clock = ~ACTIVE;
  reg [0:INPUTS-1] applied;
  wire [0:INPUTS-1] in = applied;
  wire [0:OUTPUTS+1] out;
  wire [0:OUTPUTS-1] wanted;
  {module} dut ({connections});
  {reference} original ({reference_connections});

  // A step is a word that is held for some cycles. A sequence ends where the next one starts.
  reg [0:INPUTS-1] word [0:STEPS-1];
  integer cycles [0:STEPS-1];
  integer first [0:SEQUENCES];
  integer step, held, last, faults = 0, upsets = 0, failures = 0, i;
  reg alarmed, wrong;

  task tick;
    begin
      clock = ACTIVE;
      #1 clock = ~ACTIVE;
      held = held + 1;
      if (held == cycles[step] && step < last) begin
        step = step + 1;
        held = 0;
      end
      #1 applied = word[step];
      #1;
    end
  endtask

  task start(input integer number);
    begin
      step = first[number];
      last = first[number+1] - 1;
      {held, alarmed, wrong} = 0;
      applied = word[step];
      #1;
{power_up}      #1;
      if (HAS_RESET) tick;
    end
  endtask

  task judge_cycle;
    begin
      if (^out !== 1'bx && out[OUTPUTS] == out[OUTPUTS+1]) alarmed = 1;
      else if (!alarmed && (^out === 1'bx || out[0:OUTPUTS-1] !== wanted)) wrong = 1;
      tick;
    end
  endtask

  // All of the sequence but that many cycles.
  task run_leaving(input integer left);
    begin
      #1;
      while (!alarmed && (step < last || held < cycles[step] - left)) judge_cycle;
    end
  endtask

  task judge_fault;
    begin
      run_leaving(0);
      faults = faults + 1;
      if (!alarmed || wrong) begin
        failures = failures + 1;
        $display("FAIL: fault %0d: alarm %b, wrong output before it %b", faults, alarmed, wrong);
      end
    end
  endtask

  task judge_upset;
    begin
      #1 repeat (CYCLES_AFTER_UPSET) judge_cycle;
      upsets = upsets + 1;
      if (wrong) begin
        failures = failures + 1;
        $display("FAIL: upset %0d makes an output wrong before any alarm", upsets);
      end
    end
  endtask

  initial begin
{table}
    for (i = 0; i < SEQUENCES; i = i + 1) begin
      start(i);
      run_leaving(0);
      if (alarmed || wrong) begin
        failures = failures + 1;
        $display("FAIL: with no fault, sequence %0d: alarm %b, wrong output %b", i + 1, alarmed, wrong);
      end
    end

{injections}
    if (failures != 0) $fatal(1, "FAIL: %0d checks failed", failures);
    $display("PASS: %0d faults and %0d upsets injected on %0d sequences", faults, upsets, SEQUENCES);
    $finish;
  end
endmodule
)";

std::string ConnectionsOf(const VerilogNames& names, Net clock, const char* outputs) {
  std::vector<std::string> connections;
  for (const VerilogNames::ModulePort& port : names.ports()) {
    if (port.bits.empty()) continue;
    const std::string bits = absl::StrJoin(port.bits, ", ", [&](std::string* text, int bit) {
      *text += port.direction == "output" ? absl::StrCat(outputs, "[", bit, "]")
               : bit == clock             ? "clock"
                                          : absl::StrCat("in[", bit - (bit > clock ? 1 : 0), "]");
    });
    connections.push_back(absl::StrCat("\n    .", port.name, "({", bits, "})"));
  }
  return absl::StrJoin(connections, ",");
}

std::string PowerUpOf(const Netlist& netlist, const VerilogNames& names, const char* instance) {
  std::string text;
  for (int k = 0; k < netlist.flip_flop_count(); ++k) {
    absl::StrAppend(&text, "      ", instance, ".", names.InstanceFor(netlist.StateOf(k)), ".",
                    kStateRegister, " = ", netlist.flip_flops[k].initial.value_or(false) ? 1 : 0,
                    ";\n");
  }
  return text;
}

std::string InjectionsOf(const Netlist& netlist, const VerilogNames& names, const TestSet& tests) {
  std::string text;
  std::map<Net, int> sequence_of;
  int number = 0;
  for (const auto& [fault, sequence] : tests.faults) {
    const bool is_state = netlist.IsState(fault.gate);
    if (is_state) sequence_of[fault.gate] = sequence;
    const std::string wire = absl::StrCat(
        "dut.", names.InstanceFor(fault.gate), ".",
        is_state ? (fault.pin ? kDataWire : kStateWire)
        : fault.pin
            ? PinWire(*fault.pin, static_cast<int>(netlist.NodeOf(fault.gate).fanins.size()))
            : "y");
    absl::StrAppend(&text, "    start(", sequence, "); force ", wire, " = 1'b",
                    fault.stuck_at ? 1 : 0, "; judge_fault; release ", wire, ";  // ", ++number,
                    "\n");
  }
  for (Net net = netlist.port_count(); net < netlist.input_count(); ++net) {
    const std::string state = absl::StrCat("dut.", names.InstanceFor(net), ".", kStateRegister);
    absl::StrAppend(&text, "    start(", sequence_of[net], "); run_leaving(1); ", state, " = ~",
                    state, "; judge_upset;\n");
  }
  return text;
}

}  // namespace

std::string WriteClockedTestbench(const Specification& specification, const Netlist& netlist,
                                  const TestSet& tests) {
  const VerilogNames names(netlist, specification.interface);
  Netlist original = specification.function;
  original.name = netlist.name + "_tsc_original";
  const VerilogNames original_names(original, {});
  const InputLevel clock = ClockOf(original);
  std::string table;
  int steps = 0;
  for (size_t k = 0; k < tests.sequences.size(); ++k) {
    absl::StrAppend(&table, "    first[", k, "] = ", steps, ";\n");
    for (const auto& [word, cycles] : tests.sequences[k].steps) {
      absl::StrAppend(&table, "    word[", steps, "] = ", std::max<size_t>(word.size(), 1), "'b",
                      word.empty() ? "0" : word, "; cycles[", steps, "] = ", cycles, ";\n");
      ++steps;
    }
  }
  absl::StrAppend(&table, "    first[SEQUENCES] = STEPS;\n");
  return WriteVerilog(netlist, names) + WriteVerilog(original, original_names) +
         absl::StrReplaceAll(
             kClockedBenchText,
             {{"{bench}", names.ModuleFor("_tsc_bench")},
              {"{module}", names.module()},
              {"{reference}", original_names.module()},
              {"{inputs}", absl::StrCat(std::max(netlist.port_count() - 1, 1))},
              {"{outputs}", absl::StrCat(netlist.output_count() - 2)},
              {"{steps}", absl::StrCat(steps)},
              {"{sequences}", absl::StrCat(tests.sequences.size())},
              {"{has_reset}", ResetsOf(specification).empty() ? "0" : "1"},
              {"{active}", clock.level ? "1" : "0"},
              {"{connections}", ConnectionsOf(names, clock.input, "out")},
              {"{reference_connections}", ConnectionsOf(original_names, clock.input, "wanted")},
              {"{power_up}",
               PowerUpOf(netlist, names, "dut") + PowerUpOf(original, original_names, "original")},
              {"{table}", table},
              {"{injections}", InjectionsOf(netlist, names, tests)}});
}

}  // namespace tscgrid

// Whatever a netlist instantiates must reach the prover, however it is spelt. Each test puts a gate
// that can never raise the alarm into a TSC netlist, and the verdict must turn.
#include <map>
#include <utility>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/substitute.h"
#include "common/circuit/conversion.h"
#include "common/formats/blif_writer.h"
#include "common/input/files/design_files.h"
#include "common/proof/ports.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"
#include "tests/support/sandbox.h"

namespace tscgrid {
namespace {

enum class Reading { kWire, kGate, kGateUnlessOutput, kRefusal };

// Makes $1 a copy of $0.
struct Spelling {
  std::string text;
  Reading reading = Reading::kGate;
  std::string definitions;
};

// The netlist's text, with `extra` among its gates.
using Writer = std::string (*)(const Netlist&, const std::string& extra);

std::string AsBlif(const Netlist& netlist, const std::string& extra) {
  return absl::StrReplaceAll(WriteBlif(netlist), {{".end\n", extra + "\n.end\n"}});
}

std::vector<std::string> PinsOf(const Netlist& netlist, const Node& node) {
  std::vector<std::string> pins;
  for (const Net fanin : node.fanins) pins.push_back(netlist.NameOf(fanin));
  return pins;
}

std::string AsBench(const Netlist& netlist, const std::string& extra) {
  std::string text;
  for (const std::string& name : netlist.inputs) text += "INPUT(" + name + ")\n";
  for (const std::string& name : netlist.OutputNames()) text += "OUTPUT(" + name + ")\n";
  for (const Node& node : netlist.nodes) {
    const uint64_t table = LocalFunction(node).chunks()[0];
    absl::StrAppend(&text, node.name, " = ",
                    node.fanins.empty()
                        ? (table == 0 ? "gnd" : "vdd")
                        : absl::StrCat("LUT 0x", absl::Hex(table), " (",
                                       absl::StrJoin(PinsOf(netlist, node), ", "), ")"),
                    "\n");
  }
  return text + extra + "\n";
}

std::string AsVerilog(const Netlist& netlist, const std::string& extra) {
  // By truth table. $0 and $1 are the pins.
  const std::map<uint64_t, const char*> forms = {
      {1, "~($0 | $1)"}, {2, "$0 & ~$1"}, {4, "~$0 & $1"},  {6, "$0 ^ $1"},   {7, "~($0 & $1)"},
      {8, "$0 & $1"},    {9, "$0 ~^ $1"}, {11, "$0 | ~$1"}, {13, "~$0 | $1"}, {14, "$0 | $1"}};
  std::string text = absl::StrCat("module top(input ", absl::StrJoin(netlist.inputs, ", "),
                                  ", output ", absl::StrJoin(netlist.OutputNames(), ", "), ");\n");
  for (const Node& node : netlist.nodes) {
    const uint64_t table = LocalFunction(node).chunks()[0];
    const std::vector<std::string> pins = PinsOf(netlist, node);
    absl::StrAppend(&text, "assign ", node.name, " = ",
                    pins.empty()       ? absl::StrCat("1'b", table)
                    : pins.size() == 1 ? (table == 1 ? "~" : "") + pins[0]
                                       : absl::Substitute(forms.at(table), pins[0], pins[1]),
                    ";\n");
  }
  return text + extra + "\nendmodule\n";
}

enum class Place { kNowhere, kInputStem, kOutput };

std::string WithGate(Netlist netlist, Place place, const Spelling& spelling, Writer write) {
  const std::string from = netlist.NameOf(Draw(0, netlist.net_count() - 1));
  if (place == Place::kNowhere)
    return write(netlist, absl::Substitute(spelling.text, from, "extra")) + spelling.definitions;
  // The port is renamed inside, and then given its own name back in the list of ports.
  std::string& name = place == Place::kInputStem
                          ? netlist.inputs[Draw(0, netlist.input_count() - 1)]
                          : netlist.nodes[netlist.outputs[0] - netlist.input_count()].name;
  const std::string port = std::exchange(name, "extra");
  std::string text =
      write(netlist, place == Place::kInputStem ? absl::Substitute(spelling.text, port, "extra")
                                                : absl::Substitute(spelling.text, "extra", port));
  return text.replace(text.find("extra"), 5, port) + spelling.definitions;
}

void RequireEverySpellingTurns(const std::string& file, Writer write,
                               const std::vector<Spelling>& spellings, int cases) {
  ForAll(cases, [&] {
    const Circuit drawn = DrawCircuit(Draw(2, 5), 12);
    const Specification specification{.function = ToNetlist(drawn, PortsOf(drawn))};
    const Netlist netlist = DrawTscCircuit(specification, {}).value();
    const Sandbox box;
    const auto judge = [&](const std::string& text) -> absl::StatusOr<Verdict> {
      const auto read =
          ReadNetlist(box.Write(file, text), {.top = file.ends_with(".v") ? "top" : ""});
      if (!read.ok()) return read.status();
      return Prover(specification, {}).Prove(Must(AlignPorts(specification, *read, {})));
    };
    // A format with no wires has a buffer for each, which may already spoil it.
    const Verdict before = Must(judge(write(netlist, "")));
    Require(before.tsc() || file.ends_with(".bench"), "it starts as TSC");
    for (const Spelling& spelling : spellings) {
      for (const Place place : {Place::kNowhere, Place::kInputStem, Place::kOutput}) {
        // An output that is only a wire would turn into a buffer by losing its name.
        if (place == Place::kOutput && !GateNets(netlist)[netlist.outputs[0]]) continue;
        const std::string text = WithGate(netlist, place, spelling, write);
        const absl::StatusOr<Verdict> after = judge(text);
        Require(after.ok() == (spelling.reading != Reading::kRefusal), text + ErrorOf(after));
        if (!after.ok()) continue;
        const bool is_wire =
            spelling.reading == Reading::kWire ||
            (spelling.reading == Reading::kGateUnlessOutput && place == Place::kOutput);
        Require(is_wire ? after->tsc() == before.tsc()
                        : after->untested.size() > before.untested.size(),
                text);
      }
    }
  });
}

TEST(ExactGates, InBlif) {
  const std::string cell = ".model cell\n.inputs A VPWR\n.outputs X Y\n";
  RequireEverySpellingTurns(
      "r.blif", AsBlif,
      {{".conn $0 $1", Reading::kWire},
       {".names $0 $1\n1 1", Reading::kGateUnlessOutput},
       {".names $0 $1\n0 0", Reading::kGateUnlessOutput},
       {".names $$false\n.names $0 $1\n1 1", Reading::kGateUnlessOutput},
       {".names $0 $0 $1\n11 1"},
       {".names $0 $$true $1\n1- 1"},
       {".gate $$_BUF_ A=$0 Y=$1"},
       {".subckt $$_AND_ A=$0 B=$$true Y=$1"},
       {".gate SB_LUT4 I0=$0 I1=$$false I2=$$false I3=$$false O=$1\n.param LUT_INIT 10"},
       {".subckt cell A=$0 VPWR=$$true X=$1", Reading::kGate, cell + ".names A X\n1 1\n.names Y\n"},
       {".subckt cell A=$0 VPWR=$$true X=$1", Reading::kGate,
        cell + ".conn A t\n.conn t X\n.names A Y\n0 1\n"},
       {".subckt cell A=$0 X=$1", Reading::kGate, cell + ".names A Y\n1 1\n.names Y X\n1 1\n"},
       {".subckt outer A=$0 X=$1", Reading::kGate,
        ".model outer\n.inputs A\n.outputs X\n.subckt cell A=A X=X\n" + cell +
            ".conn A X\n.names Y\n"},
       {".names $0 $$undef $1\n1- 1", Reading::kRefusal},
       {".names u\n-\n.names $0 u $1\n1- 1", Reading::kRefusal},
       {".subckt stub A=$0 X=$1", Reading::kRefusal, ".model stub\n.inputs A\n.outputs X\n"},
       {".subckt box A=$0 X=$1", Reading::kRefusal,
        ".model box\n.inputs A\n.outputs X\n.blackbox\n"}},
      20);
}

TEST(ExactGates, InBench) {
  RequireEverySpellingTurns("r.bench", AsBench,
                            {{"$1 = BUFF($0)"},
                             {"$1 = AND($0)"},
                             {"$1 = XOR($0)"},
                             {"$1 = OR($0, $0)"},
                             {"$1 = LUT 0x2 ($0)"},
                             {"t = NOT($0)\n$1 = NOT(t)"}},
                            20);
}

TEST(ExactGates, InVerilog) {
  RequireEverySpellingTurns(
      "r.v", AsVerilog,
      {{"assign $1 = $0; /* buf */ // and", Reading::kWire},
       {"buf ($1, $0);"},
       {"buf #(1, 2) \\g[0] ($1, spare, $0);"},
       {"and #1.5 g($1, $0);"},
       {"(* keep *) xor ($1, $0);"},
       {"nor (t, $0), g($1, t);"},
       {"or ($1, $0, 0, 1'b0);"},
       {"`define GATE(y, a) buf (y, a)\n`GATE($1, $0);"},
       {"generate if (1) begin : block and ($1, $0); end endgenerate"},
       {"assign $1 = $0 & 1'b1;"},
       {"assign $1 = ~(~$0);"},
       {"\\$$_BUF_ g(.A($0), .Y($1));"},
       {"cell1 g(.A($0), .X($1), .VPWR(1'b1), .VGND(1'b0));", Reading::kGate,
        "module cell1(input A, VPWR, VGND, output X); assign X = A; endmodule"},
       {"cell1 #(2) g($0, $1, );", Reading::kGate,
        "module cell1 #(parameter D = 1) (input A, output reg X, output Y); always @(A or Y) X = "
        "A; assign Y = 0; endmodule"},
       {"cell1 g($0, $1);", Reading::kGate,
        "module tie(input V, output Y); assign Y = 1; endmodule\n"
        "module cell1(input A, output X); tie t(A, ); assign X = A; endmodule"},
       {"cover #(2) g($0, $1);", Reading::kGate,
        "module cover #(parameter D = 1) (input A, output X); assign X = A; endmodule"},
       {"own ($1, $0);", Reading::kGate,
        "primitive own(X, A); output X; input A; table 0 : 0; 1 : 1; endtable endprimitive"},
       {"buf g[1:0] ({$1, spare}, $0);"},
       {"stub g($0, $1);", Reading::kRefusal,
        "module stub(input A, output X); supply1 V; endmodule"},
       {"stub g($0, $1);", Reading::kRefusal,
        "module stub(input A, output X); assign X = 1'bx; endmodule"},
       {"wire u; and ({u, $1}, {$0, $0});", Reading::kRefusal},
       {"bufif1 ($1, $0, 1'b1);", Reading::kRefusal},
       {"assign $1 = $0 | ($0 & 1'bz);", Reading::kRefusal}},
      2);
}

TEST(ExactGates, InAiger) {
  const Prover prover(Parse(".i 2\n.o 1\n11 1\n"), {});
  const auto is_tsc = [&](const std::string& counts, const std::string& rest) {
    const Sandbox box;
    return Must(prover.Prove(Must(
                    ReadNetlist(box.Write("r.aag", "aag 5 2 0 3 " + counts + "\n2\n4\n" + rest)))))
        .tsc();
  };
  EXPECT_TRUE(is_tsc("2", "6\n6\n9\n6 2 4\n8 2 4\n"));
  EXPECT_FALSE(is_tsc("3", "6\n6\n9\n6 2 4\n8 2 4\n10 2 5\n"));
  EXPECT_FALSE(is_tsc("3", "6\n6\n9\n6 10 4\n8 10 4\n10 2 2\n"));
  EXPECT_FALSE(is_tsc("3", "10\n6\n9\n6 2 4\n8 2 4\n10 6 1\n"));
}

TEST(ExactGates, ABufferOntoAnOutputIsStillAGateWhenWrittenOut) {
  const Netlist read = Parse("INPUT(a)\nOUTPUT(y)\ny = BUFF(a)\n").function;
  EXPECT_EQ(std::ranges::count(GateNets(Parse(WriteBlif(read)).function), true), 1);
}

}  // namespace
}  // namespace tscgrid

#include "tests/support/libraries.h"

#include <algorithm>
#include <array>

#include "absl/strings/match.h"
#include "absl/strings/substitute.h"
#include "common/base/files.h"
#include "common/formats/circuit_files.h"
#include "common/formats/liberty/liberty_reader.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

struct SmallGate {
  const char* name;
  const char* function;
  const char* sense;
  double area;
  int picoseconds;  // With no load.
  int strength = 1;
};

constexpr std::array<SmallGate, 18> kSmallGates = {{
    {"inv", "!A", "negative", 3, 8},
    {"inv4", "!A", "negative", 6, 9, 4},
    {"buf", "A", "positive", 4, 24},
    {"buf4", "A", "positive", 8, 28, 4},
    {"nand2", "!(A B)", "negative", 4, 12},
    {"nand2x2", "!(A B)", "negative", 6.5, 12, 2},
    {"nor2", "!(A + B)", "negative", 4, 16},
    {"and2", "A & B", "positive", 5, 30},
    {"or2", "A | B", "positive", 5, 36},
    {"nand3", "(A * B * C)'", "negative", 5, 17},
    {"nor3", "!(A + B + C)", "negative", 5, 26},
    {"aoi21", "!(A B + C)", "negative", 5, 21},
    {"oai21", "!((A + B) C)", "negative", 5, 20},
    {"aoi22", "!(A B + C D)", "negative", 6.25, 27},
    {"aoi222", "!(A B + C D + E F)", "negative", 9, 41},
    {"xor2", "A ^ B", "non", 8, 38},
    {"xnor2", "!(A ^ B)", "non", 8, 37},
    {"mux2", "A !C + B C", "non", 9, 45},
}};

constexpr const char* kSmallHeading = R"(library (small) {
  delay_model : table_lookup;
  time_unit : "1ps";
  capacitive_load_unit (1, ff);
  pulling_resistance_unit : "1kohm";
  input_threshold_pct_rise : 50; input_threshold_pct_fall : 50;
  output_threshold_pct_rise : 50; output_threshold_pct_fall : 50;
  slew_lower_threshold_pct_rise : 20; slew_lower_threshold_pct_fall : 20;
  slew_upper_threshold_pct_rise : 80; slew_upper_threshold_pct_fall : 80;
  wire_load (short) {
    capacitance : 0.2; resistance : 0.01; slope : 3;
    fanout_length (1, 4); fanout_length (3, 11);
  }
  default_wire_load : short;
  lu_table_template (grid) {
    variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
    index_1 ("10, 60, 400"); index_2 ("1, 10, 80");
  }
)";

constexpr const char* kSupplies =
    "    pg_pin (VDD) { pg_type : primary_power; } pg_pin (VSS) { pg_type : primary_ground; }\n";

std::string SmallTable(const std::string& type, double base, double per_slew, double per_load) {
  std::string rows;
  for (const double slew : {10, 45, 200}) {
    const double row = base + per_slew * slew;
    absl::StrAppend(&rows, rows.empty() ? "\"" : ", \"", row + per_load, ", ", row + 10 * per_load,
                    ", ", row + 75 * per_load, "\"");
  }
  return absl::StrCat("        ", type, " (grid) { values (", rows, "); }\n");
}

std::string SmallGateBody(const SmallGate& gate) {
  std::string inputs, arcs;
  const bool is_one_stage = gate.sense == std::string("negative");
  for (char pin = 'A'; absl::StrContains(gate.function, pin); ++pin) {
    absl::SubstituteAndAppend(&inputs, "    pin ($0) { direction : input; capacitance : $1; }\n",
                              pin, is_one_stage ? 1.5 * gate.strength : 1.8);
    const double base = gate.picoseconds + 3 * (pin - 'A');
    absl::SubstituteAndAppend(&arcs,
                              "      timing () {\n        related_pin : \"$0\"; timing_sense : "
                              "$1_unate;\n$2$3$4$5      }\n",
                              pin, gate.sense,
                              SmallTable("cell_rise", 1.2 * base, 0.25, 4.0 / gate.strength),
                              SmallTable("cell_fall", base, 0.2, 3.0 / gate.strength),
                              SmallTable("rise_transition", 9, 0.2, 6.0 / gate.strength),
                              SmallTable("fall_transition", 7, 0.2, 4.0 / gate.strength));
  }
  return absl::Substitute(
      "    area : $0;\n$1    pin (Y) {\n      direction : output; function : \"$2\";\n$3    }\n",
      gate.area, inputs, gate.function, arcs);
}

}  // namespace

std::string SmallLiberty(const std::vector<std::string>& only) {
  std::string text = kSmallHeading;
  const auto add = [&](const std::string& name, const std::string& body) {
    if (only.empty() || std::ranges::count(only, name) > 0)
      absl::StrAppend(&text, "  cell (", name, ") {\n", kSupplies, body, "  }\n");
  };
  for (const SmallGate& gate : kSmallGates) add(gate.name, SmallGateBody(gate));
  add("tie0", "    area : 2; pin (Y) { direction : output; function : \"0\"; }\n");
  add("tie1", "    area : 2; pin (Y) { direction : output; function : \"1\"; }\n");
  add("fill", "    area : 1;\n");
  add("cheap_nor", "    dont_use : true;\n" + SmallGateBody({"", "!(A + B)", "negative", 1, 5}));
  add("tristate", R"(    area : 1; pin (A, E) { direction : input; }
    pin (Y) { direction : output; function : "A"; three_state : "!E"; }
)");
  add("half_adder", R"(    area : 1; pin (A, B) { direction : input; }
    pin (S) { direction : output; function : "A ^ B"; }
    pin (C) { direction : output; function : "A B"; }
)");
  add("dff", R"(    area : 20; ff (IQ, IQN) { next_state : "D"; clocked_on : "CK"; }
    pin (D) { direction : input; } pin (CK) { direction : input; clock : true; }
    pin (Q) { direction : output; function : "IQ"; }
)");
  return text + "}\n";
}

std::vector<std::string> TestLiberties() {
  if (!Exists(kOsuLibertyPath)) return {SmallLiberty()};
  return {SmallLiberty(), Must(ReadFile(kOsuLibertyPath, 1 << 24))};
}

std::shared_ptr<const Library> LibraryOf(const std::string& liberty) {
  return Must(ParseLiberty({{"test.lib", liberty}}));
}

Specification ParseInCells(const std::string& text, const std::shared_ptr<const Library>& library) {
  return Must(ParseSpecification("test", text, {.library = library}));
}

std::shared_ptr<const Problem> MakeProblemInCells(const std::string& text,
                                                  const SettingValues& values,
                                                  const std::string& liberty) {
  return Must(SetUpProblem(ParseInCells(text, LibraryOf(liberty)), Must(ParseSettings(values))));
}

Netlist DrawMappedNetlist(const Library& library, int inputs, int most_gates) {
  std::vector<std::shared_ptr<const Cell>> gates = library.cells();
  std::erase_if(gates, [](const auto& cell) { return !cell->IsGate(); });
  Netlist netlist{.name = "drawn"};
  for (int i = 0; i < inputs; ++i) netlist.inputs.push_back(absl::StrCat("x", i));
  std::vector<bool> is_read(inputs + most_gates);
  for (int count = Draw(1, most_gates); count > 0; --count) {
    const auto& cell = gates[Draw(0, static_cast<int>(gates.size()) - 1)];
    Node node{.name = absl::StrCat("n", count), .cover = cell->outputs[0].function, .cell = cell};
    while (node.fanins.size() < cell->inputs.size())
      is_read[node.fanins.emplace_back(Draw(0, netlist.net_count() - 1))] = true;
    netlist.Add(std::move(node));
  }
  for (Net net = inputs; net < netlist.net_count(); ++net) {
    if (!is_read[net]) netlist.outputs.push_back(net);
  }
  return netlist;
}

}  // namespace tscgrid

#include "tests/support/circuits.h"

#include <array>
#include <numeric>

#include "absl/strings/substitute.h"
#include "common/base/files.h"
#include "common/base/random.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/formats/circuit_files.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {

std::filesystem::path SourcePath(const std::string& name) {
  return std::filesystem::path(TSCGRID_SOURCE_DIR) / name;
}

Specification Parse(const std::string& text) { return Must(ParseSpecification("test", text)); }

std::string TableOf(const Specification& specification) {
  std::string text;
  for (const Behaviour::Output& output : Tabulate(specification).outputs) {
    if (!text.empty()) text += ' ';
    for (Word word = 0; word < output.care.words(); ++word) {
      text += !output.care.Get(word) ? '-' : output.ones.Get(word) ? '1' : '0';
    }
  }
  return text;
}

std::string Example(const std::string& name) {
  return Must(ReadFile(SourcePath("examples") / name, kMaxFileBytes));
}

std::shared_ptr<const Problem> MakeProblem(const std::string& text, const SettingValues& values) {
  return Must(SetUpProblem(Parse(text), Must(ParseSettings(values))));
}

std::string HardTable() {
  Random random(1);
  std::string text = ".i 8\n.o 2\n";
  for (Word word = 0; word < 256; ++word) {
    text += FormatWord(word, 8) + " " + FormatWord(random.Below(4), 2) + "\n";
  }
  return text;
}

std::vector<FoundRecord> FirstRecords(const Problem& problem, int count) {
  const auto island = problem.strategy().NewIsland(1);
  std::vector<FoundRecord> records;
  while (static_cast<int>(records.size()) < count) {
    island->Advance(1000);
    const std::optional<int> gates = ToGates(island->best_cost());
    if (gates && (records.empty() || *gates < records.back().gates)) {
      records.push_back({*gates, island->Best()});
    }
  }
  return records;
}

void Search(Island& island, int64_t evaluations) {
  while (evaluations > 0) evaluations -= island.Advance(evaluations);
}

std::string WideAdder(int bits) {
  std::string text = absl::StrCat("INPUT(c0)\nOUTPUT(c", bits, ")\n");
  for (int i = 0; i < bits; ++i) {
    absl::SubstituteAndAppend(
        &text,
        "INPUT(a$0)\nINPUT(b$0)\nOUTPUT(s$0)\np$0 = XOR(a$0, b$0)\ns$0 = XOR(p$0, c$0)\n"
        "g$0 = AND(a$0, b$0)\nh$0 = AND(p$0, c$0)\nc$1 = OR(g$0, h$0)\n",
        i, i + 1);
  }
  return text;
}

Circuit DrawCircuit(int inputs, int most_gates) {
  constexpr std::array<Function, 12> kFunctions = {1, 2,  4,  6,  7,    8,
                                                   9, 11, 13, 14, kXor, kInverter};
  Circuit circuit{.inputs = inputs};
  for (int i = Draw(1, most_gates); i > 0; --i) {
    Gate gate{.a = static_cast<Signal>(Draw(kFirstInput, circuit.signal_count() - 1))};
    gate.function = kFunctions[Draw(0, kFunctions.size() - 1)];
    gate.b = gate.has_two_inputs() ? Draw(kFirstInput, circuit.signal_count() - 1) : gate.a;
    circuit.Add(gate);
  }
  for (int j = Draw(1, 5); j > 0; --j) {
    const int last = circuit.signal_count() - 1;
    circuit.outputs.emplace_back(Draw(0, 3) == 0 ? Draw(0, last)
                                                 : Draw(last - circuit.gate_count() / 3, last));
  }
  return circuit;
}

Rules DrawRules(Specification& specification) {
  Rules rules{.care_words = Draw(0, 2) == 0};
  if (Draw(0, 4) == 0) rules.max_depth = Draw(4, 20);
  if (Draw(0, 1) == 0) return rules;
  // Word 0 is among them, so that some applied word is specified.
  const size_t inputs = specification.function.inputs.size();
  specification.occurring = Cover{{std::string(inputs, '0')}};
  for (int count = Draw(1, 10); count > 0; --count) {
    std::string& cube = specification.occurring->cubes.emplace_back();
    while (cube.size() < inputs) cube += "01--"[Draw(0, 3)];
  }
  rules.free_elsewhere = Draw(0, 1) == 0;
  return rules;
}

std::optional<Netlist> DrawTscCircuit(const Specification& specification, const Rules& rules) {
  const auto problem = SetUpProblem(specification, {.rules = rules});
  if (!problem.ok()) return std::nullopt;
  const auto island = (*problem)->strategy().NewIsland(1);
  Search(*island, Draw(1, 3000));
  if (!island->best_cost()) return std::nullopt;
  return Must(ProveRecord(**problem, island->Best())).netlist;
}

void Damage(Netlist& netlist) {
  if (netlist.nodes.empty()) return;
  const int index = Draw(0, static_cast<int>(netlist.nodes.size()) - 1);
  Node& node = netlist.nodes[index];
  const int kind = Draw(0, 2);
  if (kind == 0 || node.fanins.empty() || node.cover.cubes.empty()) {
    node.cover.value = !node.cover.value;
    return;
  }
  const int pin = Draw(0, static_cast<int>(node.fanins.size()) - 1);
  if (kind == 1) node.fanins[pin] = Draw(0, netlist.input_count() + index - 1);
  if (kind == 2) node.cover.cubes[0][pin] = "01-"[Draw(0, 2)];
}

Specification PortsOf(const Circuit& circuit) {
  Specification ports{.function = {.name = "drawn"}};
  for (int i = 0; i < circuit.inputs; ++i) ports.function.inputs.push_back("x" + std::to_string(i));
  for (size_t j = 0; j < circuit.outputs.size(); ++j) {
    ports.function.outputs.push_back(ports.function.Add({"y" + std::to_string(j), {}, {}}));
  }
  return ports;
}

Specification DrawSpecificationOf(const Circuit& circuit) {
  const Specification ports = PortsOf(circuit);
  Specification specification{.function = ToNetlist(circuit, ports)};
  if (Draw(0, 1) == 0) return specification;
  const auto draw_cube = [&] {
    std::string cube(circuit.inputs, '-');
    cube[Draw(0, circuit.inputs - 1)] = '0';
    cube[Draw(0, circuit.inputs - 1)] = '1';
    return cube;
  };
  const std::string wholly_free = draw_cube();
  specification.dont_care = ports.function;
  for (Node& node : specification.dont_care->nodes) {
    node.fanins.resize(circuit.inputs);
    std::iota(node.fanins.begin(), node.fanins.end(), 0);
    node.cover.cubes = {wholly_free, draw_cube()};
  }
  return specification;
}

}  // namespace tscgrid

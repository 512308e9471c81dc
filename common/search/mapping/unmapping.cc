#include "common/search/mapping/unmapping.h"

#include <algorithm>
#include <numeric>

#include "common/base/status.h"
#include "common/circuit/grouped_circuit.h"
#include "common/circuit/limits.h"

namespace tscgrid {
namespace {

Literal AddFolded(Function f, Literal a, Literal b, Circuit& circuit) {
  const Gate gate = Gate::Of(f, a, b);
  const std::optional<Literal> folded = FoldGate(gate);
  return folded ? *folded : circuit.Add(gate);
}

Literal AddCell(const Cell& cell, const std::vector<Literal>& pins, Circuit& circuit) {
  const Cover& cover = cell.outputs[0].function;
  if (pins.size() == 2) {
    const auto function = static_cast<Function>(LocalFunction({"", {0, 1}, cover}).chunks()[0]);
    return AddFolded(function, pins[0], pins[1], circuit);
  }
  Literal none = ~Literal(kZero);
  for (const std::string& cube : cover.cubes) {
    Literal product = ~Literal(kZero);
    for (size_t pin = 0; pin < pins.size(); ++pin) {
      if (cube[pin] != '-')
        product = AddFolded(kAnd, product, pins[pin] ^ (cube[pin] == '0'), circuit);
    }
    none = AddFolded(kAnd, none, ~product, circuit);
  }
  return none ^ cover.value;
}

// If a cell of three pins and the gate on one of them make an XOR of the other two, that XOR.
std::optional<Gate> AsSplitXor(const Cell& cell, const std::vector<Literal>& pins,
                               const Circuit& circuit) {
  for (size_t pin = 0; pin < 3 && pins.size() == 3; ++pin) {
    const Literal a = pins[(pin + 1) % 3], b = pins[(pin + 2) % 3];
    if (pins[pin].signal() < circuit.first_free_gate()) continue;
    const Gate& first = circuit.GateOf(pins[pin].signal());
    if (!first.has_two_inputs() ||
        std::minmax({first.a, first.b}) != std::minmax({a.signal(), b.signal()}))
      continue;
    const TruthTable table = LocalFunction({"", {0, 1, 2}, cell.outputs[0].function});
    Gate whole{first.a, first.b};
    for (int pattern = 0; pattern < 4; ++pattern) {
      Word word = 0;
      for (int i = 0; i < 3; ++i) {
        const Signal signal = pins[i].signal();
        const Function value = signal == first.a   ? kBuffer
                               : signal == first.b ? 0b1100
                                                   : first.function;
        word |= ValueAt(value, pattern) != pins[i].inverted() ? Word{1} << i : 0;
      }
      whole.function |= table.Get(word) ? 1 << pattern : 0;
    }
    if (whole.function == kXor || whole.function == kXnor) return whole;
  }
  return std::nullopt;
}

// The order of the node's pins in which it is the cell, if there is one.
std::optional<std::vector<Net>> PinsAs(const Node& node, const Cell& cell) {
  const auto count = static_cast<int>(node.fanins.size());
  if (!cell.IsGate() || cell.dont_use || std::ssize(cell.inputs) != count) return std::nullopt;
  const TruthTable wanted = LocalFunction(node);
  const TruthTable own = LocalFunction({"", node.fanins, cell.outputs[0].function});
  if (own.Count() != wanted.Count()) return std::nullopt;
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  do {
    bool agrees = true;
    for (Word word = 0; agrees && word < own.words(); ++word) {
      Word wired = 0;
      for (int pin = 0; pin < count; ++pin) wired |= (word >> order[pin] & 1) << pin;
      agrees = own.Get(wired) == wanted.Get(word);
    }
    if (!agrees) continue;
    for (int& pin : order) pin = node.fanins[pin];
    return order;
  } while (std::ranges::next_permutation(order).found);
  return std::nullopt;
}

}  // namespace

absl::StatusOr<Circuit> Unmap(const MappedCircuit& mapped, const CellMapper& mapper,
                              const Circuit& seed) {
  Circuit circuit = seed;
  circuit.gates.resize(seed.locked);
  std::vector<Literal> nets = {Literal(kZero), ~Literal(kZero)};
  for (Signal s = kFirstInput; s < seed.first_free_gate(); ++s) {
    if (!seed.IsHidden(s)) nets.emplace_back(s);
  }
  if (seed.locked > 0) {
    const MappedCircuit locked = mapper.Map(seed);
    if (std::ranges::mismatch(locked.cells, mapped.cells).in1 != locked.cells.end() ||
        std::ranges::mismatch(locked.pins, mapped.pins).in1 != locked.pins.end())
      return BadInput("the genotype changes the locked circuit");
  }
  std::vector<int> uses(mapped.net_count());
  for (const int pin : mapped.pins) ++uses[pin];
  for (const int output : mapped.outputs) uses[output] += 2;
  for (int i = static_cast<int>(nets.size()) - mapped.first_instance(); i < mapped.instance_count();
       ++i) {
    std::vector<Literal> pins;
    for (const int pin : mapped.PinsOf(i)) pins.push_back(nets[pin]);
    const int first = circuit.signal_count();
    const Cell& cell = *mapper.library().cells()[mapped.cells[i]];
    const std::optional<Gate> split = AsSplitXor(cell, pins, circuit);
    const bool owns_first =
        split && std::ranges::any_of(mapped.PinsOf(i), [&](int pin) {
          return uses[pin] == 1 && nets[pin].signal() > std::max(split->a, split->b);
        });
    if (owns_first && mapper.xor_levels() == 2 &&
        circuit.signal_count() - 1 == std::ranges::max(pins, {}, &Literal::signal).signal()) {
      circuit.gates.back() = *split;
      nets.emplace_back(circuit.signal_count() - 1);
      continue;
    }
    Literal net = AddCell(cell, pins, circuit);
    const auto size = static_cast<uint8_t>(mapper.patterns().RankOf(mapped.cells[i]) + 1);
    // A cover puts an inverter on one pin by itself.
    if (pins.size() == 1 && net.signal() != kZero &&
        (uses[nets.size()] > 1 || size > 1 || net == pins[0])) {
      net = circuit.Add(Gate::Repeater(net.inverted() ? kInverter : kBuffer, net.signal()));
    }
    if (net.signal() >= first) {
      Gate& gate = circuit.gates[net.signal() - circuit.first_gate()];
      if (net.inverted()) gate.function = Complement(gate.function);
      if (size > 1) gate.binding.size = size;
      net = Literal(net.signal());
    }
    nets.push_back(net);
    if (circuit.gate_count() > kMaxGates)
      return BadInput("as gates of two inputs the circuit is over the limit of ", kMaxGates);
  }
  for (size_t j = 0; j < mapped.outputs.size(); ++j) {
    const Literal net = nets[mapped.outputs[j]];
    if (j < circuit.outputs.size()) {
      circuit.outputs[j] = net;
      continue;
    }
    circuit.parity = (circuit.checks.empty() || circuit.parity) != net.inverted();
    circuit.checks.push_back(net.signal());
  }
  return circuit;
}

absl::StatusOr<Netlist> BindToCells(Netlist netlist, const Library& library) {
  const std::vector<bool> is_gate = GateNets(netlist);
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    Node& node = netlist.nodes[net - netlist.input_count()];
    if (!is_gate[net] || node.cell != nullptr) continue;
    for (const std::shared_ptr<const Cell>& cell : library.cells()) {
      if (node.fanins.size() > kMostPatternPins ||
          (node.cell != nullptr && cell->area >= node.cell->area))
        continue;
      if (const std::optional<std::vector<Net>> pins = PinsAs(node, *cell))
        node = {node.name, *pins, cell->outputs[0].function, cell};
    }
    if (node.cell == nullptr)
      return BadInput("no cell has the function of gate '", node.name,
                      "', so it cannot be locked; map the netlist first");
  }
  return netlist;
}

}  // namespace tscgrid

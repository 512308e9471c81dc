#include "common/cells/static_timing.h"

#include <algorithm>
#include <cmath>

#include "common/cells/delay_calculation.h"
#include "common/circuit/clocking.h"

namespace tscgrid {
namespace {

// A pin of a gate. With no gate it is an output port, or past those a flip-flop's data.
struct Sink {
  Net gate = -1;
  int pin = 0;
};

// By net. A wire that only names a port has none: they are its source's.
std::vector<std::vector<Sink>> SinksOf(const Netlist& netlist, const std::vector<bool>& is_gate) {
  std::vector<std::vector<Sink>> sinks(netlist.net_count());
  const auto source = [&](Net net) {
    while (net >= netlist.input_count() && !is_gate[net] && !netlist.NodeOf(net).fanins.empty())
      net = netlist.NodeOf(net).fanins[0];
    return net;
  };
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    for (int pin = 0; is_gate[net] && pin < std::ssize(netlist.NodeOf(net).fanins); ++pin)
      sinks[source(netlist.NodeOf(net).fanins[pin])].push_back({net, pin});
  }
  const std::vector<Net> ends = LogicEnds(netlist);
  for (int j = 0; j < std::ssize(ends); ++j) sinks[source(ends[j])].push_back({.pin = j});
  return sinks;
}

class Timer {
 public:
  Timer(const Netlist& netlist, const WireLoad& wire_load)
      : netlist_(netlist),
        wire_load_(wire_load),
        is_gate_(GateNets(netlist)),
        sinks_(SinksOf(netlist, is_gate_)),
        pins_(netlist.net_count()),
        outputs_(netlist.outputs.size() + netlist.flip_flops.size()) {}

  std::optional<std::vector<double>> Run() && {
    for (const FlipFlop& flip_flop : netlist_.flip_flops) {
      if (flip_flop.cell == nullptr || !flip_flop.cell->IsTimed() ||
          !flip_flop.cell->storage.value().data)
        return std::nullopt;
    }
    for (Net net = netlist_.input_count(); net < netlist_.net_count(); ++net) {
      const Node& node = netlist_.NodeOf(net);
      if (is_gate_[net] && (node.cell == nullptr || !node.cell->IsGate() || !node.cell->IsTimed()))
        return std::nullopt;
      pins_[net].resize(node.fanins.size(), {{{-HUGE_VAL}, {-HUGE_VAL}}});
    }
    for (Net net = 0; net < netlist_.net_count(); ++net) {
      if (net >= netlist_.input_count() && !is_gate_[net]) continue;
      for (const int edge : {kRise, kFall}) TimeNet(net, edge);
    }
    return std::move(outputs_);
  }

 private:
  // Null for a port.
  const Cell* CellAtEnd(int end) const {
    return end < netlist_.output_count()
               ? nullptr
               : netlist_.flip_flops[end - netlist_.output_count()].cell.get();
  }

  double CapacitanceOf(Sink sink, int edge) const {
    if (sink.gate >= 0) return netlist_.NodeOf(sink.gate).cell->inputs[sink.pin].capacitance[edge];
    const Cell* const cell = CellAtEnd(sink.pin);
    return cell == nullptr ? 0 : cell->inputs[cell->storage.value().data.value()].capacitance[edge];
  }

  double SetupAt(int end, int edge, double slew) const {
    const Cell* const cell = CellAtEnd(end);
    if (cell == nullptr) return 0;
    const std::optional<DelayTable>& table = cell->storage.value().setup[edge];
    return table ? table->At(slew, 0) : 0;
  }

  // The latest arrival and the longest slew each count, even if they are of different arcs.
  void TimeNet(Net net, int edge) {
    std::vector<double> capacitances;
    for (const Sink sink : sinks_[net]) capacitances.push_back(CapacitanceOf(sink, edge));
    const bool is_state = netlist_.IsState(net);
    const Cell* const cell = is_state ? netlist_.flip_flops[net - netlist_.port_count()].cell.get()
                             : is_gate_[net] ? netlist_.NodeOf(net).cell.get()
                                             : nullptr;
    const NetLoad load(
        wire_load_,
        cell != nullptr ? cell->outputs[is_state ? cell->StateOutput() : 0].capacitance[edge] : 0,
        capacitances);
    double arrival = cell != nullptr ? -HUGE_VAL : 0;
    std::optional<Drive> slowest;
    for (const TimingArc& arc :
         cell != nullptr ? std::span(cell->arcs) : std::span<const TimingArc>()) {
      for (const int input_edge : {kRise, kFall}) {
        if (arc.edge != edge || !arc.Follows(input_edge)) continue;
        const Transition input = is_state ? Transition() : pins_[net][arc.pin][input_edge];
        const Drive drive(arc, cell->thresholds[edge], input.slew, load);
        arrival = std::max(arrival, input.delay + drive.AtDriver().delay);
        if (!slowest || drive.AtDriver().slew > slowest->AtDriver().slew) slowest = drive;
      }
    }
    for (size_t i = 0; i < capacitances.size(); ++i) {
      Transition there = slowest.value_or(Drive()).AtPin(load.WireDelayTo(capacitances[i]));
      there.delay += arrival;
      const auto [gate, pin] = sinks_[net][i];
      gate < 0 ? void(outputs_[pin] =
                          std::max(outputs_[pin], there.delay + SetupAt(pin, edge, there.slew)))
               : void(pins_[gate][pin][edge] = there);
    }
  }

  const Netlist& netlist_;
  const WireLoad& wire_load_;
  const std::vector<bool> is_gate_;
  const std::vector<std::vector<Sink>> sinks_;
  std::vector<std::vector<ByEdge<Transition>>> pins_;  // By gate and pin: its arrival and slew.
  std::vector<double> outputs_;
};

}  // namespace

std::optional<std::vector<double>> ArrivalTimes(const Netlist& netlist, const WireLoad& wire_load) {
  return Timer(netlist, wire_load).Run();
}

int LargestFanout(const Netlist& netlist) {
  const std::vector<bool> is_gate = GateNets(netlist);
  const std::vector<std::vector<Sink>> sinks = SinksOf(netlist, is_gate);
  size_t largest = 0;
  for (Net net = 0; net < netlist.net_count(); ++net) {
    if (net < netlist.input_count() || is_gate[net]) largest = std::max(largest, sinks[net].size());
  }
  return static_cast<int>(largest);
}

}  // namespace tscgrid

#include "common/proof/lock.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/base/program.h"

namespace tscgrid {
namespace {

// Numbers nets by the structure of their cones, so that equal cones get equal numbers in any
// netlist.
class StructuralHash {
 public:
  std::vector<int> Of(const Netlist& netlist) {
    const std::vector<bool> is_gate = GateNets(netlist);
    std::vector<int> shapes(netlist.input_count());
    std::iota(shapes.begin(), shapes.end(), -netlist.input_count());
    for (const Node& node : netlist.nodes) {
      const bool is_wire = !is_gate[shapes.size()] && !node.fanins.empty();
      shapes.push_back(is_wire ? shapes[node.fanins[0]] : OfNode(node, shapes));
    }
    return shapes;
  }

 private:
  // A wider gate is compared by its rows as written, since its truth table could be huge.
  static constexpr size_t kMaxTabulatedWidth = 8;

  int OfNode(const Node& node, const std::vector<int>& shapes) {
    std::vector<int> operands;
    for (const Net fanin : node.fanins) operands.push_back(shapes[fanin]);
    std::string function;
    if (operands.size() <= kMaxTabulatedWidth) {
      function = SortPins(node, operands);
    } else {
      function = node.cover.value ? "on" : "off";
      for (const std::string& cube : node.cover.cubes) function += cube;
    }
    const int next = static_cast<int>(numbers_.size());
    return numbers_.emplace(std::pair(std::move(operands), std::move(function)), next)
        .first->second;
  }

  // Sorts the operands and returns the truth table for that order. Two operands of one shape have
  // no order, so the lesser of their two tables is taken.
  static std::string SortPins(const Node& node, std::vector<int>& operands) {
    std::vector<int> pins(operands.size());
    std::iota(pins.begin(), pins.end(), 0);
    std::stable_sort(pins.begin(), pins.end(),
                     [&](int a, int b) { return operands[a] < operands[b]; });
    std::sort(operands.begin(), operands.end());
    const TruthTable local = LocalFunction(node);
    std::string table;
    for (Word sorted = 0; sorted < local.words(); ++sorted) {
      Word word = 0;
      for (size_t i = 0; i < pins.size(); ++i) word |= (sorted >> i & 1) << pins[i];
      table += local.Get(word) ? '1' : '0';
    }
    if (operands.size() == 2 && operands[0] == operands[1] && table[1] > table[2]) {
      std::swap(table[1], table[2]);
    }
    return table;
  }

  std::map<std::pair<std::vector<int>, std::string>, int> numbers_;
};

struct GateCounts {
  std::map<int, int> all;      // Gates by shape.
  std::map<int, int> driving;  // Those upstream of the given outputs.
};

GateCounts CountGates(const Netlist& netlist, const std::vector<int>& shapes, int outputs) {
  const std::vector<bool> is_gate = GateNets(netlist);
  const std::vector<bool> drives = NetsDriving(netlist, outputs);
  GateCounts counts;
  for (Net net = 0; net < netlist.net_count(); ++net) {
    if (!is_gate[net]) continue;
    ++counts.all[shapes[net]];
    if (drives[net]) ++counts.driving[shapes[net]];
  }
  return counts;
}

}  // namespace

std::vector<std::string> FindLockBreaches(const Netlist& given, const Netlist& result) {
  StructuralHash shapes;
  const std::vector<int> before = shapes.Of(given);
  const std::vector<int> after = shapes.Of(result);
  std::vector<std::string> breaches;
  for (int j = 0; j < given.output_count(); ++j) {
    if (before[given.outputs[j]] != after[result.outputs[j]]) {
      breaches.push_back(absl::StrCat("output '", given.NameOf(given.outputs[j]),
                                      "' is not driven by the given gates"));
    }
  }
  if (!breaches.empty()) return breaches;

  // Equal cones can still hide a gate that was split in two, merged with its twin, or dropped.
  GateCounts wanted = CountGates(given, before, given.output_count());
  GateCounts found = CountGates(result, after, given.output_count());
  const std::vector<bool> is_gate = GateNets(given);
  for (Net net = 0; net < given.net_count(); ++net) {
    const int shape = before[net];
    if (is_gate[net] &&
        (found.all[shape] < wanted.all[shape] || found.driving[shape] != wanted.driving[shape])) {
      breaches.push_back(
          absl::StrCat("gate '", given.NameOf(net), "' was dropped, merged or split"));
    }
  }
  return breaches;
}

// A twin has its gate's shape, but drives no output.
std::vector<Net> MatchLockedNets(const Netlist& given, const Netlist& result) {
  StructuralHash shapes;
  const std::vector<int> before = shapes.Of(given);
  const std::vector<int> after = shapes.Of(result);
  std::vector<Net> places(result.net_count(), -1);
  std::iota(places.begin(), places.begin() + given.input_count(), 0);
  const std::vector<bool> given_gates = GateNets(given), result_gates = GateNets(result);
  const std::vector<bool> given_drives = NetsDriving(given, given.output_count());
  const std::vector<bool> result_drives = NetsDriving(result, given.output_count());
  std::multimap<std::pair<int, bool>, Net> unmatched;
  for (Net net = 0; net < given.net_count(); ++net) {
    if (given_gates[net]) unmatched.emplace(std::pair(before[net], given_drives[net]), net);
  }
  // Among gates of one shape, the one with the same name is the likeliest.
  for (const bool by_name : {true, false}) {
    for (Net net = 0; net < result.net_count(); ++net) {
      if (!result_gates[net] || places[net] >= 0) continue;
      const auto [first, last] = unmatched.equal_range({after[net], result_drives[net]});
      const auto match = std::find_if(first, last, [&](const auto& entry) {
        return !by_name || given.NameOf(entry.second) == result.NameOf(net);
      });
      if (match == last) continue;
      places[net] = match->second;
      unmatched.erase(match);
    }
  }
  return places;
}

std::optional<Fault> FindUntestableFault(const Netlist& netlist, const TruthTable& applied) {
  const std::vector<TruthTable> good = EvaluateNets(netlist);
  const std::vector<bool> is_gate = GateNets(netlist);
  TruthTable bad(netlist.input_count());
  for (Net gate = 0; gate < netlist.net_count(); ++gate) {
    if (!is_gate[gate]) continue;
    for (const Fault& fault : FaultsOf(netlist, gate)) {
      EvaluateFaultyGate(netlist, fault, good, bad);
      if (!((bad ^ good[gate]) & applied).Any()) return fault;
    }
  }
  return std::nullopt;
}

// The gates form trees. A flip raises an alarm if an odd number of taps lie at or below it, so a
// gate must itself be tapped exactly if it has an even number of readers.
std::optional<Fault> FindFaultBeyondTheRails(const Netlist& netlist, const TruthTable& applied) {
  if (applied.Count() != 2) return std::nullopt;
  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<int> readers(netlist.net_count());
  int taps = 0;
  for (Net net = netlist.net_count() - 1; net >= netlist.input_count(); --net) {
    for (const Net fanin : netlist.NodeOf(net).fanins)
      readers[fanin] += is_gate[net] ? 1 : readers[net];
    if (is_gate[net] && readers[net] % 2 == 0 && ++taps > 2) return Fault{.gate = net};
  }
  return std::nullopt;
}

absl::Status CannotLock(const Netlist& netlist, const Fault& fault, LockObstacle obstacle) {
  return NoCircuit(
      absl::StrCat("the locked netlist cannot be made TSC: ", Describe(fault, netlist),
                   obstacle == LockObstacle::kUntestable
                       ? " never changes that gate's output, so no checker can signal it"
                       : " cannot be signalled along with the rest, because two input words are "
                         "too few to test a two-input gate in a checker",
                   "; simplify the netlist or drop --locked"));
}

}  // namespace tscgrid

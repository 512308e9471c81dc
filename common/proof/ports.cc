#include "common/proof/ports.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "absl/algorithm/container.h"
#include "common/base/status.h"
#include "common/circuit/clocking.h"
#include "common/formats/source.h"

namespace tscgrid {
namespace {

// The places in `found` of each of `wanted`, and then of the rest. Names that a reader made up can
// turn up by chance, as x1 to x3 for x0 to x2, so they count only if all of them do.
std::vector<int> MatchNames(const std::vector<std::string>& wanted, bool named,
                            const std::vector<std::string>& found) {
  std::map<std::string, int> places;
  for (size_t i = 0; i < found.size(); ++i) places.emplace(found[i], i);
  if (!named && !absl::c_all_of(wanted, [&](const auto& name) { return places.contains(name); }))
    places.clear();
  std::vector<int> order(found.size(), -1);
  std::vector<bool> taken(found.size());
  for (size_t i = 0; i < wanted.size(); ++i) {
    if (const auto place = places.find(wanted[i]); place != places.end())
      taken[order[i] = place->second] = true;
  }
  int next = 0;
  for (int& place : order) {
    while (place < 0 && taken[next]) ++next;
    if (place < 0) place = next++;
  }
  return order;
}

void ReorderInputs(const std::vector<int>& order, Netlist& netlist) {
  std::vector<Net> moved(netlist.net_count());
  std::iota(moved.begin(), moved.end(), 0);
  const std::vector<std::string> names = netlist.inputs;
  for (size_t i = 0; i < order.size(); ++i) {
    moved[order[i]] = static_cast<Net>(i);
    netlist.inputs[i] = names[order[i]];
  }
  RenumberNets(moved, netlist);
  netlist.has_implicit_clock = netlist.has_implicit_clock && order.back() + 1 == std::ssize(order);
}

// The clock is matched by its part, since one side may have no name for it.
std::vector<std::string> PortNamesAs(const Netlist& given, const Netlist& netlist) {
  std::vector<std::string> names = netlist.PortNames();
  if (given.is_clocked() && netlist.is_clocked() &&
      (given.has_implicit_clock || netlist.has_implicit_clock))
    names[ClockOf(netlist).input] = given.NameOf(ClockOf(given).input);
  return names;
}

// A netlist from a layout has inputs that only power pins read, which is to say nothing here.
void DropSupplyPorts(const Netlist& given, Netlist& netlist) {
  std::vector<bool> is_read(netlist.net_count());
  for (const Net output : netlist.outputs) is_read[output] = true;
  for (const Node& node : netlist.nodes) {
    for (const Net fanin : node.fanins) is_read[fanin] = true;
  }
  for (const FlipFlop& flip_flop : netlist.flip_flops) {
    is_read[flip_flop.data] = is_read[flip_flop.clock] = true;
    if (flip_flop.reset) is_read[flip_flop.reset->net] = true;
  }
  std::vector<int> order(netlist.port_count());
  std::iota(order.begin(), order.end(), 0);
  const auto spare = static_cast<size_t>(
      order.end() - std::stable_partition(order.begin(), order.end(), [&](Net input) {
        return is_read[input] || absl::c_linear_search(given.inputs, netlist.inputs[input]);
      }));
  if (spare == 0 || order.size() != given.port_count() + spare) return;
  ReorderInputs(order, netlist);
  std::vector<Net> moved(netlist.net_count());
  std::iota(moved.begin(), moved.end(), 0);
  std::iota(moved.begin() + netlist.port_count(), moved.end(), given.port_count());
  RenumberNets(moved, netlist);
  netlist.inputs.erase(netlist.inputs.begin() + given.port_count(),
                       netlist.inputs.begin() + netlist.port_count());
}

// A rail leaves the outputs, unless it is one of the specification's too.
absl::StatusOr<std::vector<Net>> TakeRails(const std::vector<std::string>& names,
                                           const Netlist& given, Netlist& netlist) {
  std::vector<Net> rails;
  for (const std::string& name : names) {
    const auto is_named = [&](Net net) { return netlist.NameOf(net) == name; };
    const auto output = absl::c_find_if(netlist.outputs, is_named);
    const auto input = absl::c_find(netlist.inputs, name);
    if (output == netlist.outputs.end() && input == netlist.inputs.end()) {
      return BadInput("--rails names ", Quoted(name), ", which is not a port");
    }
    rails.push_back(output != netlist.outputs.end()
                        ? *output
                        : static_cast<Net>(input - netlist.inputs.begin()));
    if (output != netlist.outputs.end() && netlist.output_count() > given.output_count() &&
        !absl::c_linear_search(given.OutputNames(), name)) {
      netlist.outputs.erase(output);
    }
  }
  return rails;
}

// No port may be listed twice, so a rail that is already an output gets a wire to a port of its
// own.
void AddRail(Net rail, Netlist& netlist) {
  if (absl::c_linear_search(netlist.outputs, rail)) {
    NamePool names;
    for (Net net = 0; net < netlist.net_count(); ++net) names.Take(netlist.NameOf(net));
    std::string name = names.Has("rail0") ? "rail1" : "rail0";
    while (names.Has(name)) name += '_';
    rail = netlist.Add({name, {rail}, {{"1"}}});
  }
  netlist.outputs.push_back(rail);
}

}  // namespace

absl::StatusOr<Netlist> AlignPorts(const Specification& specification, Netlist netlist,
                                   const std::vector<std::string>& rails) {
  const Netlist& given = specification.function;
  if (!rails.empty() && (rails.size() != 2 || rails[0] == rails[1]))
    return BadInput("--rails takes two different names, as A,B");
  if (specification.library != nullptr) DropSupplyPorts(given, netlist);
  if (netlist.port_count() != given.port_count()) return netlist;
  ReorderInputs(
      MatchNames(given.PortNames(), specification.names_inputs, PortNamesAs(given, netlist)),
      netlist);
  ASSIGN_OR_RETURN(const std::vector<Net> named_rails, TakeRails(rails, given, netlist));
  if (netlist.outputs.size() + rails.size() == given.outputs.size() + 2) {
    const std::vector<Net> outputs = netlist.outputs;
    const std::vector<int> order =
        MatchNames(given.OutputNames(), specification.names_outputs, netlist.OutputNames());
    for (size_t j = 0; j < order.size(); ++j) netlist.outputs[j] = outputs[order[j]];
  }
  for (const Net rail : named_rails) AddRail(rail, netlist);
  return netlist;
}

}  // namespace tscgrid

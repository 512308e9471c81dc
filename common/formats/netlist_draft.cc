#include "common/formats/netlist_draft.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "common/circuit/limits.h"

namespace tscgrid {
namespace {

constexpr Net kUnplaced = -1;
constexpr Net kOnPath = -2;

// A result has two rails after its outputs, and must read back.
constexpr size_t kMaxPorts = kMaxOutputs + 2;

}  // namespace

std::string TooManyInputs(int inputs) {
  return absl::StrCat("the circuit has ", inputs, " inputs, and the limit is ", kMaxInputs);
}

std::string NetlistDraft::Called(const std::string& name) const {
  const std::string known = describe_(name);
  return known.empty() ? "a net" : "net " + Quoted(known);
}

absl::Status NetlistDraft::AddDriver(Item item) {
  const auto [known, is_new] = drivers_.emplace(item.name, items_.size());
  if (!is_new) {
    return ErrorIn(source_, item.line, Called(item.name), " has two drivers; the first is at ",
                   source_.Of(items_[known->second].line));
  }
  items_.push_back(std::move(item));
  return absl::OkStatus();
}

absl::Status NetlistDraft::AddInput(const Port& port) {
  if (inputs_++ == kMaxInputs) line_past_input_limit_ = port.line;
  return AddDriver({.name = port.name, .line = port.line, .is_input = true});
}

void NetlistDraft::ReplaceByInput(const std::string& name) {
  Item& item = items_[drivers_.at(name)];
  if (inputs_++ == kMaxInputs) line_past_input_limit_ = item.line;
  item = {.name = name, .line = item.line, .is_input = true};
}

absl::Status NetlistDraft::AddOutput(const Port& port) {
  if (outputs_.size() >= kMaxPorts) {
    return ErrorIn(source_, port.line, "the circuit is over the limit of ", kMaxOutputs,
                   " outputs");
  }
  if (!output_names_.Take(port.name)) {
    return ErrorIn(source_, port.line, "output ", Quoted(port.name), " is listed twice");
  }
  outputs_.push_back(port);
  return absl::OkStatus();
}

absl::Status NetlistDraft::Add(Part part) {
  if (part.inputs.size() > kMaxFanins) {
    return ErrorIn(source_, part.line, Quoted(part.output), " is over the limit of ", kMaxFanins,
                   " inputs to a node");
  }
  return AddDriver({std::move(part.output), part.line, false, part.kind == Part::Kind::kWire,
                    std::move(part.inputs), std::move(part.cover), std::move(part.cell)});
}

std::string NetlistDraft::RealName(const std::string& name) {
  if (!absl::StrContains(name, ' ')) return name;
  const std::string wanted = absl::StrReplaceAll(name, {{" ", "/"}});
  std::string real = made_up_.Fresh(wanted);
  while (Drives(real)) real = made_up_.Fresh(wanted);
  return real;
}

// Depth first, on an explicit stack so that a long chain cannot overflow the real one.
absl::Status NetlistDraft::Place(int root, Netlist& netlist) {
  struct Visit {
    int item;
    std::vector<Net> fanins;
  };
  std::vector<Visit> path = {{root, {}}};
  while (!path.empty()) {
    Visit& visit = path.back();
    Item& item = items_[visit.item];
    nets_[visit.item] = kOnPath;
    if (visit.fanins.size() == item.fanins.size()) {
      if (netlist.net_count() >= kMaxNodes) {
        return ErrorIn(source_, item.line, "the circuit is over the limit of ", kMaxNodes, " nets");
      }
      nets_[visit.item] = item.is_wire ? visit.fanins[0]
                                       : netlist.Add({RealName(item.name), std::move(visit.fanins),
                                                      std::move(item.cover), item.cell});
      path.pop_back();
      continue;
    }
    const std::string& name = item.fanins[visit.fanins.size()];
    const auto driver = drivers_.find(name);
    if (driver == drivers_.end()) {
      return undriven_.contains(name) ? undriven_.at(name)
                                      : ErrorIn(source_, item.line, Called(name), " has no driver");
    }
    const Net net = nets_[driver->second];
    if (net == kOnPath) {
      auto step = std::ranges::find(path, driver->second, &Visit::item);
      while (step + 1 != path.end() && describe_(items_[step->item].name).empty()) ++step;
      return ErrorIn(source_, item.line, "a loop runs through ", Called(items_[step->item].name));
    }
    if (net == kUnplaced) {
      path.push_back({driver->second, {}});
    } else {
      visit.fanins.push_back(net);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Netlist> NetlistDraft::Link(int line) {
  if (inputs_ > kMaxInputs) return ErrorIn(source_, line_past_input_limit_, TooManyInputs(inputs_));
  if (outputs_.empty()) return ErrorIn(source_, line, "the circuit has no outputs");
  Netlist netlist;
  netlist.nodes.reserve(items_.size());
  nets_.assign(items_.size(), kUnplaced);
  for (size_t i = 0; i < items_.size(); ++i) {
    if (!items_[i].is_input) continue;
    nets_[i] = netlist.input_count();
    netlist.inputs.push_back(items_[i].name);
  }
  // A wire that nothing reads needs no driver.
  for (size_t i = 0; i < items_.size(); ++i) {
    if (nets_[i] == kUnplaced && (!items_[i].is_wire || output_names_.Has(items_[i].name))) {
      RETURN_IF_ERROR(Place(static_cast<int>(i), netlist));
    }
  }
  for (const auto& [name, its_line] : required_) {
    const auto driver = drivers_.find(name);
    if (driver == drivers_.end()) {
      return undriven_.contains(name) ? undriven_.at(name)
                                      : ErrorIn(source_, its_line, Called(name), " has no driver");
    }
    if (nets_[driver->second] == kUnplaced) RETURN_IF_ERROR(Place(driver->second, netlist));
  }
  for (const Port& output : outputs_) {
    const auto driver = drivers_.find(output.name);
    if (driver == drivers_.end()) {
      return ErrorIn(source_, output.line, "output ", Quoted(output.name), " has no driver");
    }
    const Net net = nets_[driver->second];
    netlist.outputs.push_back(
        items_[driver->second].is_wire ? netlist.Add({output.name, {net}, {{"1"}}}) : net);
  }
  return netlist;
}

// A wire that nothing reads has no net of its own.
std::optional<Net> NetlistDraft::NetOf(const std::string& name) const {
  auto driver = drivers_.find(name);
  for (int step = 0; driver != drivers_.end() && step < 4 * kMaxNesting; ++step) {
    if (nets_[driver->second] >= 0) return nets_[driver->second];
    driver = drivers_.find(items_[driver->second].fanins[0]);
  }
  return std::nullopt;
}

std::pair<int, std::string> NetlistDraft::OriginOf(Net net) const {
  for (size_t i = 0; i < items_.size(); ++i) {
    if (nets_[i] == net && !items_[i].is_wire) return {items_[i].line, Called(items_[i].name)};
  }
  return {0, ""};
}

}  // namespace tscgrid

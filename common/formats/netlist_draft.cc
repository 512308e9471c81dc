#include "common/formats/netlist_draft.h"

#include <utility>

#include "common/circuit/limits.h"

namespace tscgrid {
namespace {

constexpr Net kUnplaced = -1;
constexpr Net kOnPath = -2;

// A result has two rails after its outputs, and must read back.
constexpr size_t kMaxPorts = kMaxOutputs + 2;

}  // namespace

std::string TooManyInputs(int inputs) {
  return absl::StrCat("the circuit has ", inputs, " inputs, and the limit is ", kMaxInputs,
                      " because every input word is enumerated");
}

absl::Status NetlistDraft::AddDriver(Item item) {
  if (items_.size() >= kMaxNodes) {
    return lines_.Error("the circuit is over the limit of ", kMaxNodes, " nets");
  }
  const auto [known, is_new] = drivers_.emplace(item.name, items_.size());
  if (!is_new) {
    return lines_.Error("net ", Quoted(item.name), " has two drivers; the first is on line ",
                        items_[known->second].line);
  }
  item.line = lines_.number();
  items_.push_back(std::move(item));
  return absl::OkStatus();
}

absl::Status NetlistDraft::AddInput(const std::string& name) {
  if (inputs_++ == kMaxInputs) line_past_input_limit_ = lines_.number();
  return AddDriver({.name = name, .is_input = true});
}

absl::Status NetlistDraft::AddOutput(const std::string& name) {
  if (outputs_.size() >= kMaxPorts) {
    return lines_.Error("the circuit is over the limit of ", kMaxOutputs, " outputs");
  }
  for (const Item& output : outputs_) {
    if (output.name == name) return lines_.Error("output ", Quoted(name), " is listed twice");
  }
  outputs_.push_back({.name = name, .line = lines_.number()});
  return absl::OkStatus();
}

absl::StatusOr<Cover*> NetlistDraft::AddNode(const std::string& name,
                                             std::vector<std::string> fanins) {
  if (fanins.size() > kMaxFanins) {
    return lines_.Error(Quoted(name), " is over the limit of ", kMaxFanins, " inputs to a node");
  }
  RETURN_IF_ERROR(AddDriver({.name = name, .fanins = std::move(fanins)}));
  return &items_.back().cover;
}

// Depth first, on an explicit stack so that a long chain cannot overflow the real one.
absl::Status NetlistDraft::Place(int root, std::vector<Net>& nets, Netlist& netlist) {
  struct Visit {
    int item;
    std::vector<Net> fanins;
  };
  std::vector<Visit> path = {{root, {}}};
  while (!path.empty()) {
    Visit& visit = path.back();
    Item& item = items_[visit.item];
    nets[visit.item] = kOnPath;
    if (visit.fanins.size() == item.fanins.size()) {
      nets[visit.item] = netlist.Add({item.name, std::move(visit.fanins), std::move(item.cover)});
      path.pop_back();
      continue;
    }
    const std::string& name = item.fanins[visit.fanins.size()];
    const auto driver = drivers_.find(name);
    if (driver == drivers_.end()) {
      return lines_.ErrorAt(item.line, "net ", Quoted(name), " has no driver");
    }
    const Net net = nets[driver->second];
    if (net == kOnPath) return lines_.ErrorAt(item.line, "a loop runs through net ", Quoted(name));
    if (net == kUnplaced) {
      path.push_back({driver->second, {}});
    } else {
      visit.fanins.push_back(net);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Netlist> NetlistDraft::Link() && {
  if (inputs_ > kMaxInputs) return lines_.ErrorAt(line_past_input_limit_, TooManyInputs(inputs_));
  if (outputs_.empty()) return lines_.Error("the circuit has no outputs");
  Netlist netlist;
  std::vector<Net> nets(items_.size(), kUnplaced);
  for (size_t i = 0; i < items_.size(); ++i) {
    if (!items_[i].is_input) continue;
    nets[i] = netlist.input_count();
    netlist.inputs.push_back(items_[i].name);
  }
  for (size_t i = 0; i < items_.size(); ++i) {
    if (nets[i] == kUnplaced) RETURN_IF_ERROR(Place(static_cast<int>(i), nets, netlist));
  }
  for (const Item& output : outputs_) {
    const auto driver = drivers_.find(output.name);
    if (driver == drivers_.end()) {
      return lines_.ErrorAt(output.line, "output ", Quoted(output.name), " has no driver");
    }
    netlist.outputs.push_back(nets[driver->second]);
  }
  return netlist;
}

}  // namespace tscgrid

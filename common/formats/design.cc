#include "common/formats/design.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "common/base/text.h"
#include "common/circuit/limits.h"
#include "common/formats/builtin_cells.h"
#include "common/formats/netlist_draft.h"
#include "common/formats/register_draft.h"

namespace tscgrid {
namespace {

bool IsBufferPart(const Part& part) {
  return part.kind == Part::Kind::kNode && part.inputs.size() == 1 &&
         LocalFunction({"", {0}, part.cover}) == TruthTable::Input(1, 0);
}

// Yosys defines its three constants in each model that it writes as BLIF, and there gives a net a
// second name by a buffer.
bool HasSpareNames(const Model& model) {
  return std::ranges::count_if(model.parts, [](const Part& part) {
           return IsConstantName(part.output) && part.inputs.empty();
         }) == 3;
}

// The buffers that lead nowhere but to others like them.
absl::flat_hash_set<absl::string_view> SpareNames(const Model& model) {
  absl::flat_hash_set<absl::string_view> spare;
  if (!HasSpareNames(model)) return spare;
  absl::flat_hash_map<absl::string_view, int> reads;
  absl::flat_hash_map<absl::string_view, absl::string_view> buffers;  // By output, the input.
  for (const auto* ports : {&model.inputs, &model.outputs}) {
    for (const Port& port : *ports) ++reads[port.name];
  }
  for (const Part& part : model.parts) {
    for (const std::string& net : part.inputs) ++reads[net];
    for (const auto& [pin, net] : part.connections) ++reads[net];
    if (part.storage != nullptr) ++reads[part.storage->clock];
    if (!part.instantiated && IsBufferPart(part)) buffers[part.output] = part.inputs[0];
  }
  for (const auto& [output, input] : buffers) {
    for (absl::string_view net = output;
         buffers.contains(net) && reads[net] == 0 && spare.insert(net).second;) {
      net = buffers.at(net);
      --reads[net];
    }
  }
  return spare;
}

// The outputs that are copies of inputs, through nothing but wires and buffers that are not gates.
absl::flat_hash_set<std::string> FeedThroughs(const Model& model, const std::vector<Part>& parts) {
  absl::flat_hash_map<absl::string_view, std::vector<absl::string_view>> copies;
  for (const Part& part : parts) {
    if (part.kind == Part::Kind::kWire) copies[part.inputs[0]].push_back(part.output);
  }
  absl::flat_hash_set<std::string> reached;
  std::vector<absl::string_view> pending;
  for (const Port& port : model.inputs) pending.emplace_back(port.name);
  for (size_t i = 0; i < pending.size(); ++i) {
    for (const absl::string_view copy : copies[pending[i]]) {
      if (reached.emplace(copy).second) pending.push_back(copy);
    }
  }
  absl::flat_hash_set<std::string> outputs;
  for (const Port& port : model.outputs) {
    if (reached.contains(port.name)) outputs.insert(port.name);
  }
  return outputs;
}

class Flattener {
 public:
  Flattener(const Design& design, const ReadOptions& options, std::vector<FlatSignal>* signals)
      : design_(design),
        options_(options),
        signals_(signals),
        draft_(design.source, [this](const std::string& net) { return UserNameOf(net); }),
        registers_(design.source, options, draft_) {}

  absl::StatusOr<Specification> Run(const Model& top) {
    for (const Model& model : design_.models) {
      if (!plans_.emplace(model.name, Plan{&model}).second) {
        return Error(model.line, "there are two models named ", Quoted(model.name));
      }
    }
    Plan plan{&top};
    RETURN_IF_ERROR(Prepare(plan, 0));
    for (const Port& port : top.inputs) RETURN_IF_ERROR(draft_.AddInput(port));
    for (const Port& port : top.outputs) RETURN_IF_ERROR(draft_.AddOutput(port));
    for (const Port& port : top.outputs) top_outputs_.insert(port.name);
    instances_.push_back({&top});
    RETURN_IF_ERROR(Expand(plan, 0));
    Specification specification{.library = options_.library, .warnings = warnings_};
    if (options_.cut_registers) {
      ASSIGN_OR_RETURN(specification.registers, registers_.Cut(top));
    } else {
      RETURN_IF_ERROR(registers_.AddStates(top));
    }
    for (const std::string name : {"$false", "$true", "$undef"}) {
      if (!constants_.contains(name) || draft_.Drives(name)) continue;
      RETURN_IF_ERROR(
          draft_.Add({.output = name, .cover = name == "$true" ? Cover{{""}} : Cover()}));
    }
    ASSIGN_OR_RETURN(specification.function, draft_.Link(top.line));
    if (!options_.cut_registers) RETURN_IF_ERROR(registers_.Connect(specification.function));
    if (signals_ != nullptr) CollectSignals();
    specification.function.name = top.name;
    if (!options_.exact_gates) {
      if (constants_.contains("$undef"))
        specification.notes.emplace_back("undefined values are read as 0");
      return specification;
    }
    RETURN_IF_ERROR(CheckNothingIsUndefined(specification.function));
    if (!spare_names_.empty()) {
      specification.notes.push_back(
          absl::StrCat("Yosys writes a net's spare names as buffers that lead nowhere, so ",
                       Counted(std::ssize(spare_names_), "such buffer"), " here, as ",
                       Quoted(spare_names_[0]), ", had no faults"));
    }
    return specification;
  }

 private:
  // What is worked out once for a model, however many instances it has.
  struct Plan {
    const Model* model = nullptr;
    bool under_way = false;
    bool ready = false;
    int height = 0;
    bool holds_logic = false;  // It has an instance of a model that has gates.
    bool has_gates = false;    // At any depth.
    int64_t parts = 0;         // Once expanded.
    int64_t bytes = 0;
    std::vector<Part> own;  // Cells are resolved, and only instances of models are left.
    absl::flat_hash_map<std::string, bool> is_input;  // By port.
  };

  struct Instance {
    const Model* model;
    int parent = 0;
    std::string name;
  };

  // Each instance has a short prefix of its own, so names do not grow with the nesting.
  static std::string PrefixOf(int instance) {
    return instance == 0 ? "" : absl::StrCat("u", instance, " ");
  }

  // Such as "outer.inner.".
  std::string PathOf(int instance) const {
    return instance == 0
               ? ""
               : absl::StrCat(PathOf(instances_[instance].parent), instances_[instance].name, ".");
  }

  std::string UserNameOf(const std::string& net) const {
    const size_t space = net.find(' ');
    uint32_t instance = 0;
    if (space == std::string::npos || net[0] != 'u' ||
        !absl::SimpleAtoi(net.substr(1, space - 1), &instance) || instance >= instances_.size())
      return design_.from_yosys && net[0] == '$' ? "" : net;
    return design_.from_yosys && net[space + 1] == '$'
               ? ""
               : PathOf(static_cast<int>(instance)) + net.substr(space + 1);
  }

  // There are as many unknown values as gates at most, but far more names.
  void CollectSignals() {
    int64_t named = 0;
    for (int instance = 0; instance < std::ssize(instances_); ++instance) {
      for (const RtlSignal& signal : instances_[instance].model->signals) {
        if (signal.kind == RtlSignal::Kind::kWire && (named += std::ssize(signal.nets)) > kMaxParts)
          continue;
        FlatSignal flat{&signal, PathOf(instance) + signal.name};
        for (const std::string& name : signal.nets) {
          if (const std::optional<Net> net =
                  draft_.NetOf(IsConstantName(name) ? name : PrefixOf(instance) + name))
            flat.nets.push_back(*net);
        }
        if (flat.nets.size() == signal.nets.size()) signals_->push_back(std::move(flat));
      }
    }
  }

  template <class... Parts>
  absl::Status Error(int line, const Parts&... cause) const {
    return ErrorIn(design_.source, line, cause...);
  }

  absl::Status Prepare(Plan& plan, int depth) {
    const Model& model = *plan.model;
    plan.under_way = true;
    for (const Port& port : model.outputs) plan.is_input[port.name] = false;
    for (const Port& port : model.inputs) plan.is_input[port.name] = true;
    plan.own.reserve(model.parts.size());
    const absl::flat_hash_set<absl::string_view> spare = SpareNames(model);
    for (Part part : model.parts) {
      if (design_.from_yosys && IsConstantName(part.output) && part.inputs.empty() &&
          part.cover.cubes.empty() == (part.output != "$true") && part.cover.value) {
        continue;
      }
      const bool is_port = plan.is_input.contains(part.output);
      if (!part.instantiated && IsBufferPart(part)) {
        const bool is_spare = spare.contains(part.output);
        if (is_spare) spare_names_.push_back(part.output);
        if (is_spare || (is_port && depth > 0) || options_.library != nullptr)
          part.kind = Part::Kind::kWire;
      }
      if (part.kind == Part::Kind::kInstance) RETURN_IF_ERROR(PrepareInstance(part, depth, plan));
      plan.parts += 1 + static_cast<int64_t>(part.connections.size());
      plan.bytes += static_cast<int64_t>(part.output.size() +
                                         part.cover.cubes.size() * (part.inputs.size() + 3));
      for (const std::string& net : part.inputs) plan.bytes += static_cast<int64_t>(net.size());
      for (const auto& [pin, net] : part.connections)
        plan.bytes += static_cast<int64_t>(pin.size() + net.size());
      if (plan.parts > kMaxParts || plan.bytes > 2 * kMaxCoverBytes) {
        return Error(part.line, "flattened, the circuit is over the limit of ", kMaxParts,
                     " gates and connections, or of ", 2 * kMaxCoverBytes, " bytes");
      }
      plan.own.push_back(std::move(part));
    }
    if (depth > 0 && options_.exact_gates) RETURN_IF_ERROR(CheckOutputsAreDriven(plan));
    if (depth > 0 && !plan.holds_logic && options_.library == nullptr) MakeFeedThroughsGates(plan);
    const bool cuts = options_.cut_registers;
    plan.has_gates = plan.holds_logic || std::ranges::any_of(plan.own, [cuts](const Part& part) {
                       return part.kind == Part::Kind::kRegister
                                  ? !cuts
                                  : part.kind == Part::Kind::kNode && !part.inputs.empty();
                     });
    plan.ready = true;
    return absl::OkStatus();
  }

  // Otherwise a stub of a cell would vanish, wherever nothing reads it.
  absl::Status CheckOutputsAreDriven(const Plan& plan) const {
    absl::flat_hash_set<absl::string_view> driven;
    for (const Part& part : plan.own) {
      if (part.kind != Part::Kind::kWire || part.inputs[0] != "$undef") driven.insert(part.output);
      if (part.storage != nullptr) driven.insert(part.storage->complement);
      if (part.kind != Part::Kind::kInstance) continue;
      for (const auto& [pin, net] : part.connections) {
        if (!plans_.at(part.type).is_input.at(pin)) driven.insert(net);
      }
    }
    for (const Port& port : plan.model->outputs) {
      if (driven.contains(port.name) || plan.is_input.at(port.name)) continue;
      return Error(port.line, "output ", Quoted(port.name), " of ", Quoted(plan.model->name),
                   " floats, so its gates are not known");
    }
    return absl::OkStatus();
  }

  // A model that holds no others with gates is a cell, and a cell that passes an input on is a
  // buffer.
  static void MakeFeedThroughsGates(Plan& plan) {
    const absl::flat_hash_set<std::string> outputs = FeedThroughs(*plan.model, plan.own);
    for (Part& part : plan.own) {
      if (part.kind != Part::Kind::kWire || !outputs.contains(part.output)) continue;
      part.kind = Part::Kind::kNode;
      part.cover = {{"1"}};
    }
  }

  // A buffer under the name of an output is read as a wire, so one that is a gate gets its own.
  absl::Status AddNode(Part part) {
    if (part.instantiated && part.cell == nullptr && top_outputs_.contains(part.output) &&
        IsBufferPart(part)) {
      const std::string output = std::exchange(part.output, part.output + " buffer");
      RETURN_IF_ERROR(draft_.Add({Part::Kind::kWire, part.line, output, {part.output}}));
    }
    return draft_.Add(std::move(part));
  }

  absl::Status CheckNothingIsUndefined(const Netlist& netlist) const {
    for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
      if (std::ranges::none_of(netlist.NodeOf(net).fanins,
                               [&](Net fanin) { return netlist.NameOf(fanin) == "$undef"; }))
        continue;
      const auto [line, called] = draft_.OriginOf(net);
      return Error(line, line > 0 ? called : "output " + Quoted(netlist.NameOf(net)),
                   " floats, or reads an x or a z, and so could be anything");
    }
    return absl::OkStatus();
  }

  absl::Status PrepareInstance(Part& part, int depth, Plan& parent) {
    const auto found = plans_.find(part.type);
    if (found == plans_.end()) {
      // Only BLIF, whose instances have no names, comes from ABC with its library left out.
      std::optional<Part> guess =
          part.name.empty() && options_.library == nullptr ? ResolveMcncCell(part) : std::nullopt;
      if (guess && warnings_.empty()) {
        warnings_.push_back(Placed(design_.source, part.line, Quoted(part.type),
                                   " is not defined, so it and its like are taken to be the cells "
                                   "of mcnc.genlib; if yours differ, add a .model for each"));
      }
      absl::StatusOr<Part> cell = guess ? *std::move(guess) : ResolveBuiltinCell(part);
      if (!cell.ok() && std::ranges::count(design_.black_boxes, part.type) > 0) {
        return Error(part.line, Quoted(part.type),
                     " is a black box, so its function is not known; give its logic, or make its "
                     "pins ports");
      }
      if (!cell.ok() && IsGatePrimitive(part.type)) {
        return Error(
            part.line, "the `", part.type, "` ",
            part.output.empty() ? "here" : "on " + Quoted(part.output),
            " is not a logic gate with an output and inputs, so its faults cannot be modelled; "
            "protect a module that has its value and its enable as outputs");
      }
      if (!cell.ok()) return Error(part.line, cell.status().message());
      part = *std::move(cell);
      return absl::OkStatus();
    }
    Plan& plan = found->second;
    if (plan.under_way && !plan.ready)
      return Error(part.line, Quoted(part.type), " contains itself");
    if (depth + plan.height >= kMaxNesting) {
      return Error(part.line, "the design is over the limit of ", kMaxNesting, " levels");
    }
    if (!plan.ready) RETURN_IF_ERROR(Prepare(plan, depth + 1));
    for (const auto& [pin, net] : part.connections) {
      if (!plan.is_input.contains(pin))
        return Error(part.line, Quoted(part.type), " has no port ", Quoted(pin));
    }
    parent.height = std::max(parent.height, plan.height + 1);
    parent.holds_logic = parent.holds_logic || plan.has_gates;
    parent.parts += plan.parts;
    parent.bytes += plan.bytes;
    return absl::OkStatus();
  }

  absl::Status Expand(const Plan& plan, int instance) {
    const std::string prefix = PrefixOf(instance);
    const auto own = [&](const std::string& net) {
      if (!design_.from_yosys || !IsConstantName(net)) return prefix + net;
      constants_.insert(net);
      return net;
    };
    for (Part part : plan.own) {
      if (part.kind == Part::Kind::kInstance) {
        const Plan& inner = plans_.at(part.type);
        const int child = static_cast<int>(instances_.size());
        instances_.push_back({inner.model, instance, part.name.empty() ? part.type : part.name});
        const std::string inside = PrefixOf(child);
        for (const auto& [pin, net] : part.connections) {
          Part wire{Part::Kind::kWire, part.line, own(net), {inside + pin}};
          if (inner.is_input.at(pin)) std::swap(wire.output, wire.inputs[0]);
          if (!inner.is_input.at(pin)) registers_.NoteOuterName(wire.inputs[0], wire.output);
          RETURN_IF_ERROR(draft_.Add(std::move(wire)));
        }
        for (const Port& port : inner.model->inputs) {
          if (!draft_.Drives(inside + port.name))
            draft_.ExplainUndriven(
                inside + port.name,
                Error(part.line, "pin ", Quoted(PathOf(child) + port.name), " is not connected"));
        }
        RETURN_IF_ERROR(Expand(inner, child));
        continue;
      }
      part.output = own(part.output);
      for (std::string& net : part.inputs) net = own(net);
      if (design_.from_yosys && IsConstantName(part.output))
        return Error(part.line, "a net has two drivers, of which one is a constant");
      if (part.kind != Part::Kind::kRegister) {
        RETURN_IF_ERROR(AddNode(std::move(part)));
        continue;
      }
      Storage storage = *part.storage;
      storage.ForEachRead([&](std::string& net) { net = own(net); });
      if (!storage.complement.empty()) storage.complement = own(storage.complement);
      part.storage = std::make_shared<const Storage>(std::move(storage));
      RETURN_IF_ERROR(registers_.Add(std::move(part)));
    }
    return absl::OkStatus();
  }

  const Design& design_;
  const ReadOptions& options_;
  std::vector<FlatSignal>* signals_;
  absl::flat_hash_map<std::string, Plan> plans_;
  NetlistDraft draft_;
  RegisterDraft registers_;
  absl::flat_hash_set<std::string> top_outputs_;
  std::vector<std::string> spare_names_;
  std::vector<std::string> warnings_;
  std::vector<Instance> instances_;             // The top is first.
  absl::flat_hash_set<std::string> constants_;  // Those that are used.
};

}  // namespace

std::vector<const Model*> RootsOf(const Design& design) {
  absl::flat_hash_set<absl::string_view> held;
  for (const Model& model : design.models) {
    for (const Part& part : model.parts) held.insert(part.type);
  }
  std::vector<const Model*> roots;
  for (const Model& model : design.models) {
    if (!held.contains(model.name)) roots.push_back(&model);
  }
  return roots;
}

absl::StatusOr<const Model*> ChooseTop(const Design& design, const ReadOptions& options) {
  if (options.top.empty()) {
    const std::vector<const Model*> roots = RootsOf(design);
    return roots.empty() ? design.models.data() : roots[0];
  }
  for (const Model& model : design.models) {
    if (model.name == options.top) return &model;
  }
  return ErrorIn(design.source, 1, "--top names ", Quoted(options.top),
                 ", which is not in the file");
}

absl::StatusOr<Specification> Flatten(const Design& design, const Model& top,
                                      const ReadOptions& options,
                                      std::vector<FlatSignal>* signals) {
  return Flattener(design, options, signals).Run(top);
}

}  // namespace tscgrid

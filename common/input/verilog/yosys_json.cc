#include "common/input/verilog/yosys_json.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "common/circuit/limits.h"
#include "common/formats/builtin_cells.h"
#include "common/formats/library_cells.h"
#include "common/input/verilog/inverters.h"
#include "common/input/verilog/json_cells.h"

namespace tscgrid::verilog {
namespace {

// Yosys leaves the backslash on an escaped name that starts with a digit or a '$'.
std::string Unescaped(const std::string& name) {
  return std::string(absl::StripPrefix(name, "\\"));
}

std::string BitName(const std::string& escaped, const YosysJson& about, size_t bit) {
  std::string wire = Unescaped(escaped);
  const size_t width = about.at("bits").size();
  const int64_t offset = about.value("offset", 0);
  if (width == 1 && offset == 0) return wire;
  return absl::StrCat(
      wire, "[", offset + static_cast<int64_t>(about.value("upto", 0) != 0 ? width - 1 - bit : bit),
      "]");
}

using ModelsByName = std::map<std::string, Model>;

class ModuleReader {
 public:
  // `models` has those that it holds.
  ModuleReader(const JsonContext& context, const YosysJson& modules, const std::string& name,
               const ModelsByName& models)
      : context_(context),
        modules_(modules),
        module_(modules.at(name)),
        models_(models),
        is_top_(name == context.top),
        model_{name, LineOf(module_, 1)} {}

  absl::StatusOr<Model> Read(const std::vector<std::string>& port_order) && {
    for (const char* direction : {"input", "inout", "output"}) {
      for (const std::string& name : port_order) RETURN_IF_ERROR(ReadPort(name, direction));
    }
    for (const auto& [wire, about] : module_.at("netnames").items())
      RETURN_IF_ERROR(NameNets(wire, about));
    for (const YosysJson& about : module_.at("netnames")) NoteInitialValues(about);
    for (const auto& [name, cell] : module_.at("cells").items())
      RETURN_IF_ERROR(ReadCell(name, cell));
    for (const auto& [wire, about] : module_.at("netnames").items()) AddSignal(wire, about);
    AbsorbInverters(model_);
    if (context_.library != nullptr) {
      const auto is_model = [&](const std::string& type) { return models_.contains(type); };
      RETURN_IF_ERROR(ResolveLibraryCells(*context_.library, context_.exact_gates, context_.places,
                                          is_model, model_));
    }
    RETURN_IF_ERROR(SettleDrivers());
    return std::move(model_);
  }

 private:
  int LineOfPort(const std::string& wire) const {
    const int line = LineOf(module_.at("netnames").at(wire), 0);
    return line > 0 ? line : context_.line_of_wire(Unescaped(wire));
  }

  // A constant 0 that stands for what a simulator does not know.
  std::string AddUnknown(RtlSignal::Kind kind, const std::string& name, int line,
                         std::string net = "") {
    if (net.empty()) net = names_.Fresh(absl::StrCat("$u", model_.signals.size()));
    model_.parts.push_back({.line = line, .output = net});
    model_.signals.push_back({kind, name, line, {net}});
    return net;
  }

  std::string NetOf(const YosysJson& bit, int line, bool is_compared = false) {
    if (bit.is_number()) {
      std::string& name = nets_[bit.get<int64_t>()];
      if (name.empty()) name = names_.Fresh(absl::StrCat("$n", bit.get<int64_t>()));
      return name;
    }
    if (bit == "0" || bit == "1") return bit == "0" ? "$false" : "$true";
    if (context_.exact_gates) return "$undef";
    const RtlSignal::Kind kind = is_compared  ? RtlSignal::Kind::kCompared
                                 : bit == "z" ? RtlSignal::Kind::kFloating
                                              : RtlSignal::Kind::kUndefined;
    std::string& net = unknowns_[{kind, line}];
    if (net.empty()) net = AddUnknown(kind, "", line);
    return net;
  }

  absl::Status ReadPort(const std::string& wire, const std::string& direction) {
    const YosysJson& port = module_.at("ports").at(wire);
    if (port.at("direction") != direction) return absl::OkStatus();
    const int line = LineOfPort(wire);
    int set_line = line;
    for (size_t i = 0; i < port.at("bits").size(); ++i) {
      ASSIGN_OR_RETURN(const std::string name,
                       ToName(context_.places, line, BitName(wire, port, i)));
      if (!names_.Take(name))
        return ErrorIn(context_.places, line, "two ports are named ", Quoted(name));
      (direction == "output" ? model_.outputs : model_.inputs).push_back({name, line});
      if (direction == "inout") inouts_.insert(name);
      const YosysJson& bit = port["bits"][i];
      if (bit.is_number() && nets_.emplace(bit.get<int64_t>(), name).second) continue;
      if ((bit == "x" || bit == "z") && is_top_ && set_line == line)
        set_line = std::max(line, context_.line_of_wire(Unescaped(wire)));
      model_.parts.push_back({Part::Kind::kWire, line, name, {NetOf(bit, set_line)}});
    }
    return absl::OkStatus();
  }

  absl::Status NameNets(const std::string& wire, const YosysJson& about) {
    if (about.value("hide_name", 0) != 0 || module_.at("ports").contains(wire) ||
        absl::StartsWith(wire, kCheckPrefix))
      return absl::OkStatus();
    for (size_t i = 0; i < about.at("bits").size(); ++i) {
      const YosysJson& bit = about["bits"][i];
      if (!bit.is_number() || nets_.contains(bit.get<int64_t>())) continue;
      ASSIGN_OR_RETURN(const std::string name, ToName(context_.places, LineOf(about, model_.line),
                                                      BitName(wire, about, i)));
      nets_[bit.get<int64_t>()] = names_.Fresh(name);
    }
    return absl::OkStatus();
  }

  // The attribute has the highest bit first.
  void NoteInitialValues(const YosysJson& about) {
    const YosysJson values =
        about.value("attributes", YosysJson::object()).value("init", YosysJson());
    const std::string text = values.is_string() ? values.get<std::string>() : "";
    for (size_t i = 0; i < std::min(text.size(), about.at("bits").size()); ++i) {
      const char value = text[text.size() - 1 - i];
      if (about["bits"][i].is_number() && (value == '0' || value == '1'))
        initial_values_[about["bits"][i].get<int64_t>()] = std::string(1, value);
    }
  }

  void AddSignal(const std::string& wire, const YosysJson& about) {
    const bool is_check = absl::StartsWith(wire, kCheckPrefix);
    if (context_.exact_gates || (about.value("hide_name", 0) != 0 && !is_check)) return;
    const bool is_output = is_top_ && module_.at("ports").contains(wire);
    RtlSignal signal{is_check    ? RtlSignal::Kind::kCheck
                     : is_output ? RtlSignal::Kind::kPort
                                 : RtlSignal::Kind::kWire,
                     is_check ? "" : Unescaped(wire),
                     is_output ? LineOfPort(wire) : LineOf(about, 0)};
    for (const YosysJson& bit : about.at("bits")) {
      if (bit.is_number()) signal.nets.push_back(NetOf(bit, 0));
    }
    if (!signal.nets.empty()) model_.signals.push_back(std::move(signal));
  }

  void AddGuard(const std::string& value, const std::string& is_unknown, const std::string& output,
                int line) {
    model_.parts.push_back(
        {.line = line, .output = output, .inputs = {value, is_unknown}, .cover = {{"1-"}}});
    model_.signals.push_back({RtlSignal::Kind::kGuarded, "", line, {output}});
  }

  absl::Status AddUserPrimitive(const std::string& type, const UserPrimitive& primitive,
                                const std::vector<std::string>& nets, int line) {
    if (std::ssize(nets) != primitive.inputs + 1)
      return ErrorIn(context_.places, line, "user primitive ", Quoted(type), " has ",
                     primitive.inputs + 1, " terminals, not ", nets.size());
    if (primitive.undefined && context_.exact_gates)
      return ErrorIn(context_.places, line, "user primitive ", Quoted(type),
                     " gives an x on some inputs, so its gate is not known; complete its table");
    const auto add = [&](const std::string& output, const Cover& cover) {
      model_.parts.push_back({.line = line,
                              .output = output,
                              .inputs = {nets.begin() + 1, nets.end()},
                              .cover = cover,
                              .instantiated = true});
      return output;
    };
    const auto fresh = [&] { return names_.Fresh(absl::StrCat("$g", model_.parts.size())); };
    const std::string value = add(primitive.undefined ? fresh() : nets[0], primitive.ones);
    if (primitive.undefined) AddGuard(value, add(fresh(), *primitive.undefined), nets[0], line);
    return absl::OkStatus();
  }

  // The terminals have numbers for names. In an array, each has one bit for all, or one for each.
  absl::Status ReadPrimitive(const std::string& type, const YosysJson& cell, int line) {
    const int64_t count = std::abs(NumberIn(cell, "LEFT") - NumberIn(cell, "RIGHT")) + 1;
    if (count > kMaxNodes)
      return ErrorIn(context_.places, line, "the array is over the limit of ", kMaxNodes, " gates");
    for (int64_t k = 0; k < count; ++k) {
      std::vector<std::string> nets;
      for (size_t i = 1; i <= cell.at("connections").size(); ++i) {
        const YosysJson& bits = cell["connections"].at(absl::StrCat("$", i));
        if (bits.empty())
          return ErrorIn(context_.places, line, "a terminal of `", type, "` is not connected");
        const bool is_unsized =
            count == 1 && std::none_of(bits.begin() + 1, bits.end(),
                                       [](const YosysJson& bit) { return bit.is_number(); });
        if (bits.size() > 1 && std::ssize(bits) != count && !is_unsized) {
          return ErrorIn(context_.places, line, "a terminal of `", type, "` has more than one bit",
                         count == 1 ? "; write an array, as in `and g[3:0] (y, a, b)`"
                                    : ", but not one for each gate of the array");
        }
        nets.push_back(NetOf(bits[bits.size() == 1 ? 0 : k], line));
      }
      if (const auto own = context_.user_primitives.find(type);
          own != context_.user_primitives.end()) {
        RETURN_IF_ERROR(AddUserPrimitive(type, own->second, nets, line));
      } else {
        AddGatePrimitive(type, std::move(nets), line, names_, model_);
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadCell(const std::string& name, const YosysJson& cell) {
    const std::string type = cell.at("type");
    const int line = LineOf(cell, model_.line);
    const YosysJson& pins = cell.at("connections");
    if (absl::StartsWith(type, kPrimitivePrefix))
      return ReadPrimitive(type.substr(kPrimitivePrefix.size()), cell, line);
    if (type == kGuardCell) {
      for (size_t i = 0; i < pins.at("Y").size(); ++i)
        AddGuard(NetOf(pins.at("A").at(i), line), NetOf(pins.at("S").at(0), line),
                 NetOf(pins["Y"][i], line), line);
      return absl::OkStatus();
    }
    const auto inner = models_.find(type);
    const bool is_module = inner != models_.end();
    Part part{.kind = Part::Kind::kInstance,
              .line = line,
              .type = is_module ? type : Unescaped(type),
              .name = Unescaped(name)};
    part.table = cell.at("parameters").value("LUT_INIT", "");
    if (type.starts_with("$_") && pins.contains("Q") && pins["Q"].at(0).is_number())
      part.table = initial_values_[pins["Q"][0].get<int64_t>()];
    const bool is_compared = type == "$_XOR_" && context_.unknown_comparisons.contains(line);
    for (const auto& [pin, bits] : pins.items()) {
      const YosysJson& port =
          is_module ? modules_[type].at("ports").at(pin) : YosysJson{{"bits", bits}};
      for (size_t i = 0; i < std::min(bits.size(), port.at("bits").size()); ++i) {
        ASSIGN_OR_RETURN(std::string bit, ToName(context_.places, line, BitName(pin, port, i)));
        part.connections.emplace_back(std::move(bit), NetOf(bits[i], line, is_compared));
      }
    }
    if (is_module) {
      Connect(inner->second, part);
    } else {
      // One that is not understood is left for Flatten to refuse.
      part = ResolveBuiltinCell(part).value_or(part);
    }
    if (part.kind == Part::Kind::kRegister && (type == "$_DLATCH_P_" || type == "$_DLATCH_N_") &&
        !context_.exact_gates) {
      model_.signals.push_back(
          {type == "$_DLATCH_P_" ? RtlSignal::Kind::kOpensHigh : RtlSignal::Kind::kOpensLow,
           part.output,
           line,
           {part.inputs.at(1)}});
    }
    model_.parts.push_back(std::move(part));
    return absl::OkStatus();
  }

  // An inout that the module does not use is no port of its model.
  void Connect(const Model& inner, Part& instance) {
    absl::flat_hash_set<absl::string_view> ports;
    absl::flat_hash_set<std::string> connected;
    for (const auto* side : {&inner.inputs, &inner.outputs}) {
      for (const Port& port : *side) ports.insert(port.name);
    }
    std::erase_if(instance.connections,
                  [&](const auto& entry) { return !ports.contains(entry.first); });
    for (const auto& [pin, net] : instance.connections) connected.insert(pin);
    for (const Port& port : inner.inputs) {
      if (connected.contains(port.name) || context_.exact_gates) continue;
      instance.connections.emplace_back(
          port.name, AddUnknown(RtlSignal::Kind::kUnconnected, instance.name + "." + port.name,
                                instance.line));
    }
  }

  // Decides which way each inout goes, and gives a source to each net that lacks one.
  absl::Status SettleDrivers() {
    absl::flat_hash_set<std::string> driven;
    std::map<std::string, int> read;  // With a line that reads it.
    for (const Part& part : model_.parts) {
      driven.insert(part.output);
      if (part.storage != nullptr) driven.insert(part.storage->complement);
      for (const std::string& net : part.inputs) read.emplace(net, part.line);
      absl::flat_hash_set<absl::string_view> inputs;
      if (const auto inner = models_.find(part.type); inner != models_.end()) {
        for (const Port& port : inner->second.inputs) inputs.insert(port.name);
      }
      for (const auto& [pin, net] : part.connections) {
        if (inputs.contains(pin)) {
          read.emplace(net, part.line);
        } else {
          driven.insert(net);
        }
      }
    }
    for (const Port& port : model_.inputs) {
      if (!inouts_.contains(port.name) || !driven.contains(port.name)) continue;
      if (is_top_) {
        return ErrorIn(context_.places, port.line, "port ", Quoted(port.name),
                       " is an inout that the module drives, and logic gates cannot let go of a "
                       "wire; split it into an input, an output and an enable");
      }
      model_.outputs.push_back(port);
    }
    std::erase_if(model_.inputs, [&](const Port& port) {
      return inouts_.contains(port.name) &&
             (driven.contains(port.name) || !IsInoutRead(port.name, read));
    });
    if (context_.exact_gates) return absl::OkStatus();
    for (const Port& port : model_.inputs) driven.insert(port.name);
    for (const Port& port : model_.outputs) read.emplace(port.name, port.line);
    for (const auto& [net, line] : read) {
      if (!driven.contains(net) && net != "$false" && net != "$true")
        AddUnknown(RtlSignal::Kind::kUndriven, net.starts_with('$') ? "" : net, line, net);
    }
    return absl::OkStatus();
  }

  // A bus stays whole.
  static bool IsInoutRead(const std::string& bit, const std::map<std::string, int>& read) {
    const size_t open = bit.rfind('[');
    if (open == std::string::npos) return read.contains(bit);
    const std::string stem = bit.substr(0, open + 1);
    const auto next = read.lower_bound(stem);
    return next != read.end() && next->first.starts_with(stem);
  }

  const JsonContext& context_;
  const YosysJson& modules_;
  const YosysJson& module_;
  const ModelsByName& models_;
  const bool is_top_;
  Model model_;
  absl::flat_hash_map<int64_t, std::string> nets_;
  absl::flat_hash_map<int64_t, std::string> initial_values_;
  std::map<std::pair<RtlSignal::Kind, int>, std::string> unknowns_;
  absl::flat_hash_set<std::string> inouts_;
  NamePool names_;
};

// Each after those that it holds.
absl::Status ReadModule(const JsonContext& context, const YosysJson& modules,
                        const std::string& name, const std::vector<std::string>& port_order,
                        int depth, ModelsByName& models) {
  const YosysJson& module = modules.at(name);
  if (depth > kMaxNesting)
    return ErrorIn(context.places, LineOf(module, 1), Quoted(UserName(name)),
                   " contains itself, or is over the limit of ", kMaxNesting, " levels");
  for (const YosysJson& cell : module.at("cells")) {
    const std::string type = cell.at("type");
    if (!modules.contains(type) || models.contains(type) ||
        modules[type].at("attributes").contains("blackbox"))
      continue;
    std::vector<std::string> ports;
    for (const auto& port : modules[type].at("ports").items()) ports.push_back(port.key());
    RETURN_IF_ERROR(ReadModule(context, modules, type, ports, depth + 1, models));
  }
  ASSIGN_OR_RETURN(Model model, ModuleReader(context, modules, name, models).Read(port_order));
  models[name] = std::move(model);
  return absl::OkStatus();
}

absl::Status ReadInterface(const JsonContext& context, const YosysJson& top,
                           const std::vector<std::string>& order, MappedDesign& mapped) {
  for (const std::string& wire : order) {
    const YosysJson& about = top["ports"][wire];
    ModuleInterface::Port& port = mapped.interface.ports.emplace_back(
        ModuleInterface::Port{"", about.at("direction"), about.value("signed", 0) != 0});
    ASSIGN_OR_RETURN(port.name, ToName(context.places, LineOf(top, 1), Unescaped(wire)));
    const int low = about.value("offset", 0);
    const auto high = static_cast<int>(low + std::ssize(about.at("bits")) - 1);
    const bool ascends = about.value("upto", 0) != 0;
    if (low != 0 || high != 0) port.range = ascends ? std::pair(low, high) : std::pair(high, low);
    if (ascends) mapped.interface.ascending_buses.push_back(port.name);
  }
  for (const auto& [wire, about] : top.at("netnames").items()) {
    const YosysJson& bits = about.at("bits");
    if (!absl::StartsWith(wire, kProbePrefix) || std::ranges::any_of(bits, &YosysJson::is_number))
      continue;
    for (size_t i = bits.size(); i-- > 0;) mapped.probes[wire] += bits[i].get<std::string>();
  }
  return absl::OkStatus();
}

absl::StatusOr<MappedDesign> ReadModules(const YosysJson& modules, const JsonContext& context) {
  RETURN_IF_ERROR(CheckPins(modules, context.places));
  const YosysJson& top = modules.at(context.top);
  std::vector<std::string> order;
  for (const std::string& name : context.port_order) {
    for (const std::string& wire : {name, "\\" + name}) {
      if (top.at("ports").contains(wire)) order.push_back(wire);
    }
  }
  if (order.size() != top.at("ports").size()) {
    return ErrorIn(context.places, LineOf(top, 1),
                   "some port of the top is no plain signal, as an interface is; wrap the module "
                   "in one that has only those");
  }
  MappedDesign mapped{{.source = context.places, .from_yosys = true}};
  RETURN_IF_ERROR(ReadInterface(context, top, order, mapped));
  ModelsByName models;
  RETURN_IF_ERROR(ReadModule(context, modules, context.top, order, 0, models));
  for (const auto& [name, module] : modules.items()) {
    if (!models.contains(name)) mapped.design.black_boxes.push_back(Unescaped(name));
  }
  auto last = models.extract(context.top);
  for (auto& [name, model] : models) mapped.design.models.push_back(std::move(model));
  mapped.design.models.push_back(std::move(last.mapped()));
  return mapped;
}

}  // namespace

absl::StatusOr<MappedDesign> ReadYosysJson(const std::string& json, const JsonContext& context) {
  try {
    return ReadModules(YosysJson::parse(json).at("modules"), context);
  } catch (const YosysJson::exception& error) {
    return ErrorIn(context.places, 1,
                   "cannot read what Yosys made of it (are all names ASCII?): ", error.what());
  }
}

}  // namespace tscgrid::verilog

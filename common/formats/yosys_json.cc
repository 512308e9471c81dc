#include "common/formats/yosys_json.h"

#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/formats/builtin_cells.h"
#include "common/formats/design.h"
#include "common/formats/verilog_text.h"

namespace tscgrid {
namespace {

using YosysJson = nlohmann::json;

// From an attribute such as "design.v:12.3-12.9". Cells that stand for a library's have that
// library's place too, and gate primitives have line 0.
int LineOf(const YosysJson& object, int otherwise) {
  const std::string places = object.value("attributes", YosysJson::object()).value("src", "");
  for (const absl::string_view place : absl::StrSplit(places, '|')) {
    const absl::string_view numbers = place.substr(place.rfind(':') + 1);
    int line = 0;
    if (!absl::StartsWith(place, "/") &&
        absl::SimpleAtoi(numbers.substr(0, numbers.find('.')), &line) && line > 0) {
      return line;
    }
  }
  return otherwise;
}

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

// Yosys has no inverting gates until it optimises, and so makes two cells of `nand` or of `~a & b`.
// An inverter on a net that has no name and no other reader goes back into its neighbour. Its
// faults are equivalent to that gate's own, so no verdict changes.
void AbsorbInverters(Model& model) {
  std::map<std::string, int> reads;
  std::map<std::string, Part*> drivers;
  for (Part& part : model.parts) {
    for (const std::string& net : part.inputs) ++reads[net];
    for (const auto& [pin, net] : part.connections) reads[net] += 2;
    if (part.kind == Part::Kind::kNode) drivers[part.output] = &part;
  }
  const auto is_inverter = [](const Part& part) {
    return part.kind == Part::Kind::kNode && part.cover == Cover{{"0"}};
  };
  const auto private_driver = [&](const std::string& net) {
    return absl::StartsWith(net, "$n") && reads[net] == 1 && drivers.contains(net) ? drivers[net]
                                                                                   : nullptr;
  };
  for (Part& part : model.parts) {
    Part* const driver = is_inverter(part) ? private_driver(part.inputs[0]) : nullptr;
    if (driver == nullptr || driver->inputs.size() < 2) continue;
    driver->cover.value = !driver->cover.value;
    drivers[part.output] = driver;
    driver->output = std::exchange(part, {}).output;
  }
  for (Part& part : model.parts) {
    for (size_t pin = 0;
         part.kind == Part::Kind::kNode && part.inputs.size() > 1 && pin < part.inputs.size();
         ++pin) {
      Part* const driver = private_driver(part.inputs[pin]);
      if (driver == nullptr || !is_inverter(*driver)) continue;
      part.inputs[pin] = std::exchange(*driver, {}).inputs[0];
      for (std::string& cube : part.cover.cubes) {
        if (cube[pin] != '-') cube[pin] = cube[pin] == '0' ? '1' : '0';
      }
    }
  }
  std::erase_if(model.parts, [](const Part& part) {
    return part.kind == Part::Kind::kNode && part.output.empty();
  });
}

class ModuleReader {
 public:
  ModuleReader(const std::string& source, const YosysJson& modules, const std::string& name)
      : source_(source),
        modules_(modules),
        module_(modules.at(name)),
        model_{name, LineOf(module_, 1)} {}

  absl::StatusOr<Model> Read(const std::vector<std::string>& port_order) && {
    for (const char* direction : {"input", "output"}) {
      for (const std::string& name : port_order) RETURN_IF_ERROR(ReadPort(name, direction));
    }
    for (const auto& [wire, about] : module_.at("netnames").items()) {
      if (about.value("hide_name", 0) != 0 || module_.at("ports").contains(wire)) continue;
      for (size_t i = 0; i < about.at("bits").size(); ++i) {
        const YosysJson& bit = about["bits"][i];
        if (!bit.is_number() || nets_.contains(bit)) continue;
        ASSIGN_OR_RETURN(const std::string name,
                         ToName(source_, LineOf(about, 1), BitName(wire, about, i)));
        nets_[bit] = names_.Fresh(name);
      }
    }
    for (const YosysJson& cell : module_.at("cells")) RETURN_IF_ERROR(ReadCell(cell));
    AbsorbInverters(model_);
    return std::move(model_);
  }

 private:
  std::string NetOf(const YosysJson& bit) {
    if (!bit.is_number()) return bit == "0" ? "$false" : bit == "1" ? "$true" : "$undef";
    std::string& name = nets_[bit];
    if (name.empty()) name = names_.Fresh(absl::StrCat("$n", bit.get<int>()));
    return name;
  }

  absl::Status ReadPort(const std::string& wire, const std::string& direction) {
    const YosysJson& port = module_.at("ports").at(wire);
    const int line = LineOf(module_.at("netnames").at(wire), model_.line);
    if (port.at("direction") == "inout")
      return ErrorIn(source_, line, "port ", Quoted(wire),
                     " is inout, which logic gates cannot drive");
    if (port.at("direction") != direction) return absl::OkStatus();
    for (size_t i = 0; i < port.at("bits").size(); ++i) {
      ASSIGN_OR_RETURN(const std::string name, ToName(source_, line, BitName(wire, port, i)));
      if (!names_.Take(name)) return ErrorIn(source_, line, "two ports are named ", Quoted(name));
      (direction == "input" ? model_.inputs : model_.outputs).push_back({name, line});
      const YosysJson& bit = port["bits"][i];
      if (bit.is_number() && nets_.emplace(bit, name).second) continue;
      model_.parts.push_back({Part::Kind::kWire, line, name, {NetOf(bit)}});
    }
    return absl::OkStatus();
  }

  // The terminals of a primitive have numbers for names, and each is one bit. As Yosys would, this
  // makes a chain of a gate of more than two inputs.
  absl::Status ReadPrimitive(const std::string& keyword, const YosysJson& cell) {
    const int line = LineOf(cell, model_.line);
    std::vector<std::string> nets;
    for (size_t i = 1; i <= cell.at("connections").size(); ++i) {
      const YosysJson& bits = cell["connections"].at(absl::StrCat("$", i));
      if (bits.empty())
        return ErrorIn(source_, line, "a terminal of `", keyword, "` is not connected");
      if (std::any_of(bits.begin() + 1, bits.end(),
                      [](const YosysJson& bit) { return bit.is_number(); }))
        return ErrorIn(source_, line, "a terminal of `", keyword, "` has more than one bit");
      nets.push_back(NetOf(bits[0]));
    }
    const std::string kind = absl::AsciiStrToUpper(keyword);
    const auto add = [&](const std::string& output, std::vector<std::string> inputs,
                         const std::string& as) {
      const int width = static_cast<int>(inputs.size());
      model_.parts.push_back({.line = line,
                              .output = output,
                              .inputs = std::move(inputs),
                              .cover = CoverOfGate(as, width).value(),
                              .instantiated = true});
    };
    const auto fresh = [&] { return names_.Fresh(absl::StrCat("$g", model_.parts.size())); };
    if (nets.size() < 2 || !CoverOfGate(kind, 1)) {
      // Left for Flatten to refuse, if the top leads to it.
      model_.parts.push_back({.kind = Part::Kind::kInstance, .line = line, .type = keyword});
    } else if (nets.size() > 2 && (kind == "BUF" || kind == "NOT")) {
      // The last terminal is the input. Each output has a pin of its own, which a buffer stands
      // for.
      const std::string shared = fresh();
      add(shared, {nets.back()}, kind);
      for (size_t i = 0; i + 1 < nets.size(); ++i) add(nets[i], {shared}, "BUF");
    } else {
      const std::string inner = kind == "NAND"   ? "AND"
                                : kind == "NOR"  ? "OR"
                                : kind == "XNOR" ? "XOR"
                                                 : kind;
      for (size_t i = 2; i + 1 < nets.size(); ++i) {
        const std::string partial = fresh();
        add(partial, {nets[i - 1], nets[i]}, inner);
        nets[i] = partial;
      }
      add(nets[0], {nets.end() - (nets.size() > 2 ? 2 : 1), nets.end()}, kind);
    }
    return absl::OkStatus();
  }

  absl::Status ReadCell(const YosysJson& cell) {
    if (const std::string type = cell.at("type"); absl::StartsWith(type, kPrimitivePrefix))
      return ReadPrimitive(type.substr(kPrimitivePrefix.size()), cell);
    Part part{
        .kind = Part::Kind::kInstance, .line = LineOf(cell, model_.line), .type = cell.at("type")};
    part.table = cell.at("parameters").value("LUT_INIT", "");
    const bool is_module = modules_.contains(part.type);
    if (!is_module) part.type = Unescaped(part.type);
    for (const auto& [pin, bits] : cell.at("connections").items()) {
      const YosysJson& port =
          is_module ? modules_[part.type].at("ports").at(pin) : YosysJson{{"bits", bits}};
      for (size_t i = 0; i < std::min(bits.size(), port.at("bits").size()); ++i) {
        ASSIGN_OR_RETURN(std::string name, ToName(source_, part.line, BitName(pin, port, i)));
        part.connections.emplace_back(std::move(name), NetOf(bits[i]));
      }
    }
    // One that is not understood is left for Flatten to refuse, if the top leads to it.
    model_.parts.push_back(is_module ? part : ResolveBuiltinCell(part).value_or(part));
    return absl::OkStatus();
  }

  const std::string& source_;
  const YosysJson& modules_;
  const YosysJson& module_;
  Model model_;
  std::map<int, std::string> nets_;
  NamePool names_;
};

// A module with parameters stays in the design beside the copies that are made of it.
absl::StatusOr<const Model*> OnlyRoot(const Design& design) {
  std::vector<const Model*> roots = RootsOf(design);
  std::erase_if(roots, [&](const Model* root) {
    return std::any_of(design.models.begin(), design.models.end(),
                       [&](const Model& model) {
                         return absl::StartsWith(model.name, "$paramod") &&
                                absl::StrContains(model.name + "\\", "\\" + root->name + "\\");
                       }) ||
           absl::StartsWith(root->name, "$paramod");
  });
  if (roots.size() == 1) return roots[0];
  std::vector<std::string> names;
  for (size_t i = 0; i < std::min<size_t>(roots.size(), 10); ++i)
    names.push_back(Quoted(roots[i]->name));
  return ErrorIn(design.source, 1,
                 "say with --top which module to read: ", absl::StrJoin(names, ", "));
}

// By module. An ordered object finds its keys by a linear search, so only the ports are kept in
// one.
std::map<std::string, std::vector<std::string>> PortOrders(const std::string& text) {
  using Ordered = nlohmann::ordered_json;
  constexpr int kInModule = 3;
  const Ordered design =
      Ordered::parse(text, [](int depth, Ordered::parse_event_t event, const Ordered& key) {
        return event != Ordered::parse_event_t::key || depth != kInModule || key == "ports";
      });
  std::map<std::string, std::vector<std::string>> orders;
  for (const auto& [name, module] : design.at("modules").items()) {
    for (const auto& port : module.at("ports").items()) orders[name].push_back(port.key());
  }
  return orders;
}

absl::StatusOr<Specification> ReadModules(const std::string& source, const std::string& text,
                                          const ReadOptions& options) {
  std::map<std::string, std::vector<std::string>> port_orders = PortOrders(text);
  YosysJson modules = std::move(YosysJson::parse(text).at("modules"));
  for (auto module = modules.begin(); module != modules.end();) {
    module =
        module->at("attributes").contains("blackbox") ? modules.erase(module) : std::next(module);
  }
  Design design{.source = source, .from_yosys = true};
  for (const auto& [name, module] : modules.items()) {
    ASSIGN_OR_RETURN(design.models.emplace_back(),
                     ModuleReader(source, modules, name).Read(port_orders[name]));
  }
  if (design.models.empty()) return ErrorIn(source, 1, "the file has no module with any logic");
  ASSIGN_OR_RETURN(const Model* const top,
                   options.top.empty() ? OnlyRoot(design) : ChooseTop(design, options));
  ASSIGN_OR_RETURN(Specification specification, Flatten(design, *top, options));
  ASSIGN_OR_RETURN(specification.function.name, ToName(source, top->line, Unescaped(top->name)));
  for (const auto& [name, port] : modules[top->name].at("ports").items()) {
    if (port.value("upto", 0) == 0) continue;
    ASSIGN_OR_RETURN(specification.interface.ascending_buses.emplace_back(),
                     ToName(source, top->line, Unescaped(name)));
  }
  return specification;
}

}  // namespace

absl::StatusOr<Specification> ReadYosysJson(const std::string& source, const std::string& json,
                                            const ReadOptions& options) {
  try {
    return ReadModules(source, json, options);
  } catch (const YosysJson::exception& error) {
    return ErrorIn(source, 1,
                   "cannot read what Yosys made of it (are all names ASCII?): ", error.what());
  }
}

}  // namespace tscgrid

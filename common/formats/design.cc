#include "common/formats/design.h"

#include <algorithm>
#include <cstdint>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "common/circuit/limits.h"
#include "common/formats/builtin_cells.h"
#include "common/formats/netlist_draft.h"

namespace tscgrid {
namespace {

bool IsBufferPart(const Part& part) {
  return part.kind == Part::Kind::kNode && part.inputs.size() == 1 &&
         LocalFunction({"", {0}, part.cover}) == TruthTable::Input(1, 0);
}

bool IsBufferCell(const Model& model) {
  return model.inputs.size() == 1 && model.outputs.size() == 1 &&
         std::all_of(model.parts.begin(), model.parts.end(), [](const Part& part) {
           return part.kind == Part::Kind::kWire || IsBufferPart(part) ||
                  (part.kind == Part::Kind::kNode && part.inputs.empty());
         });
}

// "count[2]" and "_next" give "count_next[2]", so that buses stay buses.
std::string WithSuffix(std::string name, const std::string& suffix) {
  std::replace(name.begin(), name.end(), ' ', '/');
  const size_t index = name.back() == ']' ? name.rfind('[') : std::string::npos;
  return name.insert(std::min(index, name.size()), suffix);
}

class Flattener {
 public:
  Flattener(const Design& design, bool cut_registers)
      : design_(design), cut_registers_(cut_registers), draft_(design.source) {}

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
    RETURN_IF_ERROR(Expand(plan, ""));
    Specification specification;
    ASSIGN_OR_RETURN(specification.registers, CutRegisters(top));
    for (const std::string name : {"$false", "$true", "$undef"}) {
      if (!constants_.contains(name) || draft_.Drives(name)) continue;
      RETURN_IF_ERROR(
          draft_.Add({.output = name, .cover = name == "$true" ? Cover{{""}} : Cover()}));
    }
    ASSIGN_OR_RETURN(specification.function, std::move(draft_).Link(top.line));
    specification.function.name = top.name;
    if (constants_.contains("$undef"))
      specification.notes.emplace_back("undefined values are read as 0");
    return specification;
  }

 private:
  // What is worked out once for a model, however many instances it has.
  struct Plan {
    const Model* model = nullptr;
    bool under_way = false;
    bool ready = false;
    int height = 0;
    int64_t parts = 0;  // Once expanded.
    int64_t bytes = 0;
    std::vector<Part> own;  // Cells are resolved, and only instances of models are left.
    absl::flat_hash_map<std::string, bool> is_input;  // By port.
  };

  template <class... Parts>
  absl::Status Error(int line, const Parts&... cause) const {
    return ErrorIn(design_.source, line, cause...);
  }

  static bool IsConstantName(const std::string& net) {
    return net == "$false" || net == "$true" || net == "$undef";
  }

  absl::Status Prepare(Plan& plan, int depth) {
    const Model& model = *plan.model;
    plan.under_way = true;
    for (const Port& port : model.outputs) plan.is_input[port.name] = false;
    for (const Port& port : model.inputs) plan.is_input[port.name] = true;
    absl::flat_hash_set<absl::string_view> read;
    for (const Part& part : model.parts) {
      if (!design_.from_yosys) break;
      read.insert(part.inputs.begin(), part.inputs.end());
      for (const auto& [pin, net] : part.connections) read.insert(net);
    }
    const bool is_buffer = depth > 0 && IsBufferCell(model);
    for (Part part : model.parts) {
      if (design_.from_yosys && IsConstantName(part.output) && part.inputs.empty() &&
          part.cover.cubes.empty() == (part.output != "$true") && part.cover.value) {
        continue;
      }
      const bool is_port = plan.is_input.contains(part.output);
      if (is_buffer && is_port && !part.inputs.empty()) {
        part.kind = Part::Kind::kNode;
        part.cover = {{"1"}};
      } else if (IsBufferPart(part) &&
                 (is_port ? depth > 0 : design_.from_yosys && !read.contains(part.output))) {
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
    plan.ready = true;
    return absl::OkStatus();
  }

  absl::Status PrepareInstance(Part& part, int depth, Plan& parent) {
    const auto found = plans_.find(part.type);
    if (found == plans_.end()) {
      absl::StatusOr<Part> cell = ResolveBuiltinCell(part);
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
    parent.parts += plan.parts;
    parent.bytes += plan.bytes;
    return absl::OkStatus();
  }

  // Each instance has a short prefix of its own, so names do not grow with the nesting.
  absl::Status Expand(const Plan& plan, const std::string& prefix) {
    const auto own = [&](const std::string& net) {
      if (!design_.from_yosys || !IsConstantName(net)) return prefix + net;
      constants_.insert(net);
      return net;
    };
    for (Part part : plan.own) {
      if (part.kind == Part::Kind::kInstance) {
        const Plan& inner = plans_.at(part.type);
        const std::string inside = absl::StrCat("u", ++instances_, " ");
        for (const auto& [pin, net] : part.connections) {
          Part wire{Part::Kind::kWire, part.line, own(net), {inside + pin}};
          if (inner.is_input.at(pin)) std::swap(wire.output, wire.inputs[0]);
          RETURN_IF_ERROR(draft_.Add(std::move(wire)));
        }
        RETURN_IF_ERROR(Expand(inner, inside));
        continue;
      }
      part.output = own(part.output);
      for (std::string& net : part.inputs) net = own(net);
      if (part.kind != Part::Kind::kRegister) {
        RETURN_IF_ERROR(draft_.Add(std::move(part)));
      } else if (cut_registers_) {
        registers_.push_back(std::move(part));
      } else {
        return Error(part.line, Quoted(WithSuffix(part.output, "")),
                     " is a latch or flip-flop, and only combinational logic can be checked; "
                     "--cut-registers checks the logic between registers, but not the registers");
      }
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<Register>> CutRegisters(const Model& top) {
    std::vector<Register> cut;
    NamePool names;
    for (const Port& port : top.outputs) names.Take(port.name);
    const auto fresh = [&](const std::string& wanted) {
      std::string name = names.Fresh(wanted);
      while (draft_.Drives(name)) name = names.Fresh(wanted);
      return name;
    };
    for (const Part& state : registers_) {
      const bool renamed = names.Has(state.output) || absl::StrContains(state.output, ' ');
      const std::string input = renamed ? fresh(WithSuffix(state.output, "_state")) : state.output;
      RETURN_IF_ERROR(draft_.AddInput({input, state.line}));
      cut.push_back({input});
      if (renamed)
        RETURN_IF_ERROR(draft_.Add({Part::Kind::kWire, state.line, state.output, {input}}));
    }
    for (size_t k = 0; k < cut.size(); ++k) {
      const Part& state = registers_[k];
      for (size_t i = 0; i < state.inputs.size(); ++i) {
        const std::string output =
            fresh(WithSuffix(state.output, i == 0 ? "_next" : absl::StrCat("_control", i)));
        RETURN_IF_ERROR(draft_.AddOutput({output, state.line}));
        RETURN_IF_ERROR(draft_.Add({Part::Kind::kWire, state.line, output, {state.inputs[i]}}));
        cut[k].pins.push_back(output);
      }
    }
    return cut;
  }

  const Design& design_;
  const bool cut_registers_;
  absl::flat_hash_map<std::string, Plan> plans_;
  NetlistDraft draft_;
  int instances_ = 0;
  std::vector<Part> registers_;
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

absl::StatusOr<Specification> Flatten(const Design& design, const Model& top, bool cut_registers) {
  return Flattener(design, cut_registers).Run(top);
}

}  // namespace tscgrid

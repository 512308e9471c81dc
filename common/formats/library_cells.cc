#include "common/formats/library_cells.h"

#include <algorithm>
#include <map>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

// Many libraries do not list these pins, though a netlist from a layout has them.
bool IsSupplyName(const std::string& pin) {
  const std::string name = absl::AsciiStrToUpper(pin);
  return std::ranges::any_of(std::array{"VDD", "VSS", "VCC", "GND", "VPWR", "VGND", "VPB", "VNB",
                                        "VNW", "VPW", "VBP", "VBN"},
                             [&](const char* stem) { return absl::StartsWith(name, stem); });
}

bool HasPin(const std::vector<Cell::Pin>& pins, const std::string& name) {
  return std::ranges::count(pins, name, &Cell::Pin::name) > 0;
}

class CellInstance {
 public:
  // `serial` is one that no other instance of the model has.
  CellInstance(const Part& instance, std::shared_ptr<const Cell> cell, size_t serial)
      : instance_(instance), cell_(std::move(cell)), serial_(serial) {}

  absl::Status AddTo(std::deque<Part>& parts, bool exact_gates) {
    if (cell_->kind == Cell::Kind::kPhysical) return absl::OkStatus();
    if (cell_->kind == Cell::Kind::kOther) {
      return BadInput(Called(), " is no plain logic: it has a tristate, a bus, or state that is ",
                      "not one flip-flop or latch; protect a module without it");
    }
    RETURN_IF_ERROR(Connect());
    if (cell_->kind == Cell::Kind::kRegister) {
      AddRegister(parts);
      return absl::OkStatus();
    }
    if (exact_gates && !cell_->IsGate() && !cell_->inputs.empty()) {
      return BadInput(Called(), " has several outputs, so a fault on one pin is not one gate's; ",
                      "map the netlist without it");
    }
    for (const Cell::Pin& output : cell_->outputs) {
      const bool is_used = nets_.contains(output.name);
      if (!is_used && !cell_->IsGate()) continue;
      Part& node = parts.emplace_back(Part{.line = instance_.line,
                                           .output = is_used ? nets_[output.name] : OwnNet(),
                                           .cover = output.function,
                                           .instantiated = true});
      for (const Cell::Pin& input : cell_->inputs) node.inputs.push_back(nets_[input.name]);
      if (cell_->IsGate() || cell_->inputs.empty()) node.cell = cell_;
    }
    return absl::OkStatus();
  }

 private:
  std::string Called() const {
    return instance_.name.empty() ? "this " + Quoted(cell_->name)
                                  : absl::StrCat(Quoted(instance_.name), ", a ", cell_->name, ",");
  }

  // With a space, so that it is none of the user's.
  std::string OwnNet() const { return absl::StrCat(cell_->name, " ", serial_); }

  absl::Status Connect() {
    for (const auto& [pin, net] : instance_.connections) {
      if (HasPin(cell_->inputs, pin) || HasPin(cell_->outputs, pin)) {
        if (!nets_.emplace(pin, net).second)
          return BadInput(Called(), " has pin ", pin, " connected twice, or to a bus");
      } else if (pin.starts_with('$') || absl::ascii_isdigit(pin[0])) {
        return BadInput(Called(), " must be connected by name, as Liberty gives its pins no order");
      } else if (std::ranges::count(cell_->supplies, pin) == 0 && !IsSupplyName(pin)) {
        return BadInput(Called(), " has no pin ", Quoted(pin));
      }
    }
    for (const Cell::Pin& input : cell_->inputs) {
      if (!nets_.contains(input.name))
        return BadInput(Called(), " has nothing connected to pin ", input.name);
    }
    return absl::OkStatus();
  }

  // Every pin but the clock decides the next state, and data comes first.
  void AddRegister(std::deque<Part>& parts) {
    const auto is_state = [&](const Cell::Pin& pin) {
      return pin.function == Cover{{"1"}} && nets_.contains(pin.name);
    };
    const auto named = std::ranges::find_if(cell_->outputs, is_state);
    Part state{.kind = Part::Kind::kRegister,
               .line = instance_.line,
               .output = named != cell_->outputs.end() ? nets_[named->name] : OwnNet(),
               .type = cell_->name};
    for (const Cell::Pin& pin : cell_->inputs) {
      if (!pin.is_clock)
        state.inputs.insert(pin.name == "D" ? state.inputs.begin() : state.inputs.end(),
                            nets_[pin.name]);
    }
    Storage storage = StorageOfCell(state.output);
    for (const Cell::Pin& pin : cell_->outputs) {
      if (!nets_.contains(pin.name) || nets_[pin.name] == state.output) continue;
      if (storage.complement.empty() && pin.function == Cover{{"0"}}) {
        storage.complement = nets_[pin.name];
        continue;
      }
      storage.other_kind = "a register with more than two outputs";
      parts.push_back(
          {Part::Kind::kNode, state.line, nets_[pin.name], {state.output}, pin.function});
    }
    state.cell = cell_;
    state.storage = std::make_shared<const Storage>(std::move(storage));
    parts.push_back(std::move(state));
  }

  Storage StorageOfCell(const std::string& state) {
    if (!cell_->storage) return {.other_kind = "a latch, or a cell with several clocks"};
    const Cell::Storage& own = *cell_->storage;
    Storage storage{.falling = own.falling};
    if (instance_.table == "0" || instance_.table == "1") storage.initial = instance_.table == "1";
    for (const Cell::Pin& pin : cell_->inputs) storage.pins.push_back(nets_[pin.name]);
    storage.clock = storage.pins[own.clock];
    for (const auto& [pin, level, value] : own.controls)
      storage.controls.push_back({storage.pins[pin], level, value});
    if (own.data) {
      storage.data = storage.pins[*own.data];
      return storage;
    }
    storage.next = {std::vector<std::string>(own.next.cubes.size()), own.next.value};
    for (size_t pin = 0; pin <= storage.pins.size(); ++pin) {
      if (std::ranges::all_of(own.next.cubes,
                              [&](const std::string& cube) { return cube[pin] == '-'; }))
        continue;
      storage.next_inputs.push_back(pin < storage.pins.size() ? storage.pins[pin] : state);
      for (size_t i = 0; i < own.next.cubes.size(); ++i)
        storage.next.cubes[i] += own.next.cubes[i][pin];
    }
    return storage;
  }

  const Part& instance_;
  const std::shared_ptr<const Cell> cell_;
  const size_t serial_;
  std::map<std::string, std::string> nets_;  // By pin.
};

}  // namespace

absl::Status ResolveLibraryCells(const Library& library, bool exact_gates, const Places& places,
                                 absl::FunctionRef<bool(const std::string&)> is_model,
                                 Model& model) {
  size_t serial = 0;
  for (Part& part : std::exchange(model.parts, {})) {
    const bool is_instance = part.kind == Part::Kind::kInstance;
    if (std::shared_ptr<const Cell> cell = is_instance ? library.Find(part.type) : nullptr) {
      const absl::Status status =
          CellInstance(part, std::move(cell), ++serial).AddTo(model.parts, exact_gates);
      if (!status.ok()) return ErrorIn(places, part.line, status.message());
    } else if (!is_instance || is_model(part.type) ||
               !std::ranges::all_of(part.connections, IsSupplyName,
                                    &std::pair<std::string, std::string>::first)) {
      model.parts.push_back(std::move(part));
    }
  }
  return absl::OkStatus();
}

}  // namespace tscgrid

// A netlist as its file has it: named nets, in models that may hold instances of each other.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

// How a register takes its values, in nets of its model.
struct Storage {
  struct Control {
    std::string net;
    bool level = true;
    bool value = false;
    std::string load;  // Unless it is empty, the net that gives the value.
  };

  // Empty for a flip-flop. Otherwise what it is, such as "a latch".
  std::string other_kind;
  std::string clock;  // Empty if the format names none.
  bool falling = false;
  std::vector<Control> controls;  // The asynchronous ones.
  std::optional<bool> initial;
  // The next state is `data`, or if that is empty, `next` of these.
  std::string data;
  std::vector<std::string> next_inputs;
  Cover next;
  std::string complement;         // An inverted output, if it has one.
  std::vector<std::string> pins;  // Of a library's cell: the nets on its inputs.

  // Visits each net that it reads.
  template <class Visit>
  void ForEachRead(const Visit& visit) {
    if (!clock.empty()) visit(clock);
    if (!data.empty()) visit(data);
    for (Control& control : controls) {
      visit(control.net);
      if (!control.load.empty()) visit(control.load);
    }
    for (std::string& net : next_inputs) visit(net);
    for (std::string& net : pins) visit(net);
  }
};

struct Part {
  enum class Kind {
    kNode,      // `output` is `cover` of `inputs`.
    kWire,      // `output` is another name for the one input.
    kRegister,  // `output` is the state. The inputs decide the next one, data first.
    kInstance,  // Of the model or the cell `type`.
  };

  Kind kind = Kind::kNode;
  int line = 0;
  std::string output;
  std::vector<std::string> inputs;
  Cover cover;
  std::string type;
  std::vector<std::pair<std::string, std::string>> connections;  // A pin, and its net.
  std::string table;  // A look-up table's bits, highest first, or a flip-flop's initial value.
  // The file has this node as a cell or a primitive, so it is a gate even if it is only a buffer.
  bool instantiated = false;
  std::string name;                        // Of an instance, if it has one.
  std::shared_ptr<const Cell> cell;        // Of a node or a register that the library has.
  std::shared_ptr<const Storage> storage;  // Of a register.
};

// A register that takes `storage.data`.
inline Part RegisterPart(int line, const std::string& state, const Storage& storage) {
  return {.kind = Part::Kind::kRegister,
          .line = line,
          .output = state,
          .inputs = {storage.data},
          .storage = std::make_shared<const Storage>(storage)};
}

// Nets of RTL that mean more than their gates say.
struct RtlSignal {
  enum class Kind {
    kPort,   // Of the top.
    kWire,   // Any other that the author named.
    kCheck,  // The result of a comparison or a reduction.
    // Each of these is a constant 0 in place of a value that a simulator does not know.
    kUndefined,
    kFloating,
    kUndriven,
    kUnconnected,
    kCompared,
    kGuarded,  // A node that passes on its first input, and is unknown where its second is 1.
    // The enable of the latch whose output is `name`.
    kOpensHigh,
    kOpensLow,
  };

  Kind kind;
  std::string name;
  int line = 0;
  std::vector<std::string> nets;
};

// A signal in one instance of its model.
struct FlatSignal {
  const RtlSignal* declared;
  std::string name;  // Such as "first.sum".
  std::vector<Net> nets;
};

struct Port {
  std::string name;
  int line = 0;
};

struct Model {
  std::string name;
  int line = 0;
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  std::deque<Part> parts;
  std::vector<RtlSignal> signals;
};

struct Design {
  Places source;
  std::vector<Model> models;  // Not empty.
  // A synthesis tool wrote it, so "$false", "$true" and "$undef" may go without drivers.
  bool from_yosys = false;
  std::vector<std::string> black_boxes;  // Models that have ports, and no logic.
};

// The models that no other one holds, in order.
std::vector<const Model*> RootsOf(const Design& design);

// Expands `top` into one netlist, in time and memory that are linear in the result.
// docs/definitions.md says which buffers are gates. `signals` gets those whose nets are in it.
absl::StatusOr<Specification> Flatten(const Design& design, const Model& top,
                                      const ReadOptions& options,
                                      std::vector<FlatSignal>* signals = nullptr);

// The model that the options name, or else the first root.
absl::StatusOr<const Model*> ChooseTop(const Design& design, const ReadOptions& options);

// One of the names that Yosys keeps for constants.
inline bool IsConstantName(const std::string& net) {
  return net == "$false" || net == "$true" || net == "$undef";
}

}  // namespace tscgrid

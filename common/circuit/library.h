// A standard-cell library, as far as logic, area and delay need it. Times are in picoseconds,
// capacitances in femtofarads and resistances in kilohms, so that a product RC is a time.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/circuit/netlist.h"

namespace tscgrid {

inline constexpr int kRise = 0;
inline constexpr int kFall = 1;
template <class T>
using ByEdge = std::array<T, 2>;

// A time as a function of the input's slew and the output's load.
struct DelayTable {
  // Both rise, and neither is empty.
  std::vector<double> slews;
  std::vector<double> loads;
  std::vector<double> values;  // A row for each slew.

  // Linear between the points, and beyond them.
  double At(double slew, double load) const;
};

// Which edges of an input cause an edge of the output: the same, the opposite, or both.
enum class Unateness { kPositive, kNegative, kBinate };

struct TimingArc {
  int pin = 0;
  Unateness sense = Unateness::kBinate;
  int edge = kRise;  // Of the output.
  DelayTable delay;
  DelayTable slew;

  bool Follows(int input_edge) const {
    return sense == Unateness::kBinate || (input_edge == edge) == (sense == Unateness::kPositive);
  }
};

// Where on an edge its times are measured, as shares of the supply.
struct Thresholds {
  double delay = 0.5;
  double slew_lower = 0.2;
  double slew_upper = 0.8;
  double slew_derate = 1;  // A table's slew times this is the time between those two.
};

// Areas are added up in whole millionths of the library's unit, so that sums are exact.
inline constexpr double kUnitsPerArea = 1e6;
inline int64_t AreaUnits(double area) { return std::llround(area * kUnitsPerArea); }

struct Cell {
  enum class Kind {
    kLogic,     // Each output is a function of the inputs, or a constant.
    kPhysical,  // It has no output: a filler, a tap, a capacitor or a diode.
    kRegister,  // Each output is its one bit of state, or the complement.
    kOther,     // Such as a tristate driver, a clock gate or a memory.
  };
  struct Pin {
    std::string name;
    ByEdge<double> capacitance{};
    bool is_clock = false;
    Cover function;  // Of an output: over the inputs, or over a register's state.
  };
  // Of a register that takes an edge of one pin, and has at most a pin to clear and one to preset.
  struct Storage {
    struct Control {
      int pin = 0;
      bool level = true;
      bool value = false;
    };

    int clock = 0;
    bool falling = false;
    Cover next;               // Over the inputs, and then the state.
    std::optional<int> data;  // The pin that `next` is, if it is only that.
    std::vector<Control> controls;
    // Of that pin, by its slew and then the clock's.
    ByEdge<std::optional<DelayTable>> setup;
  };

  std::string name;
  Kind kind = Kind::kOther;
  double area = 0;  // In the library's own unit.
  // The search leaves it alone: it is marked so, or has a special job such as level shifting.
  bool dont_use = false;
  std::vector<Pin> inputs;
  std::vector<Pin> outputs;
  std::vector<std::string> supplies;  // Its power and ground pins.
  std::vector<TimingArc> arcs;        // Of a gate, or from a flip-flop's clock to its state.
  std::optional<Storage> storage;
  ByEdge<Thresholds> thresholds;

  bool IsGate() const { return kind == Kind::kLogic && outputs.size() == 1 && !inputs.empty(); }
  // The one that a node of this cell stands for. A tie cell may have two.
  const Pin& OutputFor(const Cover& function) const {
    return outputs.back().function == function ? outputs.back() : outputs.front();
  }
  // Among the inputs and then the outputs.
  const Pin& PinAt(size_t place) const {
    return place < inputs.size() ? inputs[place] : outputs[place - inputs.size()];
  }
  // The place of a register's output that is not inverted, or -1.
  int StateOutput() const;
  // Whether a table covers each input of a gate, or a flip-flop's clock.
  bool IsTimed() const;
};

// The wire of a net before there is a layout, estimated from its fan-out.
struct WireLoad {
  enum class Tree { kBalanced, kBestCase, kWorstCase };

  double capacitance = 0;  // These two are for a unit of length.
  double resistance = 0;
  double slope = 0;                                // The length for each pin beyond the list.
  std::vector<std::pair<double, double>> lengths;  // By rising fan-out.
  Tree tree = Tree::kBalanced;

  double LengthFor(int fanout) const;
};

class Library {
 public:
  Library(std::string name, double time_unit, WireLoad wire_load)
      : name_(std::move(name)), time_unit_(time_unit), wire_load_(std::move(wire_load)) {}

  const std::string& name() const { return name_; }
  // That of its file, in which other tools take their constraints.
  double time_unit() const { return time_unit_; }
  const WireLoad& wire_load() const { return wire_load_; }
  const std::vector<std::shared_ptr<const Cell>>& cells() const { return cells_; }

  // False if a cell has that name already.
  bool Add(std::shared_ptr<const Cell> cell);
  // The place in cells(), or -1.
  int IndexOf(const std::string& name) const;
  // Null if there is none.
  std::shared_ptr<const Cell> Find(const std::string& name) const;

 private:
  std::string name_;
  double time_unit_;
  WireLoad wire_load_;
  std::vector<std::shared_ptr<const Cell>> cells_;
  absl::flat_hash_map<std::string, int> indexes_;
};

}  // namespace tscgrid

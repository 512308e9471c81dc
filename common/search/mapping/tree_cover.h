// The cheapest cover of a circuit of two-input gates by cells, kept up to date as it changes.
//
// A signal with several uses is a root: a net of its own, in one polarity. The gates between roots
// are trees, and each is covered by dynamic programming, with an inverter on any pin that needs
// one. So a fault on a cell either flips one of the circuit's gates or does nothing, and a circuit
// that is fault-secure stays so. An inverter that several pins share would be a new place to fail.
// A checked circuit therefore has those as gates of its own, which are judged like any other.
#pragma once

#include <array>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/functional/function_ref.h"
#include "common/circuit/grouped_circuit.h"
#include "common/search/mapping/pattern_table.h"

namespace tscgrid {

class TreeCover {
 public:
  struct Vertex {
    Gate gate;  // Of an input, it is all zeros.
    bool live = false;
    uint8_t ports = 0;    // Bit 0 if an output is the signal, and bit 1 if one is its complement.
    uint64_t groups = 0;  // Those that check it.
  };
  // How a root is made.
  struct Polarity {
    bool inverted = false;      // Its net is the signal's complement.
    bool has_inverter = false;  // One inverter gives the opposite to all that read it.
  };

  // What computes a gate in one polarity. Each pin's literal is the net that it needs.
  struct Match {
    PatternTable::Size size;
    bool needs_inverter = false;  // The cell gives the opposite.
    int count = 0;
    std::array<Literal, kMostPatternPins> pins;
    std::array<Signal, kMostPatternPins> readers{};  // The gate that each pin is of.
  };

  // `patterns` outlives it. There is room for that many signals, or else just the circuit's. Each
  // root starts in its own polarity.
  TreeCover(const PatternTable& patterns, const GroupedCircuit& circuit, int room = 0);

  const PatternTable& patterns() const { return patterns_; }
  int inputs() const { return inputs_; }
  int first_free_gate() const { return first_free_gate_; }
  int end() const { return end_; }  // No signal from here on has been live.
  const Vertex& operator[](Signal signal) const { return states_[signal].vertex; }
  std::span<const Signal> ReadersOf(Signal signal) const { return readers_[signal]; }
  bool IsRoot(Signal signal) const { return states_[signal].is_root; }
  Polarity PolarityOf(Signal signal) const { return states_[signal].polarity; }

  // A change is made by these two, and then Update. It may go on, until Commit or Undo ends it.
  void Set(Signal signal, const Vertex& vertex);
  void SetPolarity(Signal root, Polarity polarity);
  void Update();
  void Commit();
  void Undo();

  // Of the free gates, in kTypicalPrice.
  int64_t price() const { return totals_.price; }
  // Outputs that need an inverter which is no gate of the circuit.
  int inverted_ports() const { return totals_.inverted_ports; }
  // The groups in which an odd number of checks have inverted nets.
  uint64_t inverted_groups() const { return totals_.inverted_groups; }

  // For a free gate, after Update.
  const Match& MatchOf(Signal signal, bool inverted) const;
  // Whether a gate could be a stronger cell at that size than at the one before.
  bool HasSize(Signal gate, int size) const;
  // Visits each pin of a root's tree that reads another root, with the gate that it is of.
  void ForEachLeaf(Signal root, absl::FunctionRef<void(Signal reader, Literal net)> visit) const;

 private:
  static constexpr int kMostPartials = 12;
  // In place of a partial's number: the gate's input is a net, true or inverted.
  static constexpr uint8_t kFirstPartial = 2;

  // Part of a cell that ends at a gate. It is built on those options of the gate's two inputs.
  struct Partial {
    int price = kUnreachablePrice;
    Pattern pattern = kNoPattern;
    uint8_t a = 0;
    uint8_t b = 0;
  };
  struct Label {
    std::array<Partial, 2> cells;  // By polarity: the best whole cell, with its price.
    std::array<bool, 2> is_multiplexer{};
    std::array<int, 2> prices{};  // The same, or the other with an inverter.
    int count = 0;
    std::array<Partial, kMostPartials> partials;
  };
  struct Totals {
    int64_t price = 0;
    int inverted_ports = 0;
    uint64_t inverted_groups = 0;
  };
  struct State {
    Vertex vertex;
    Polarity polarity;
    bool is_root = false;
    Totals share;
    uint64_t version = 0;
    Label label;
  };
  enum Mark : uint8_t { kSaved = 1, kStale = 2, kQueued = 4, kNewRoot = 8 };
  struct Options {
    uint8_t count = 0;
    std::array<Pattern, kFirstPartial + kMostPartials> patterns;
    std::array<int, kFirstPartial + kMostPartials> prices;
  };
  // The select, and the other input of each of a gate's two inputs.
  struct Multiplexer {
    Signal select;
    std::array<Literal, 2> data;
  };

  bool IsFree(Signal signal) const { return signal >= first_free_gate_; }
  State& Edit(Signal signal);
  void Enqueue(Signal signal);
  void Link(Signal signal, const Vertex& from, const Vertex& to);
  void MarkStale(Signal signal);
  void MarkReadersStale(Signal signal);
  void Refresh(Signal signal);
  int PriceOfNet(Signal signal, bool inverted) const;
  void ListOptions(Signal input, bool inverted, Options& options) const;
  void Offer(const Partial& partial, int rank, bool is_multiplexer, Label& label) const;
  void LabelGate(const Gate& gate, Label& label) const;
  std::optional<Multiplexer> MultiplexerAt(const Gate& gate) const;
  uint64_t Gather(Signal reader, Signal input, int option, Match& match) const;

  const PatternTable& patterns_;
  const int inputs_;
  const int first_free_gate_;
  int end_ = 0;
  std::vector<State> states_;
  std::vector<absl::InlinedVector<Signal, 4>> readers_;  // A gate of one input is listed twice.
  std::vector<uint8_t> marks_;
  Totals totals_;
  uint64_t versions_ = 0;
  mutable std::vector<std::pair<uint64_t, Match>> matches_;  // By signal and polarity.

  // Of the change under way.
  Totals committed_;
  std::vector<std::pair<Signal, State>> saved_;
  std::vector<Signal> queue_;  // Those that may have become roots, or ceased to be.
  std::vector<Signal> stale_;
};

}  // namespace tscgrid

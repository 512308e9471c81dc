// A change costs three passes over the gates, with no unpredictable branch in any: split them into
// the fan-out and the rest, mark the live ones backwards, and copy those forwards. New gates go
// between the two parts, which keeps the order topological without a sort.
#include "common/search/moves/editor.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace tscgrid {
namespace {

constexpr uint8_t kCheck = 1;
constexpr uint8_t kUsed = 2;

bool IsDegenerate(const Gate& gate) {
  return (static_cast<int>(gate.a == kZero) | static_cast<int>(gate.b == kZero) |
          (static_cast<int>(gate.a == gate.b) & static_cast<int>(gate.has_two_inputs()))) != 0;
}

// Turns each unlocked gate with a constant or repeated input into a wire, which leaves it dangling.
void FoldDegenerateGates(Circuit& circuit, std::vector<Literal>& wires) {
  for (int s = 0; s < circuit.signal_count(); ++s) {
    wires[s] = Literal(s);
    if (s < circuit.first_free_gate()) continue;
    Gate& gate = circuit.gates[s - circuit.first_gate()];
    gate = Gate::Of(gate.function, wires[gate.a], wires[gate.b]);
    if (!IsDegenerate(gate)) continue;
    const bool low = ValueAt(gate.function, 0);
    const bool high = ValueAt(gate.function, (gate.a != kZero ? 1 : 0) | (gate.b != kZero ? 2 : 0));
    wires[s] = Literal(low == high ? kZero : std::max(gate.a, gate.b), low);
  }
  for (Literal& output : circuit.outputs) output = wires[output.signal()] ^ output.inverted();
  for (Signal& check : circuit.checks) {
    circuit.parity ^= wires[check].inverted();
    check = wires[check].signal();
  }
}

}  // namespace

void Editor::Reset(const Circuit& circuit) {
  circuit_ = &circuit;
  replaced_ = kZero;
  redirected_ = -1;
  added_.clear();
  toggles_.clear();
  spare_toggles_ = 0;
  renumbered_ = false;
  const size_t signals = circuit.signal_count();
  if (order_.size() < signals) order_.resize(signals);
  if (fanout_.size() < signals) fanout_.resize(signals);
  downstream_.assign(signals, 0);
}

void Editor::Begin(const Circuit& circuit) {
  Reset(circuit);
  available_ = circuit.signal_count() - kFirstInput;
  fanout_size_ = 0;
  std::iota(order_.data(), order_.data() + available_, kFirstInput);
}

void Editor::BeginReplacing(const Circuit& circuit, Signal gate) {
  Reset(circuit);
  replaced_ = gate;
  Signal* const order = order_.data();
  Signal* const fanout = fanout_.data();
  uint8_t* const downstream = downstream_.data();
  size_t available = gate - kFirstInput;
  size_t fanout_size = 0;
  std::iota(order, order + available, kFirstInput);
  downstream[gate] = 1;
  const Gate* next = &circuit.GateOf(gate) + 1;
  for (int s = gate + 1, end = circuit.signal_count(); s < end; ++s, ++next) {
    const uint8_t reached = downstream[next->a] | downstream[next->b];
    downstream[s] = reached;
    order[available] = fanout[fanout_size] = s;
    available += 1 - reached;
    fanout_size += reached;
  }
  available_ = available;
  fanout_size_ = fanout_size;
}

// Marks what the live gates among `gates` read, and counts them. A linear gate that only feeds the
// checks hands that role to its inputs.
int Editor::KeepLive(std::span<const Signal> gates) {
  uint8_t* const roles = roles_.data();
  int live = 0;
  bool parity = parity_;
  for (size_t i = gates.size(); i-- > 0;) {
    const Signal s = gates[i];
    const Gate gate = GateOf(s);
    if (roles[s] == kCheck && IsLinear(gate.function)) [[unlikely]] {
      roles[s] = 0;
      roles[gate.a] ^= kCheck;
      if (gate.has_two_inputs()) roles[gate.b] ^= kCheck;
      parity ^= ValueAt(gate.function, 0);
      continue;
    }
    const uint8_t used = roles[s] != 0 ? kUsed : 0;
    roles[gate.a] |= used;
    roles[gate.b] |= used;
    live += used / kUsed;
  }
  parity_ = parity;
  return live;
}

int Editor::Measure() {
  const Circuit& circuit = *circuit_;
  const size_t signals = circuit.signal_count() + added_.size();
  roles_.assign(signals, 0);
  if (order_.size() < signals) order_.resize(signals);
  std::iota(order_.data() + available_, order_.data() + available_ + added_.size(),
            circuit.signal_count());

  parity_ = circuit.parity;
  for (const Signal check : circuit.checks) roles_[check] ^= kCheck;
  for (const Literal toggle : toggles_) {
    roles_[toggle.signal()] ^= kCheck;
    parity_ ^= toggle.inverted();
  }
  for (int j = 0; j < static_cast<int>(circuit.outputs.size()); ++j) {
    roles_[(j == redirected_ ? replacement_ : circuit.outputs[j]).signal()] |= kUsed;
  }
  int gates = circuit.locked + KeepLive({fanout_.data(), fanout_size_});
  if (replaced_ != kZero) {
    const uint8_t role = std::exchange(roles_[replaced_], 0);
    uint8_t& new_role = roles_[replacement_.signal()];
    new_role = (new_role ^ (role & kCheck)) | (role & kUsed);
    parity_ ^= (role & kCheck) != 0 && replacement_.inverted();
  }
  const size_t fixed = circuit.first_free_gate() - kFirstInput;
  gates += KeepLive({order_.data() + fixed, available_ + added_.size() - fixed});

  roles_[kZero] = 0;
  int checks = 0;
  for (const uint8_t role : roles_) checks += role & kCheck;
  return gates + std::max(checks - 2, 0);
}

void Editor::Finish(Circuit& result) {
  const Circuit& circuit = *circuit_;
  const size_t signals = roles_.size();
  result.inputs = circuit.inputs;
  result.locked = circuit.locked;
  result.parity = parity_;
  result.gates.resize(signals);
  result.checks.resize(signals);
  if (moved_.size() < signals) moved_.resize(signals);

  Gate* const gates = result.gates.data();
  const int first_gate = circuit.first_gate();
  Signal* const checks = result.checks.data();
  Literal* const moved = moved_.data();
  const uint8_t* const roles = roles_.data();
  int next = 0;
  size_t check_count = 0;
  for (; next < circuit.first_free_gate(); ++next) {
    moved[next] = Literal(next);
    checks[check_count] = next;
    check_count += roles[next] & kCheck;
  }
  std::copy_n(circuit.gates.begin(), circuit.locked, result.gates.begin());

  bool degenerate = false;
  const auto copy = [&](std::span<const Signal> part) {
    for (const Signal s : part) {
      const Gate& old = GateOf(s);
      const Gate gate = Gate::Of(old.function, moved[old.a], moved[old.b]);
      const uint8_t role = roles[s];
      // A dead gate is written too, and then overwritten. Nothing live reads its `moved`.
      gates[next - first_gate] = gate;
      moved[s] = Literal(next);
      checks[check_count] = next;
      check_count += role & kCheck;
      degenerate |= static_cast<int>(role != 0) & static_cast<int>(IsDegenerate(gate));
      next += role != 0 ? 1 : 0;
    }
  };
  const size_t fixed = circuit.first_free_gate() - kFirstInput;
  copy({order_.data() + fixed, available_ + added_.size() - fixed});
  if (replaced_ != kZero) moved[replaced_] = moved[replacement_.signal()] ^ replacement_.inverted();
  copy({fanout_.data(), fanout_size_});
  result.gates.resize(next - circuit.first_gate());
  result.checks.resize(check_count);

  result.outputs.resize(circuit.outputs.size());
  for (int j = 0; j < static_cast<int>(circuit.outputs.size()); ++j) {
    const Literal driver = j == redirected_ ? replacement_ : circuit.outputs[j];
    result.outputs[j] = moved[driver.signal()] ^ driver.inverted();
  }
  if (degenerate) [[unlikely]] {
    folded_ = result;
    FoldDegenerateGates(folded_, moved_);
    Begin(folded_);
    Measure();
    Finish(result);
    renumbered_ = true;
  } else {
    AddOutputInverters(result, polarities_);
  }
}

// The first output on a free gate picks its polarity. One that disagrees, or that inverts an input
// or a locked gate, needs a real inverter.
void AddOutputInverters(Circuit& circuit, std::vector<uint8_t>& scratch) {
  constexpr uint8_t kUnclaimed = 2;
  std::vector<uint8_t>& claimed = scratch;
  claimed.resize(circuit.signal_count());
  for (const Literal output : circuit.outputs) {
    claimed[output.signal()] = output.signal() < circuit.first_free_gate() ? 0 : kUnclaimed;
  }
  const int first_inverter = circuit.signal_count();
  for (Literal& output : circuit.outputs) {
    uint8_t& polarity = claimed[output.signal()];
    if (polarity == kUnclaimed) polarity = output.inverted() ? 1 : 0;
    if (output.inverted() == (polarity == 1) || output.signal() == kZero) continue;
    const Gate inverter = Gate::Of(kBuffer, output, output);
    int s = first_inverter;
    while (s < circuit.signal_count() && circuit.GateOf(s) != inverter) ++s;
    output = s < circuit.signal_count() ? Literal(s) : circuit.Add(inverter);
  }
}

Circuit Tidy(const Circuit& circuit) {
  Editor editor;
  editor.Begin(circuit);
  editor.Measure();
  Circuit result;
  editor.Finish(result);
  result.roles = circuit.roles;
  return result;
}

}  // namespace tscgrid

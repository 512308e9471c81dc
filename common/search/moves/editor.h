#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/circuit/circuit.h"

namespace tscgrid {

// Describes one change to a circuit and then writes the changed copy. It allocates only when it
// meets a larger circuit than before.
//
// The copy is tidy: it has no dangling gate, no gate with a constant or repeated input, no XOR that
// only feeds the checks, no repeated or constant check, and an inverter wherever an output's
// polarity cannot be absorbed. Locked gates are copied as they are.
class Editor {
 public:
  // Starts a change to `circuit`, which stays unchanged and in place until Finish.
  void Begin(const Circuit& circuit);

  // Starts a change that will replace the unlocked `gate`.
  void BeginReplacing(const Circuit& circuit, Signal gate);

  // The inputs and gates that new gates may read: all but the replaced gate and its fan-out.
  std::span<const Signal> available() const { return {order_.data(), available_}; }
  bool IsAvailable(Signal signal) const { return downstream_[signal] == 0; }

  // Adds a gate on available or added signals.
  Literal Add(Gate gate) {
    added_.push_back(gate);
    return Literal(circuit_->signal_count() + static_cast<int>(added_.size()) - 1);
  }

  std::span<const Gate> added() const { return added_; }

  // What stands in for the replaced gate.
  void Replace(Literal replacement) { replacement_ = replacement; }

  // Drives an output by something else.
  void Redirect(int output, Literal driver) {
    redirected_ = output;
    replacement_ = driver;
  }

  // Adds the literal to the XOR of the checks, which cancels it if it is there already. All the
  // toggles of a change must XOR to 0.
  void Toggle(Literal literal) { toggles_.push_back(literal); }

  // Moves one XOR of the checker into the open, where new gates can read it. If none does, it
  // dissolves again. These come before any other toggle.
  Literal AddSpareXor(Signal check, Signal other_check) {
    const Literal sum = Add({check, other_check, kXor});
    for (const Literal literal : {Literal(check), Literal(other_check), sum}) Toggle(literal);
    spare_toggles_ = toggles_.size();
    return sum;
  }

  // Returns the size that the copy will have, but for the rare gate that tidying adds or folds.
  int Measure();

  // Writes the copy. Measure comes first.
  void Finish(Circuit& result);

  // After Finish: where a signal is in the copy, or kZero if it is gone or has lost its identity.
  Signal NewPlaceOf(Signal signal) const {
    if (renumbered_ || (signal >= circuit_->first_free_gate() && roles_[signal] == 0)) return kZero;
    return moved_[signal].signal();
  }

  // After Finish: visits the signals of the copy that gained or lost a reader.
  template <class Visit>
  void ForEachTouched(const Visit& visit) const {
    const auto touch = [&](Signal signal) {
      const Signal place = NewPlaceOf(signal);
      if (place != kZero) visit(place);
      return place != kZero;
    };
    const auto touch_inputs = [&](Signal signal) {
      if (signal < circuit_->first_gate()) return;
      touch(GateOf(signal).a);
      touch(GateOf(signal).b);
    };
    const auto touch_or_inputs = [&](Signal signal) {
      if (signal >= circuit_->signal_count() || !touch(signal)) touch_inputs(signal);
    };
    if (renumbered_) return;
    if (replaced_ != kZero || redirected_ >= 0) touch_or_inputs(replacement_.signal());
    if (replaced_ != kZero) {
      touch_or_inputs(GateOf(replaced_).a);
      touch_or_inputs(GateOf(replaced_).b);
    }
    if (redirected_ >= 0) touch_or_inputs(circuit_->outputs[redirected_].signal());
    for (size_t i = toggles_.size(); i-- > spare_toggles_;) touch_or_inputs(toggles_[i].signal());
  }

 private:
  const Gate& GateOf(int signal) const {
    const int added = signal - circuit_->signal_count();
    return added < 0 ? circuit_->GateOf(signal) : added_[added];
  }
  void Reset(const Circuit& circuit);
  int KeepLive(std::span<const Signal> gates);

  const Circuit* circuit_ = nullptr;
  Signal replaced_ = kZero;  // kZero if no gate is.
  int redirected_ = -1;
  Literal replacement_;
  std::vector<Gate> added_;
  std::vector<Literal> toggles_;
  size_t spare_toggles_ = 0;  // The first ones, which come from AddSpareXor.
  bool parity_ = false;
  bool renumbered_ = false;  // Finish had to tidy twice, so `moved_` is not about the original.

  // The available signals, followed by the added ones once they are measured.
  std::vector<Signal> order_;
  size_t available_ = 0;
  std::vector<Signal> fanout_;
  size_t fanout_size_ = 0;

  // By signal.
  std::vector<uint8_t> downstream_;
  std::vector<uint8_t> roles_;
  std::vector<Literal> moved_;
  std::vector<uint8_t> polarities_;

  Circuit folded_;
};

// Adds an inverter for each output whose polarity no flip of a gate could give. `scratch` spares
// an allocation.
void AddOutputInverters(Circuit& circuit, std::vector<uint8_t>& scratch);

// The same circuit, tidy as Editor defines it.
Circuit Tidy(const Circuit& circuit);

}  // namespace tscgrid

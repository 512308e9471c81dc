#include "common/search/mapping/delay_model.h"

#include <algorithm>
#include <cmath>

#include "common/cells/delay_calculation.h"

namespace tscgrid {
namespace {

constexpr int kListedFanouts = 64;
constexpr float kNoSuchArc = -1e9;
constexpr float kLeastQuantity = 1e-3;  // Keeps a library of zeros from dividing by them.
// The corners of the fit: fan-outs, and shares of a typical slew.
constexpr std::array kFittedFanouts = {1, 4};
constexpr std::array kFittedSlews = {0.3F, 2.2F};

// To the pins, by the worst arc.
Transition Worst(const Cell& cell, int pin, int edges, double slew, const NetLoad& load,
                 double pin_capacitance) {
  Transition worst{kNoSuchArc, 0};
  for (const TimingArc& arc : cell.arcs) {
    if (arc.pin != pin || arc.edge != edges / 2 || !arc.Follows(edges % 2)) continue;
    const Drive drive(arc, cell.thresholds[arc.edge], slew, load);
    const Transition wire = drive.AtPin(load.WireDelayTo(pin_capacitance));
    worst = {std::max(worst.delay, drive.AtDriver().delay + wire.delay),
             std::max(worst.slew, wire.slew)};
  }
  return worst;
}

float CapacitanceOf(const Cell::Pin& pin) {
  return static_cast<float>((pin.capacitance[kRise] + pin.capacitance[kFall]) / 2);
}

}  // namespace

DelayModel::DelayModel(const Library& library, const Cell& typical)
    : typical_capacitance_(std::max(CapacitanceOf(typical.inputs[0]), kLeastQuantity)) {
  const WireLoad& wire = library.wire_load();
  wires_.push_back(0);
  for (int fanout = 1; fanout <= kListedFanouts; ++fanout)
    wires_.push_back(static_cast<float>(wire.LengthFor(fanout) * wire.capacitance));
  wire_per_pin_ = static_cast<float>(wire.slope * wire.capacitance);
  // A chain of such gates settles at it.
  for (int stage = 0; stage < 3; ++stage) {
    double slew = kLeastQuantity;
    for (const TimingArc& arc : typical.arcs)
      slew = std::max(slew, arc.slew.At(typical_slew_, LoadFor(2)));
    typical_slew_ = static_cast<float>(slew);
  }
  for (const std::shared_ptr<const Cell>& cell : library.cells()) {
    first_pins_.push_back(static_cast<int>(pins_.size()));
    for (int pin = 0; cell->IsGate() && pin < std::ssize(cell->inputs); ++pin)
      pins_.push_back(Fit(*cell, pin, wire));
  }
  first_pins_.push_back(static_cast<int>(pins_.size()));
}

PinModel DelayModel::Fit(const Cell& cell, int pin, const WireLoad& wire) const {
  PinModel model{.capacitance = CapacitanceOf(cell.inputs[pin])};
  const double light = LoadFor(kFittedFanouts[0]);
  const double loads = std::max<double>(LoadFor(kFittedFanouts[1]) - light, kLeastQuantity);
  const double sharp = kFittedSlews[0] * typical_slew_;
  const double slews = kFittedSlews[1] * typical_slew_ - sharp;
  for (int edges = 0; edges < 4; ++edges) {
    const auto at = [&](int load, int slew) {
      const std::vector<double> pins(kFittedFanouts[load], typical_capacitance_);
      return Worst(cell, pin, edges, kFittedSlews[slew] * typical_slew_,
                   NetLoad(wire, cell.outputs[0].capacitance[edges / 2], pins), pins[0]);
    };
    const Transition base = at(0, 0), loaded = at(1, 0), slow = at(0, 1), both = at(1, 1);
    const double per_both = (both.delay - loaded.delay - slow.delay + base.delay) / (loads * slews);
    const double per_load = (loaded.delay - base.delay) / loads - per_both * sharp;
    const double per_slew = (slow.delay - base.delay) / slews - per_both * light;
    model.delay[edges] =
        static_cast<float>(base.delay - per_load * light - (per_slew + per_both * light) * sharp);
    model.delay_per_load[edges] = static_cast<float>(per_load);
    model.delay_per_slew[edges] = static_cast<float>(per_slew);
    model.delay_per_both[edges] = static_cast<float>(per_both);
    const double slew_per_load = (loaded.slew + both.slew - base.slew - slow.slew) / (2 * loads);
    const double slew_per_slew = (slow.slew - base.slew) / slews;
    model.slew[edges] =
        static_cast<float>(base.slew - slew_per_load * light - slew_per_slew * sharp);
    model.slew_per_load[edges] = static_cast<float>(slew_per_load);
    model.slew_per_slew[edges] = static_cast<float>(slew_per_slew);
  }
  return model;
}

float DelayModel::DelayOf(int cell, int fanout) const {
  const float load = LoadFor(fanout);
  ByEdge<float> slowest{};
  for (int i = first_pins_[cell]; i < first_pins_[cell + 1]; ++i) {
    const PinModel& pin = pins_[i];
    for (int edges = 0; edges < 4; ++edges) {
      slowest[edges / 2] = std::max(
          slowest[edges / 2],
          pin.delay[edges] + pin.delay_per_load[edges] * load +
              typical_slew_ * (pin.delay_per_slew[edges] + pin.delay_per_both[edges] * load));
    }
  }
  return std::max((slowest[kRise] + slowest[kFall]) / 2, kLeastQuantity);
}

float DelayModel::ResistanceOf(int cell) const {
  return (DelayOf(cell, 4) - DelayOf(cell, 1)) / std::max(LoadFor(4) - LoadFor(1), kLeastQuantity);
}

}  // namespace tscgrid

// The delay of one cell and its net, by Dartu, Menezes and Pileggi's effective capacitance, which
// is also what OpenSTA uses.
//
// The cell is taken for a voltage ramp behind a resistor. Wire resistance hides some of the load
// from it, so its table is read at the smaller capacitance that would draw the same charge. The
// slew is then measured on the waveform that the ramp makes on the real load.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "common/circuit/library.h"

namespace tscgrid {

struct Transition {
  double delay = 0;
  double slew = 0;
};

// A net as its driver sees it: a capacitance, and another behind a resistance.
class NetLoad {
 public:
  // `pins` has the capacitance of each pin and port that the net drives.
  NetLoad(const WireLoad& wire, double driver_capacitance, std::span<const double> pins);

  double near() const { return near_; }
  double resistance() const { return resistance_; }
  double far() const { return far_; }
  // The Elmore delay to one of those pins.
  double WireDelayTo(double pin) const { return wire_delay_ + pin * branch_resistance_; }

 private:
  double near_ = 0;
  double resistance_ = 0;
  double far_ = 0;
  double wire_delay_ = 0;
  double branch_resistance_ = 0;
};

// A linear network's answer to a ramp from 0 to 1.
struct RampResponse {
  double duration = 0;
  double zero = 0;  // These are time constants. A pole of 0 is none.
  std::array<double, 3> poles{};

  // From the start of the ramp.
  double TimeOf(double level) const;
};

// One edge at a cell's output.
class Drive {
 public:
  Drive(const TimingArc& arc, const Thresholds& thresholds, double input_slew, const NetLoad& load);
  // That of an ideal input.
  Drive() = default;

  Transition AtDriver() const { return driver_; }
  // From there to a pin with that Elmore delay.
  Transition AtPin(double wire_delay) const;

 private:
  Thresholds thresholds_;
  Transition driver_;
  std::optional<RampResponse> waveform_;
  bool is_ideal_ = true;
};

}  // namespace tscgrid

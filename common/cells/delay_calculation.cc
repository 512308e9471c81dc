#include "common/cells/delay_calculation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tscgrid {
namespace {

constexpr double kNegligible = 1e-3;  // Of one resistance, capacitance or time beside another.

// Where a rising function is 0, which is between `low` and `high`. It is the Illinois form of
// regula falsi.
template <class Rising>
double RootBetween(double low, double high, const Rising& function) {
  constexpr int kMostSteps = 40;
  constexpr double kTolerance = 1e-5;
  double at_low = function(low), at_high = function(high);
  if (!(at_low < 0)) return low;
  if (!(at_high > 0)) return high;
  const double enough = kTolerance * (at_high - at_low);
  double root = low;
  for (int step = 0, last_side = 0; step < kMostSteps; ++step) {
    root = low + (high - low) * at_low / (at_low - at_high);
    const double value = function(root);
    if (std::abs(value) <= enough) break;
    const int side = value < 0 ? -1 : 1;
    (side < 0 ? low : high) = root;
    (side < 0 ? at_low : at_high) = value;
    if (side == last_side) (side < 0 ? at_high : at_low) /= 2;
    last_side = side;
  }
  return root;
}

// The answer to a ramp of slope 1 that never ends: t, less the sum of k (1 - e^(-t / pole)).
class EndlessRamp {
 public:
  explicit EndlessRamp(const RampResponse& network) {
    for (const double pole : network.poles) {
      if (pole <= 0) continue;
      // Equal poles would need another formula.
      poles_[count_] = pole;
      while (std::any_of(poles_.begin(), poles_.begin() + count_, [&](double other) {
        return std::abs(other - poles_[count_]) < kNegligible * kNegligible * pole;
      }))
        poles_[count_] *= 1 + kNegligible;
      ++count_;
    }
    for (int i = 0; i < count_; ++i) {
      residues_[i] = poles_[i] - network.zero;
      for (int j = 0; j < count_; ++j) {
        if (j != i) residues_[i] *= poles_[i] / (poles_[i] - poles_[j]);
      }
    }
  }

  double At(double time) const {
    if (time <= 0) return 0;
    double value = time;
    for (int i = 0; i < count_; ++i) value += residues_[i] * std::expm1(-time / poles_[i]);
    return value;
  }

  // The charge that has passed the driver's resistor, times that resistance.
  double ChargeBy(double time) const {
    double charge = 0;
    for (int i = 0; i < count_; ++i)
      charge += residues_[i] * (time + poles_[i] * std::expm1(-time / poles_[i]));
    return charge;
  }

 private:
  std::array<double, 3> poles_{};
  std::array<double, 3> residues_{};
  int count_ = 0;
};

double SlewOf(const RampResponse& waveform, const Thresholds& thresholds) {
  return (waveform.TimeOf(thresholds.slew_upper) - waveform.TimeOf(thresholds.slew_lower)) /
         thresholds.slew_derate;
}

// The time that a straight edge with that slew would take from 0 to 1.
double FullSwing(double slew, const Thresholds& thresholds) {
  return slew * thresholds.slew_derate / (thresholds.slew_upper - thresholds.slew_lower);
}

// The ramp that, through one pole, matches the first half of an edge with that slew. There is none
// if even a step would be too slow.
std::optional<RampResponse> FitRamp(double slew, double pole, const Thresholds& thresholds) {
  const double swing = FullSwing(slew, thresholds);
  const auto too_slow = [&](double duration) {
    const RampResponse ramp{duration, 0, {pole}};
    return ramp.TimeOf(thresholds.delay) - ramp.TimeOf(thresholds.slew_lower) -
           swing * (thresholds.delay - thresholds.slew_lower);
  };
  if (!(swing > 0) || !(too_slow(kNegligible * swing) < 0)) return std::nullopt;
  return RampResponse{RootBetween(kNegligible * swing, swing, too_slow), 0, {pole}};
}

// The load behind the driver's own resistance.
RampResponse NetworkOf(const NetLoad& load, double drive) {
  const double zero = load.resistance() * load.far();
  const double sum = drive * (load.near() + load.far()) + zero;
  const double product = drive * load.near() * zero;
  const double slow = (sum + std::sqrt(std::max(sum * sum - 4 * product, 0.0))) / 2;
  return {0, zero, {slow, product / slow}};
}

}  // namespace

// Each pin has an equal share of the wire. The first three moments of the admittance of those
// branches give the pi model, as O'Brien and Savarino have it.
NetLoad::NetLoad(const WireLoad& wire, double driver_capacitance, std::span<const double> pins)
    : near_(driver_capacitance) {
  if (pins.empty()) return;
  const auto fanout = static_cast<int>(pins.size());
  const double length = wire.LengthFor(fanout);
  const double capacitance = length * wire.capacitance, resistance = length * wire.resistance;
  const double total = std::accumulate(pins.begin(), pins.end(), capacitance);
  if (resistance == 0 || total == 0 || wire.tree == WireLoad::Tree::kBestCase) {
    near_ += total;
  } else if (wire.tree == WireLoad::Tree::kWorstCase) {
    resistance_ = resistance;
    far_ = total;
    wire_delay_ = resistance * total;
  } else {
    branch_resistance_ = resistance / fanout;
    wire_delay_ = branch_resistance_ * capacitance / fanout;
    double squares = 0, cubes = 0;
    for (const double pin : pins) {
      const double branch = pin + capacitance / fanout;
      squares += branch * branch;
      cubes += branch * branch * branch;
    }
    far_ = squares * squares / cubes;
    near_ += std::max(total - far_, 0.0);
    resistance_ = branch_resistance_ * cubes * cubes / (squares * squares * squares);
  }
}

double RampResponse::TimeOf(double level) const {
  constexpr double kSettlingTimes = 8;
  const EndlessRamp ramp(*this);
  const double lag = std::accumulate(poles.begin(), poles.end(), 0.0);
  return RootBetween(
      0, duration + std::min(-std::log1p(-level) + 1, kSettlingTimes) * lag,
      [&](double time) { return (ramp.At(time) - ramp.At(time - duration)) / duration - level; });
}

Drive::Drive(const TimingArc& arc, const Thresholds& thresholds, double input_slew,
             const NetLoad& load)
    : thresholds_(thresholds), is_ideal_(false) {
  const auto from_tables = [&](double capacitance) {
    return Transition{arc.delay.At(input_slew, capacitance),
                      std::max(arc.slew.At(input_slew, capacitance), 0.0)};
  };
  const double total = load.near() + load.far();
  driver_ = from_tables(total);
  if (!(load.far() > kNegligible * load.near())) return;
  // The driver's resistance is the slope of its table, a little below the whole load.
  constexpr double kLower = 0.75, kUpper = 0.825;
  const double drive =
      std::abs(from_tables(kUpper * total).delay - from_tables(kLower * total).delay) /
      ((kUpper - kLower) * total);
  if (!(drive > 0) || load.resistance() < kNegligible * drive) return;

  RampResponse waveform = NetworkOf(load, drive);
  const bool is_all_far = load.near() < kNegligible * load.far();
  double effective = total;
  std::optional<RampResponse> ramp = FitRamp(driver_.slew, drive * total, thresholds);
  constexpr int kRefinements = 3;
  constexpr double kMostRampsOfCharging = 1.4;
  for (int i = 0; i < kRefinements && ramp && !is_all_far; ++i) {
    const double time = std::min(FullSwing(from_tables(effective).slew, thresholds),
                                 kMostRampsOfCharging * ramp->duration);
    const double charge = EndlessRamp(waveform).ChargeBy(time);
    effective = RootBetween(load.near(), total, [&](double capacitance) {
      return EndlessRamp({0, 0, {drive * capacitance}}).ChargeBy(time) - charge;
    });
    ramp = FitRamp(from_tables(effective).slew, drive * effective, thresholds);
  }
  if (!ramp) return;
  waveform.duration = ramp->duration;
  driver_ = {from_tables(effective).delay, SlewOf(waveform, thresholds)};
  if (is_all_far)
    driver_.delay += waveform.TimeOf(thresholds.delay) - ramp->TimeOf(thresholds.delay);
  waveform_ = waveform;
}

Transition Drive::AtPin(double wire_delay) const {
  if (is_ideal_) {
    const RampResponse step{kNegligible * wire_delay, 0, {wire_delay}};
    return wire_delay > 0 ? Transition{step.TimeOf(thresholds_.delay), SlewOf(step, thresholds_)}
                          : Transition();
  }
  if (!waveform_ || wire_delay < kNegligible * driver_.slew) return {wire_delay, driver_.slew};
  RampResponse further = *waveform_;
  further.poles.back() = wire_delay;
  return {further.TimeOf(thresholds_.delay) - waveform_->TimeOf(thresholds_.delay),
          std::max(SlewOf(further, thresholds_), driver_.slew)};
}

}  // namespace tscgrid

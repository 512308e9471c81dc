#include "common/cells/delay_calculation.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace tscgrid {
namespace {

constexpr double kNegligible = 1e-3;  // Of one resistance, capacitance or time beside another.

struct Tangent {
  double value = 0;
  double slope = 0;
};

// Where a rising function is 0, or else the nearer of `low` and `high`. It is Newton's method, with
// a bisection in place of any step that would leave what is known to hold the root.
template <class Rising>
double RootBetween(double low, double high, double guess, const Rising& function) {
  constexpr int kMostSteps = 40;
  constexpr double kTolerance = 1e-3;  // Of the last step. The error is about its square.
  for (int count = 0; count < kMostSteps; ++count) {
    const Tangent there = function(guess);
    (there.value < 0 ? low : high) = guess;
    const double next = guess - there.value / there.slope;
    const bool is_within = next >= low && next <= high;
    if (is_within && std::abs(next - guess) <= kTolerance * guess) return next;
    guess = is_within ? next : (low + high) / 2;
    if (high - low <= kTolerance * kTolerance * high) break;
  }
  return guess;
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

  Tangent At(double time) const {
    if (time <= 0) return {};
    Tangent answer{time, 1};
    for (int i = 0; i < count_; ++i) {
      const double decayed = std::expm1(-time / poles_[i]);
      answer.value += residues_[i] * decayed;
      answer.slope -= residues_[i] / poles_[i] * (1 + decayed);
    }
    return answer;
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

// When a ramp crosses a level behind a pole of 1, and how that moves with the ramp's duration.
Tangent Crossing(double duration, double level) {
  const double charged = -std::expm1(-duration);
  if (const double rest = charged / duration; rest > 1 - level)
    return {duration + std::log(rest / (1 - level)), 1 / charged - 1 / duration};
  const double area = level * duration;
  double slope = 1;
  const double time =
      RootBetween(area, duration, std::min(area + std::min(std::sqrt(2 * area), 1.0), duration),
                  [&](double at) {
                    slope = -std::expm1(-at);
                    return Tangent{at - slope - area, slope};
                  });
  return {time, level / slope};
}

// The ramp that, through one pole, matches the first half of an edge with that slew. There is none
// if even a step would be too slow.
std::optional<RampResponse> FitRamp(double slew, double pole, const Thresholds& thresholds) {
  const double swing = FullSwing(slew, thresholds) / pole;
  const double wanted = swing * (thresholds.delay - thresholds.slew_lower);
  if (!(std::log((1 - thresholds.slew_lower) / (1 - thresholds.delay)) < wanted) ||
      !std::isfinite(wanted))
    return std::nullopt;
  const double duration = RootBetween(kNegligible * swing, swing, swing, [&](double each) {
    const Tangent late = Crossing(each, thresholds.delay);
    const Tangent early = Crossing(each, thresholds.slew_lower);
    return Tangent{late.value - early.value - wanted, late.slope - early.slope};
  });
  return RampResponse{duration * pole, 0, {pole}};
}

// The one pole that would draw that charge, as EndlessRamp counts it, by that time.
double PoleForCharge(double charge, double time, double least, double most) {
  return RootBetween(least, most, most, [&](double pole) {
    const double decayed = std::expm1(-time / pole);
    return Tangent{pole * (time + pole * decayed) - charge,
                   2 * (time + pole * decayed) + time * decayed};
  });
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
  const double latest = duration + std::min(-std::log1p(-level) + 1, kSettlingTimes) * lag;
  const double guess = level * duration + std::min(2 * level, 1.0) * std::max(lag - zero, 0.0);
  return RootBetween(0, latest, guess, [&](double time) {
    const Tangent begun = ramp.At(time), ended = ramp.At(time - duration);
    return Tangent{begun.value - ended.value - level * duration, begun.slope - ended.slope};
  });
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
    const double before = std::exchange(
        effective, PoleForCharge(charge, time, drive * load.near(), drive * total) / drive);
    if (std::abs(effective - before) < kNegligible * kNegligible * total) break;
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

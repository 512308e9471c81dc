#include "common/search/rewiring/timing.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace tscgrid {
namespace {

constexpr int kMostWeighedLevel = 1000;  // Keeps 2^level finite.

int DelayOf(const Network& network, Slot gate) {
  return network.RoleOf(gate) <= LockRole::kLocked ? 1 : 0;
}

}  // namespace

double RailLevel(std::span<const double> weights, bool whole_levels) {
  double sum = 0;
  for (const double weight : weights) {
    if (weight == 0) continue;
    const double depth = std::log2(weight) - 1;
    sum += std::exp2((whole_levels ? std::ceil(depth) : depth) / 2);
  }
  return sum == 0 ? 0 : 2 * std::log2(sum);
}

void FindLevels(const Network& network, const WindowTiming& timing, SlotLevels& levels) {
  levels[kZero] = 0;
  for (int input = kFirstInput; input <= network.inputs(); ++input)
    levels[input] = static_cast<int16_t>(timing.arrival[input - kFirstInput]);
  for (const Slot slot : network.order())
    levels[slot] = static_cast<int16_t>(std::max(levels[network[slot].a], levels[network[slot].b]) +
                                        DelayOf(network, slot));
}

double ExcessDepth(const Network& network, const WindowTiming& timing) {
  SlotLevels levels;
  FindLevels(network, timing, levels);
  thread_local std::vector<double> weights;
  weights = timing.outside_weights;
  const auto weigh = [&](Slot slot) {
    for (uint64_t rest = network[slot].groups; rest != 0; rest &= rest - 1)
      weights[std::countr_zero(rest)] +=
          std::ldexp(1.0, std::min<int>(levels[slot], kMostWeighedLevel));
  };
  for (int input = kFirstInput; input <= network.inputs(); ++input) weigh(input);
  std::ranges::for_each(network.order(), weigh);
  double excess = 0;
  if (RailLevel(weights, true) > timing.limit + 1e-9)
    excess = 0.5 + 3 * std::max(RailLevel(weights, false) - timing.limit + 1, 0.0);
  int late = 0;
  for (size_t j = 0; j < timing.required.size(); ++j)
    late += std::max(levels[network.outputs()[j].signal()] - timing.required[j], 0);
  if (late == 0) return excess;

  SlotLevels required;
  std::fill_n(required.begin(), network.slots(), INT16_MAX);
  const auto require = [&](Slot slot, int level) {
    required[slot] = static_cast<int16_t>(std::min<int>(required[slot], level));
  };
  for (size_t j = 0; j < timing.required.size(); ++j)
    require(network.outputs()[j].signal(), timing.required[j]);
  int late_gates = 0;
  for (size_t i = network.order().size(); i-- > 0;) {
    const Slot slot = network.order()[i];
    require(network[slot].a, required[slot] - DelayOf(network, slot));
    require(network[slot].b, required[slot] - DelayOf(network, slot));
    late_gates += std::max(levels[slot] - required[slot], 0);
  }
  return excess + late + 0.1 * late_gates;
}

bool ShortenPath(Network& network, std::span<const int16_t> levels, Slot top, Random& random) {
  std::vector<Slot> path = {top};
  for (int length = 3 + random.Below(2); length > 0; --length) {
    if (!network.IsFree(path.back())) return false;
    const SlotGate& gate = network[path.back()];
    path.push_back(levels[gate.a] > levels[gate.b] ? gate.a : gate.b);
  }
  Literal at_zero(kZero);
  Literal passes = ~Literal(kZero);
  for (size_t i = path.size() - 1; i-- > 0;) {
    const SlotGate gate = network[path[i]];
    const bool first = gate.a == path[i + 1];
    const Literal side(gate.a == gate.b ? kZero : first ? gate.b : gate.a);
    at_zero = first ? network.Add(gate.function, at_zero, side)
                    : network.Add(gate.function, side, at_zero);
    const Polynomial& terms = kPolynomials[gate.function];
    if (terms.with_both != 0)
      passes = network.Add(kAnd, passes, side ^ ((first ? terms.with_a : terms.with_b) != 0));
  }
  network.Redefine(top, kXor, at_zero, network.Add(kAnd, passes, Literal(path.back())));
  return true;
}

}  // namespace tscgrid

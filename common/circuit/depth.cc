#include "common/circuit/depth.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace tscgrid {
namespace {

// The result lasts until the thread's next call.
std::vector<int>& LevelsOf(const Circuit& circuit) {
  thread_local std::vector<int> levels;
  levels.assign(circuit.signal_count(), 0);
  int signal = circuit.first_gate();
  for (const Gate& gate : circuit.gates) {
    levels[signal] = std::max(levels[gate.a], levels[gate.b]) + (circuit.IsHidden(signal) ? 0 : 1);
    ++signal;
  }
  return levels;
}

// Two trees of depth d have room for checks whose 2^level add up to 2 * 2^d.
double RailLevel(const Circuit& circuit, const std::vector<int>& levels) {
  int deepest = 0;
  for (const Signal check : circuit.checks) deepest = std::max(deepest, levels[check]);
  double room = 0;
  for (const Signal check : circuit.checks) room += std::ldexp(0.5, levels[check] - deepest);
  return room > 1 ? deepest + std::log2(room) : deepest;
}

}  // namespace

std::vector<int> Levels(const Circuit& circuit) { return LevelsOf(circuit); }

int Depth(const Circuit& circuit) {
  const std::vector<int>& levels = LevelsOf(circuit);
  int depth = static_cast<int>(std::ceil(RailLevel(circuit, levels)));
  for (const Literal output : circuit.outputs) depth = std::max(depth, levels[output.signal()]);
  return depth;
}

double ExcessDepth(const Circuit& circuit, int limit) {
  const std::vector<int>& levels = LevelsOf(circuit);
  const double rails = RailLevel(circuit, levels) - limit;
  double excess = rails > 0 ? 0.5 + 3 * rails : 0;
  for (const Literal output : circuit.outputs)
    excess += std::max(levels[output.signal()] - limit, 0);
  if (excess == 0) return 0;
  thread_local std::vector<int> after;  // The most gates between each signal and the end.
  after.assign(circuit.signal_count(), 0);
  for (int s = circuit.signal_count() - 1; s >= circuit.first_gate(); --s) {
    const Gate& gate = circuit.GateOf(s);
    after[gate.a] = std::max(after[gate.a], after[s] + 1);
    after[gate.b] = std::max(after[gate.b], after[s] + 1);
    excess += 0.1 * std::max(levels[s] + after[s] - limit, 0);
  }
  return excess;
}

}  // namespace tscgrid

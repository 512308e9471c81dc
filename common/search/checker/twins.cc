// A flip upstream of a part changes both copies alike and cancels in the checks. A flip inside one
// copy either dies there or changes that copy alone, which is an alarm.
#include "common/search/checker/twins.h"

#include <numeric>
#include <vector>

#include "common/search/moves/editor.h"

namespace tscgrid {
namespace {

// A part is a root and the other gates that lead only to it.
Circuit Twin(const Circuit& plain, const std::vector<bool>& is_root) {
  Circuit result = plain;
  std::vector<Signal> inside(plain.signal_count());  // What a twin reads in place of each signal.
  std::iota(inside.begin(), inside.end(), 0);
  for (int s = plain.first_gate(); s < plain.signal_count(); ++s) {
    const Gate& gate = plain.GateOf(s);
    const Signal twin = result.Add({inside[gate.a], inside[gate.b], gate.function}).signal();
    if (is_root[s]) {
      result.checks.insert(result.checks.end(), {static_cast<Signal>(s), twin});
    } else {
      inside[s] = twin;
    }
  }
  return Tidy(result);
}

}  // namespace

Circuit TwinEachGate(const Circuit& plain) {
  return Twin(plain, std::vector<bool>(plain.signal_count(), true));
}

Circuit TwinEachRegion(const Circuit& plain) {
  std::vector<int> readers(plain.signal_count());
  for (const Gate& gate : plain.gates) {
    ++readers[gate.a];
    if (gate.has_two_inputs()) ++readers[gate.b];
  }
  std::vector<bool> is_root(plain.signal_count());
  for (int s = 0; s < plain.signal_count(); ++s) is_root[s] = readers[s] != 1;
  for (const Literal output : plain.outputs) is_root[output.signal()] = true;
  return Twin(plain, is_root);
}

}  // namespace tscgrid

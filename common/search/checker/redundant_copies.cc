#include "common/search/checker/redundant_copies.h"

#include <algorithm>
#include <numeric>

#include "common/sim/row_kernels.h"
#include "common/sim/weakness.h"

namespace tscgrid {
namespace {

// By gate, the patterns of its inputs that occur on tests, and on which its flip reaches its root.
std::vector<uint8_t> PatternsAtRoots(const Circuit& plain, const std::vector<bool>& is_root,
                                     const WordRows& words) {
  constexpr int kTile = WordRows::kChunksPerTile;
  const RowKernels& kernels = RowKernelsOf(DefaultVectorTarget());
  std::vector<uint8_t> patterns(plain.signal_count());
  Rows values(kTile, plain.signal_count());
  Rows seen(kTile, plain.signal_count());
  for (int first = 0; first < words.chunks; first += kTile) {
    for (int i = 0; i < plain.inputs; ++i)
      std::copy_n(words.values[i] + first, kTile, values[kFirstInput + i]);
    for (int s = plain.first_gate(); s < plain.signal_count(); ++s) {
      const Gate& gate = plain.GateOf(s);
      kernels.evaluate(gate.function, values[gate.a], values[gate.b], values[s], values[s], kTile);
    }
    for (int s = plain.signal_count() - 1; s >= plain.first_gate(); --s) {
      const Gate& gate = plain.GateOf(s);
      if (is_root[s]) std::copy_n(words.tests[0] + first, kTile, seen[s]);
      patterns[s] |= kernels.patterns(values[gate.a], values[gate.b], seen[s], kTile);
      for (int i = 0; i < kTile; ++i) {
        const uint64_t a = values[gate.a][i], b = values[gate.b][i];
        seen[gate.b][i] = seen[s][i] & (values[s][i] ^ Apply(gate.function, a, ~b));
        seen[gate.a][i] = seen[s][i] & (values[s][i] ^ Apply(gate.function, ~a, b));
      }
    }
  }
  return patterns;
}

// A gate with an untested fault becomes a root.
void CutUntestedRegions(const Circuit& plain, const WordRows& words, std::vector<bool>& is_root) {
  const std::vector<uint8_t> patterns = PatternsAtRoots(plain, is_root, words);
  for (int s = plain.first_gate(); s < plain.signal_count(); ++s) {
    if (is_root[s] || plain.IsHidden(s) ||
        kUntestedFaults[plain.GateOf(s).function][patterns[s]] == 0)
      continue;
    is_root[s] = true;
  }
}

}  // namespace

GroupedCircuit Duplicate(const Circuit& plain) {
  GroupedCircuit both{plain};
  const auto copy_of = [&](Signal signal) {
    return signal < plain.first_gate() ? signal : signal + plain.gate_count();
  };
  for (const Gate& gate : plain.gates)
    both.logic.Add(gate.Rewired(copy_of(gate.a), copy_of(gate.b)));
  std::vector<bool> checked(plain.signal_count());
  for (const Literal output : plain.outputs) {
    if (!checked[output.signal()])
      both.groups.push_back({{output.signal(), copy_of(output.signal())}});
    checked[output.signal()] = true;
  }
  return Compact(both);
}

GroupedCircuit TwinRegions(const Circuit& plain, std::span<const int> group_of,
                           const WordRows& words) {
  std::vector<int> uses(plain.signal_count());
  for (const Gate& gate : plain.gates) {
    ++uses[gate.a];
    if (gate.has_two_inputs()) ++uses[gate.b];
  }
  for (const Literal output : plain.outputs) ++uses[output.signal()];
  std::vector<bool> is_root(plain.signal_count());
  for (int s = plain.first_gate(); s < plain.signal_count(); ++s) {
    is_root[s] = uses[s] != 1;
    // The words are not known to test a wide gate's pins at any root but its own.
    if (plain.RoleOf(s) == LockRole::kLocked && plain.IsHidden(plain.GateOf(s).a))
      is_root[s] = true;
  }
  for (const Literal output : plain.outputs) is_root[output.signal()] = true;
  CutUntestedRegions(plain, words, is_root);

  GroupedCircuit result{plain, {{}}};
  for (size_t j = 0; !group_of.empty() && j < plain.outputs.size(); ++j) {
    const Literal output = plain.outputs[j];
    const size_t group = j < group_of.size() ? group_of[j] : j - group_of.size();
    result.groups.resize(std::max(result.groups.size(), group + 1));
    result.groups[group].checks.push_back(output.signal());
    result.groups[group].parity ^= output.inverted();
    if (uses[output.signal()] == 1) is_root[output.signal()] = false;
  }
  if (!group_of.empty()) result.logic.outputs.resize(group_of.size());
  std::vector<Signal> inside(plain.signal_count());  // What a twin reads in place of each signal.
  std::iota(inside.begin(), inside.end(), 0);
  for (int s = plain.first_gate(); s < plain.signal_count(); ++s) {
    const Gate& gate = plain.GateOf(s);
    Gate copy = gate.Rewired(inside[gate.a], inside[gate.b]);
    if (s < plain.first_free_gate()) copy.binding = {};
    const Signal twin = result.logic.Add(copy).signal();
    if (is_root[s] && !plain.IsHidden(s)) {
      result.groups[0].checks.insert(result.groups[0].checks.end(), {s, twin});
    } else {
      inside[s] = twin;
    }
  }
  return Compact(result);
}

}  // namespace tscgrid

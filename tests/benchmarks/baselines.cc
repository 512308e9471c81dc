#include "tests/benchmarks/baselines.h"

#include <algorithm>
#include <array>
#include <bit>

namespace tscgrid {
namespace {

// Faults are numbered: output stuck at 0 and at 1, then input a, then input b.
constexpr int FaultyFunction(Function f, int fault) {
  int table = 0;
  for (int p = 0; p < 4; ++p) {
    const int wire = fault / 2;
    const bool value = wire == 0 ? fault == 1 : ValueAt(f, fault % 2 == 1 ? p | wire : p & ~wire);
    table |= (value ? 1 : 0) << p;
  }
  return table;
}

// By function and local input pattern, the faults that flip the gate.
constexpr auto kExcited = [] {
  std::array<std::array<uint8_t, 4>, 16> table{};
  for (Function f = 0; f < 16; ++f) {
    for (int fault = 0; fault < 6; ++fault) {
      for (int p = 0; p < 4; ++p) table[f][p] |= ((f ^ FaultyFunction(f, fault)) >> p & 1) << fault;
    }
  }
  return table;
}();

// The faults of a gate that turn it into the same function.
struct FaultClasses {
  int count = 0;
  std::array<Function, 6> functions{};
  std::array<uint8_t, 6> members{};
};

constexpr auto kClasses = [] {
  std::array<FaultClasses, 16> table{};
  for (Function f = 0; f < 16; ++f) {
    FaultClasses& classes = table[f];
    for (int fault = 0; fault < (ReadsB(f) ? 6 : 4); ++fault) {
      int i = 0;
      while (i < classes.count && classes.functions[i] != FaultyFunction(f, fault)) ++i;
      classes.count = std::max(classes.count, i + 1);
      classes.functions[i] = FaultyFunction(f, fault);
      classes.members[i] |= 1 << fault;
    }
  }
  return table;
}();

int CountUntested(const Circuit& circuit, const std::vector<uint8_t>& tested) {
  int untested = 0;
  for (int s = circuit.first_gate(); s < circuit.signal_count(); ++s) {
    untested += (circuit.GateOf(s).has_two_inputs() ? 6 : 4) - std::popcount(tested[s]);
  }
  return untested;
}

template <class Visit>
void ForEachInCone(const Circuit& circuit, int gate, std::vector<uint8_t>& reached,
                   const Visit& visit) {
  reached.assign(circuit.signal_count(), 0);
  reached[gate] = 1;
  for (int s = gate + 1; s < circuit.signal_count(); ++s) {
    reached[s] = reached[circuit.GateOf(s).a] | reached[circuit.GateOf(s).b];
    if (reached[s] != 0) visit(s);
  }
}

}  // namespace

FaultCounts SerialSimulator::Evaluate(const Circuit& circuit) {
  const int first = circuit.first_gate();
  const int signals = circuit.signal_count();
  values_.assign(signals, 0);
  tested_.assign(signals, 0);
  cares_.resize(circuit.outputs.size());
  uint8_t* const values = values_.data();
  const Gate* const gates = circuit.gates.data();
  const auto pattern = [&](int s) {
    return values[gates[s - first].a] | values[gates[s - first].b] << 1;
  };
  const auto wave = [&](int from, int to) {
    for (int s = from; s < to; ++s) values[s] = gates[s - first].function >> pattern(s) & 1;
  };
  FaultCounts counts;
  const auto inject = [&](int s, uint8_t stuck) {
    if (method_ == Method::kPaper) wave(first, s);
    values[s] = stuck;
    wave(s + 1, signals);
    if (values[circuit.checks[0]] == values[circuit.checks[1]]) {
      tested_[s] |= kExcited[gates[s - first].function][pattern(s)];
      return;
    }
    int wrong = 0;
    for (int j = 0; j < words_.outputs(); ++j) {
      const Signal output = circuit.outputs[j].signal();
      wrong |= (values[output] ^ good_[output]) & cares_[j];
    }
    counts.silent_words += wrong;
  };
  for (int word = 0; word < words_.size(); ++word) {
    const auto bit = [word](const uint64_t* row) { return row[word / 64] >> word % 64 & 1; };
    for (int i = 0; i < circuit.inputs; ++i) values[kFirstInput + i] = bit(words_.input(i));
    for (int j = 0; j < words_.outputs(); ++j) cares_[j] = bit(words_.care(j));
    wave(first, signals);
    good_ = values_;
    // Going from the last gate back, each wave overwrites all that the one before it disturbed.
    for (int s = signals - 1; s >= first; --s) {
      if (method_ == Method::kPaper) inject(s, good_[s]);
      inject(s, good_[s] ^ 1);
    }
  }
  counts.untested_faults = CountUntested(circuit, tested_);
  return counts;
}

void ParallelPatternSimulator::FindCones(const Circuit& circuit) {
  cones_.clear();
  outputs_.clear();
  cone_starts_.assign(1, 0);
  output_starts_.assign(1, 0);
  for (int gate = circuit.first_gate(); gate < circuit.signal_count(); ++gate) {
    ForEachInCone(circuit, gate, reached_, [&](int s) { cones_.push_back(s); });
    for (int j = 0; j < words_.outputs(); ++j) {
      if (reached_[circuit.outputs[j].signal()] != 0) outputs_.push_back(j);
    }
    cone_starts_.push_back(static_cast<int>(cones_.size()));
    output_starts_.push_back(static_cast<int>(outputs_.size()));
  }
}

ParallelPatternSimulator::Response ParallelPatternSimulator::Propagate(const Circuit& circuit,
                                                                       int gate, uint64_t faulty,
                                                                       int chunk) {
  uint64_t* const values = values_.data();
  values[circuit.first_gate() + gate] = faulty;
  for (int i = cone_starts_[gate], end = cone_starts_[gate + 1]; i < end; ++i) {
    const Gate& next = circuit.GateOf(cones_[i]);
    values[cones_[i]] = Apply(next.function, values[next.a], values[next.b]);
  }
  Response response = {
      ~(values[circuit.checks[0]] ^ values[circuit.checks[1]]) & words_.applied()[chunk], 0};
  for (int i = output_starts_[gate]; i < output_starts_[gate + 1]; ++i) {
    const Signal output = circuit.outputs[outputs_[i]].signal();
    response.wrong |= (values[output] ^ good_[output]) & words_.care(outputs_[i])[chunk];
  }
  return response;
}

FaultCounts ParallelPatternSimulator::Evaluate(const Circuit& circuit) {
  FindCones(circuit);
  const int first = circuit.first_gate();
  good_.assign(circuit.signal_count(), 0);
  tested_.assign(circuit.signal_count(), 0);
  FaultCounts counts;
  for (int chunk = 0; chunk < words_.chunks(); ++chunk) {
    for (int i = 0; i < circuit.inputs; ++i) good_[kFirstInput + i] = words_.input(i)[chunk];
    for (int s = first; s < circuit.signal_count(); ++s) {
      const Gate& gate = circuit.GateOf(s);
      good_[s] = Apply(gate.function, good_[gate.a], good_[gate.b]);
    }
    values_ = good_;
    for (int i = 0; i < circuit.gate_count(); ++i) {
      const Gate& gate = circuit.gates[i];
      const FaultClasses& classes = kClasses[gate.function];
      for (int k = 0; k < classes.count; ++k) {
        const uint64_t faulty = Apply(classes.functions[k], good_[gate.a], good_[gate.b]);
        if (faulty == good_[first + i]) continue;
        const Response response = Propagate(circuit, i, faulty, chunk);
        if (response.alarm != 0) tested_[first + i] |= classes.members[k];
        const uint64_t silent = response.wrong & ~response.alarm & words_.lane_mask();
        if (silent != 0 && k < 2) counts.silent_words += std::popcount(silent);
      }
      values_[first + i] = good_[first + i];
      for (int k = cone_starts_[i]; k < cone_starts_[i + 1]; ++k)
        values_[cones_[k]] = good_[cones_[k]];
    }
  }
  counts.untested_faults = CountUntested(circuit, tested_);
  return counts;
}

int64_t ConeWork(const Circuit& circuit) {
  std::vector<uint8_t> reached;
  int64_t work = circuit.gate_count();
  for (int gate = circuit.first_gate(); gate < circuit.signal_count(); ++gate) {
    ForEachInCone(circuit, gate, reached, [&](int /*signal*/) { ++work; });
  }
  return work;
}

}  // namespace tscgrid

#include "common/sim/simulator.h"

#include <bit>
#include <map>
#include <numeric>
#include <vector>

#include "common/circuit/conversion.h"
#include "common/proof/prover.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/twins.h"
#include "common/search/moves/editor.h"
#include "common/search/walk/walk.h"
#include "common/sim/probe.h"
#include "common/sim/scan.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

// Gives the circuit two rails with no false alarm. Half are twinned and then walked, and so are
// TSC or nearly. The others get any signal and its complement.
Circuit DrawRails(Circuit circuit, const WordSet& words) {
  if (Draw(0, 1) == 0) {
    Random random(Draw(0, 1000));
    Walk walk(words, *GateCountModel(), random);
    walk.Start(Tidy(circuit), false);
    while (walk.RemoveRedundancy()) {
    }
    walk.Start(TwinEachGate(walk.circuit()), true);
    for (int steps = Draw(0, 3) * 30; steps > 0; --steps) walk.Step({1, 0.5});
    if (const auto built = BuildRails(walk.circuit(), walk.simulator())) return *built;
  }
  const auto rail = static_cast<Signal>(Draw(kFirstInput, circuit.signal_count() - 1));
  circuit.checks = {rail, circuit.Add({rail, rail, kInverter}).signal()};
  circuit.parity = true;
  return circuit;
}

// The prover counts a silent word once for each of the gate's faults that flips it there.
int64_t SilentErrors(Simulator& simulator, const Circuit& circuit, Signal signal,
                     int& silent_words) {
  const WordSet& words = simulator.words();
  std::vector<uint64_t> wrong(words.chunks());
  std::vector<uint64_t> alarm(words.chunks());
  simulator.Masks(signal, wrong.data(), alarm.data());
  const Gate gate = circuit.GateOf(signal);
  int64_t errors = 0;
  for (int i = 0; i < words.chunks(); ++i) {
    const uint64_t silent = wrong[i] & ~alarm[i] & words.lane_mask();
    const uint64_t a = simulator.Values(gate.a)[i];
    const uint64_t b = simulator.Values(gate.b)[i];
    const uint64_t value = simulator.Values(signal)[i];
    silent_words += std::popcount(silent);
    errors += std::popcount(silent) +
              std::popcount(silent & (value ^ Apply(gate.function, ~a, b))) +
              std::popcount(silent & (value ^ Apply(gate.function, a, ~b)));
  }
  return errors;
}

void CompareWithProver(const Circuit& circuit, const Verdict& verdict, Simulator& simulator) {
  std::map<Net, int> untested;
  for (const Fault& fault : verdict.untested) ++untested[fault.gate];

  // The masks are taken first, so that the wide kernel follows each cone to its end. Finding the
  // weaknesses then stops at dominators, and must come to the same.
  simulator.Load(circuit);
  std::vector<Weakness> expected;
  int64_t silent_errors = 0;
  for (int s = circuit.first_gate(); s < circuit.signal_count(); ++s) {
    Weakness weakness{.gate = static_cast<Signal>(s), .untested_faults = untested[s - kFirstInput]};
    silent_errors += SilentErrors(simulator, circuit, s, weakness.silent_words);
    if (weakness.silent_words + weakness.untested_faults > 0) expected.push_back(weakness);
  }
  const std::span<const Weakness> found = simulator.FindWeaknesses();
  Require(simulator.ComputesFunction() && verdict.wrong_outputs.empty(), "the function");
  Require(!simulator.HasFalseAlarm() && verdict.false_alarms == 0, "no false alarm");
  Require(silent_errors == verdict.silent_errors, "the count of silent errors");
  Require(std::vector(found.begin(), found.end()) == expected, "the weak gates");
  Require(found.empty() == verdict.tsc(), "the verdict");
}

class SimulatorOn : public testing::TestWithParam<VectorTarget> {};

TEST_P(SimulatorOn, AgreesWithTheProver) {
  std::map<bool, int> verdicts;
  ForAll(400, [&] {
    const Circuit plain = DrawCircuit(Draw(1, 12), Draw(0, 4) == 0 ? 150 : 25);
    const Specification specification = DrawSpecificationOf(plain);
    const Prover prover(specification, {.care_words = Draw(0, 1) == 0});
    const WordSet words(prover.behaviour(), ScrambledWords(prover.applied()));
    const Circuit circuit = DrawRails(plain, words);
    const Netlist netlist = ToNetlist(circuit, specification);
    const Verdict verdict = Must(prover.Prove(netlist));
    ++verdicts[verdict.tsc()];
    Simulator simulator(words, GetParam());
    // Whatever an earlier circuit leaves in the simulator must not matter.
    simulator.Load(plain);
    simulator.FindWeaknesses();
    CompareWithProver(circuit, verdict, simulator);
  });
  EXPECT_GT(verdicts[true], 50);
  EXPECT_GT(verdicts[false], 50);
}

TEST_P(SimulatorOn, CountsOnlyTestedWordsTowardsSelfTesting) {
  ForAll(150, [&] {
    const Circuit plain = DrawCircuit(Draw(2, 10), 25);
    Specification specification = DrawSpecificationOf(plain);
    const std::vector<Word> all = ScrambledWords(TruthTable(plain.inputs, true));
    const int tested = Draw(1, std::min<int>(all.size(), 20));
    specification.occurring.emplace();
    for (int k = 0; k < tested; ++k)
      specification.occurring->cubes.push_back(FormatWord(all[k], plain.inputs));
    const WordSet words(Tabulate(specification), all, tested);
    const Circuit circuit = DrawRails(plain, words);
    Simulator simulator(words, GetParam());
    simulator.Load(circuit);
    size_t untested = 0;
    for (const Weakness& weakness : simulator.FindWeaknesses())
      untested += weakness.untested_faults;
    const Verdict verdict =
        Must(Prover(specification, {}).Prove(ToNetlist(circuit, specification)));
    Require(untested == verdict.untested.size(), "the untested faults");
  });
}

TEST_P(SimulatorOn, SeesWrongOutputsAndFalseAlarmsAsTheProverDoes) {
  int false_alarms = 0;
  ForAll(200, [&] {
    Circuit circuit = DrawCircuit(Draw(1, 10), 12);
    const Specification specification = DrawSpecificationOf(circuit);
    const Prover prover(specification, {.care_words = Draw(0, 1) == 0});
    const WordSet words(prover.behaviour(), ScrambledWords(prover.applied()));
    circuit = DrawRails(circuit, words);
    if (circuit.gates.empty()) return;
    Gate& changed = circuit.gates[Draw(0, circuit.gate_count() - 1)];
    changed = {changed.b, static_cast<Signal>(Draw(kFirstInput, circuit.inputs)), kAnd};
    const Verdict verdict = Must(prover.Prove(ToNetlist(circuit, specification)));
    Simulator simulator(words, GetParam());
    simulator.Load(circuit);
    Require(simulator.ComputesFunction() == verdict.wrong_outputs.empty(), "the function");
    Require(simulator.HasFalseAlarm() == (verdict.false_alarms > 0), "false alarms");
    false_alarms += verdict.false_alarms > 0 ? 1 : 0;
  });
  EXPECT_GT(false_alarms, 20);
}

TEST_P(SimulatorOn, AProbeCountsTheSilentWordsOfItsSample) {
  int silent = 0;
  ForAll(150, [&] {
    const Circuit plain = DrawCircuit(Draw(1, 10), 30);
    const Behaviour behaviour = Tabulate(DrawSpecificationOf(plain));
    const WordSet words(behaviour, ScrambledWords(behaviour.CareWords()));
    const Circuit circuit = DrawRails(plain, words);
    std::vector<Signal> gates(circuit.gate_count());
    std::iota(gates.begin(), gates.end(), circuit.first_gate());
    Random(Draw(0, 100)).Shuffle(gates);
    gates.resize(std::min<size_t>(gates.size(), Probe::kGates));
    const auto counts = Probe(words, GetParam()).SilentWords(circuit, gates);
    Simulator simulator(words, GetParam());
    simulator.Load(circuit);
    std::vector<uint64_t> wrong(words.chunks());
    std::vector<uint64_t> alarm(words.chunks());
    for (size_t i = 0; i < gates.size(); ++i) {
      simulator.Masks(gates[i], wrong.data(), alarm.data());
      Require(counts[i] == std::popcount(wrong[0] & ~alarm[0]), "a gate's silent words");
      silent += counts[i];
    }
  });
  EXPECT_GT(silent, 100);
}

TEST_P(SimulatorOn, ScansSignaturesAsAPlainLoopWould) {
  ForAll(200, [&] {
    alignas(64) std::array<uint64_t, 64> signatures{};
    for (uint64_t& signature : signatures) signature = Draw(0, 15) * uint64_t{0x1000000000000001};
    const int count = Draw(1, 64);
    const uint64_t on = static_cast<uint64_t>(Draw(0, 15)) << 60;
    const uint64_t off = Draw(0, 15);
    const ScanResult result = ScanKernelOf(GetParam())(signatures.data(), count, on, off);
    for (int i = 0; i < 64; ++i) {
      const auto check = [&](uint64_t bits, uint64_t missed) {
        Require((bits >> i & 1) == (i < count && missed == 0 ? 1 : 0), "a bit of the scan");
      };
      check(result.one_on, on & ~signatures[i]);
      check(result.zero_on, on & signatures[i]);
      check(result.one_off, off & ~signatures[i]);
      check(result.zero_off, off & signatures[i]);
    }
  });
}

INSTANTIATE_TEST_SUITE_P(EveryTarget, SimulatorOn, testing::ValuesIn(VectorTargets()),
                         [](const auto& target) { return target.param.name; });

}  // namespace
}  // namespace tscgrid

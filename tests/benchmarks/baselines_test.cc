// A baseline that did less than the simulator would make the speed-ups meaningless.
#include "tests/benchmarks/baselines.h"

#include "common/sim/simulator.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

TEST(Baselines, CountWhatTheSimulatorCounts) {
  ForAll(150, [] {
    Circuit circuit = DrawCircuit(Draw(1, 9), 30);
    const Behaviour behaviour = Tabulate(DrawSpecificationOf(circuit));
    const WordSet words(behaviour, ScrambledWords(behaviour.CareWords()));
    const Gate last = circuit.gates.back();
    circuit.checks = {static_cast<Signal>(circuit.signal_count() - 1),
                      circuit.Add({last.a, last.b, Complement(last.function)}).signal()};
    circuit.parity = true;
    Simulator simulator(words);
    simulator.Load(circuit);
    FaultCounts expected;
    for (const Weakness& weakness : simulator.FindWeaknesses()) {
      expected.silent_words += weakness.silent_words;
      expected.untested_faults += weakness.untested_faults;
    }
    for (const auto method : {SerialSimulator::Method::kPaper, SerialSimulator::Method::kPruned}) {
      Require(SerialSimulator(words, method).Evaluate(circuit) == expected, "the serial simulator");
    }
    Require(ParallelPatternSimulator(words).Evaluate(circuit) == expected,
            "the parallel-pattern simulator");
  });
}

}  // namespace
}  // namespace tscgrid

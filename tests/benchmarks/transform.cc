// Writes the netlists that tests/benchmarks/proofs times the prover on.
#include <iostream>
#include <set>
#include <string>

#include "common/circuit/conversion.h"
#include "common/formats/blif_writer.h"
#include "common/input/files/design_files.h"
#include "common/search/checker/rails.h"
#include "common/search/moves/editor.h"
#include "common/search/problem/setup.h"
#include "tests/support/netlists.h"

namespace tscgrid {
namespace {

Circuit WithFault(Circuit circuit, const Fault& fault) {
  Gate& gate = circuit.gates[fault.gate - circuit.inputs];
  const Literal stuck(kZero, fault.stuck_at);
  gate = fault.pin && gate.has_two_inputs()
             ? Gate::Of(gate.function, fault.pin == 0 ? stuck : Literal(gate.a),
                        fault.pin == 1 ? stuck : Literal(gate.b))
             : Gate::Of(fault.pin ? gate.function : kBuffer, stuck, stuck);
  return circuit;
}

// A duplicate is self-testing only if no fault of its plain circuit is redundant, so those are
// built in, as many at a time as keep the function.
Netlist TestableDuplicate(const Specification& specification) {
  const auto problem = SetUpProblem(specification, {}).value();
  for (Circuit plain = problem->seed();;) {
    plain = TruePolarity(Tidy(plain));
    Netlist both = DuplicateUnderTree(ToNetlist(plain, specification));
    const Prover own({.function = ToNetlist(plain, specification)}, {});
    const Circuit before = plain;
    std::set<Net> changed;
    const Verdict verdict = own.Prove(both, {.threads = 2}).value();
    for (const Fault& fault : verdict.untested) {
      if (fault.gate >= plain.inputs + plain.gate_count() || changed.contains(fault.gate)) continue;
      const Circuit next = WithFault(plain, fault);
      if (own.ComputesFunction(ToNetlist(TruePolarity(Tidy(next)), specification)) != Truth::kYes)
        continue;
      changed.insert(fault.gate);
      plain = next;
    }
    if (plain == before) return both;
  }
}

}  // namespace
}  // namespace tscgrid

int main(int argc, char** argv) {
  const std::string command = argc == 3 ? argv[1] : "";
  if (command != "shuffle" && command != "duplicate") {
    std::cerr << "usage: tscgrid-transform shuffle NETLIST | duplicate SPEC\n";
    return 2;
  }
  const auto given = tscgrid::ReadSpecification(argv[2]);
  if (!given.ok()) {
    std::cerr << given.status().message() << "\n";
    return 2;
  }
  tscgrid::Random random(1);
  std::cout << tscgrid::WriteBlif(command == "shuffle" ? Shuffled(given->function, random)
                                                       : tscgrid::TestableDuplicate(*given));
  return 0;
}

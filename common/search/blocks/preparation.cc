#include "common/search/blocks/preparation.h"

#include <algorithm>
#include <set>
#include <utility>

#include "common/base/program.h"
#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/cost/gate_count.h"
#include "common/proof/lock.h"
#include "common/proof/sat/words.h"
#include "common/search/blocks/terrain.h"
#include "common/search/checker/rails.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/moves/editor.h"
#include "common/search/seed/abc.h"
#include "common/search/seed/gate_builder.h"
#include "common/search/walk/shrinker.h"

namespace tscgrid {
namespace {

constexpr uint32_t kPreparedMark = 0xffff;  // More gates than a circuit can have.
constexpr int kRandomSample = 4096;
constexpr size_t kMostWitnesses = 8192;

// Each region is shrunk by itself, on all patterns of its inputs, and the pieces are joined again.
Circuit ShrinkRegions(const Circuit& circuit, int64_t moves_per_gate, Random& random) {
  const Fabric fabric(TruePolarity(circuit));
  GateBuilder builder(circuit.inputs, kMaxGates);
  std::vector<Literal> moved;
  for (int s = 0; s < circuit.signal_count(); ++s) moved.emplace_back(s);
  for (const Region& region :
       fabric.Cut(fabric.AllGates(), random.Chance(0.5) ? 8 : Region::kMostInputs, random)) {
    Circuit local = fabric.Extract(region);
    const WordSet patterns = PatternsOf(local);
    Walk walk(patterns, *GateCountModel(), random);
    Shrinker shrinker(walk);
    shrinker.Start(local, local.total_gates() > 2 ? moves_per_gate * local.total_gates() : 0);
    while (shrinker.Step()) {
    }
    if (shrinker.result().total_gates() <= local.total_gates()) local = shrinker.result();
    std::vector<Literal> places = {kFalse};
    for (const Signal input : region.inputs) places.push_back(moved[input]);
    for (const Gate& gate : local.gates)
      places.push_back(builder.Any(gate.function, places[gate.a], places[gate.b]));
    for (size_t j = 0; j < local.outputs.size(); ++j)
      moved[region.outputs[j]] = places[local.outputs[j].signal()] ^ local.outputs[j].inverted();
  }
  std::vector<Literal> outputs;
  for (const Literal output : fabric.plain().outputs)
    outputs.push_back(moved[output.signal()] ^ output.inverted());
  return Tidy(std::move(builder).Finish(std::move(outputs)));
}

Circuit ShrinkByRegions(Circuit circuit) {
  constexpr int64_t kMovesPerGate = 120;
  Random random(0);
  int64_t budget =
      std::min<int64_t>(6'000'000, int64_t{40} * circuit.total_gates() * circuit.total_gates());
  for (; budget > 0; budget -= kMovesPerGate * (circuit.total_gates() + 1)) {
    Circuit next = ShrinkRegions(circuit, kMovesPerGate, random);
    if (next.total_gates() <= circuit.total_gates()) circuit = std::move(next);
  }
  return circuit;
}

Netlist NetlistOf(const Circuit& circuit, const Prover& prover) {
  return ToNetlist(TruePolarity(circuit), prover.specification());
}

// A fault that never changes its gate's output can be built in, which folds the gate away. No
// signal changes, so one fault of every such gate can be built in at once.
Circuit BuildIn(Circuit circuit, const std::vector<Fault>& faults) {
  std::set<Net> done;
  for (const Fault& fault : faults) {
    if (!done.insert(fault.gate).second) continue;
    Gate& gate = circuit.gates[fault.gate - circuit.inputs];
    const Literal stuck = kFalse ^ fault.stuck_at;
    if (!fault.pin || !gate.has_two_inputs()) {
      gate = Gate::Of(fault.pin ? gate.function : kBuffer, stuck, stuck);
    } else {
      gate = Gate::Of(gate.function, fault.pin == 0 ? stuck : Literal(gate.a),
                      fault.pin == 1 ? stuck : Literal(gate.b));
    }
  }
  return Tidy(circuit);
}

// Every step is proved, and one that cannot be is left out.
Circuit Optimise(Circuit circuit, const Prover& prover) {
  const auto adopt = [&](std::optional<Circuit> next) {
    if (next && next->total_gates() <= circuit.total_gates() &&
        prover.ComputesFunction(NetlistOf(*next, prover)) == Truth::kYes)
      circuit = *std::move(next);
  };
  adopt(OptimiseWithAbc(circuit));
  if (circuit.total_gates() <= 2 * kMaxPlainGates) adopt(ShrinkByRegions(circuit));
  return circuit;
}

}  // namespace

absl::StatusOr<PreparedSeed> PrepareSeed(Circuit circuit, const Prover& prover) {
  const Specification& specification = prover.specification();
  const Rules& rules = prover.rules();
  if (!rules.locked) circuit = Optimise(std::move(circuit), prover);
  if (circuit.total_gates() > kMaxPlainGates) {
    return BadInput("the function has ", circuit.total_gates(),
                    " two-input gates, which is over the limit of ", kMaxPlainGates);
  }
  while (true) {
    circuit = TruePolarity(std::move(circuit));
    const Netlist netlist = rules.locked ? specification.function : NetlistOf(circuit, prover);
    const Excitations found = prover.Excite(netlist);
    if (found.impossible.empty() && found.unsettled) {
      return NoCircuit("the solver could not settle whether any word excites " +
                       Describe(*found.unsettled, netlist));
    }
    if (found.impossible.empty()) {
      if (found.witnesses.size() > kMostWitnesses)
        return BadInput("its tests are over the limit of ", kMostWitnesses, " words");
      PreparedSeed prepared{std::move(circuit), {found.witnesses.begin(), found.witnesses.end()}};
      const std::vector<InputWord> drawn = sat::RandomWords(specification, rules, kRandomSample);
      std::erase_if(prepared.witnesses,
                    [known = std::set(drawn.begin(), drawn.end())](const InputWord& word) {
                      return known.contains(word);
                    });
      return prepared;
    }
    if (rules.locked) return CannotLock(netlist, found.impossible[0], LockObstacle::kUntestable);
    const Circuit simpler = BuildIn(circuit, found.impossible);
    const Truth keeps_function =
        specification.occurring ? prover.ComputesFunction(NetlistOf(simpler, prover)) : Truth::kYes;
    if (keeps_function == Truth::kUnknown) {
      return NoCircuit("the solver could not settle whether the function needs " +
                       Describe(found.impossible[0], netlist) + ", which no applied word excites");
    }
    if (simpler == circuit || keeps_function == Truth::kNo) {
      return NoCircuit(
          "the applied words are too few to test the whole function; with --input-words, try "
          "--free-elsewhere");
    }
    circuit = simpler;
  }
}

bool PreparedSeed::IsEncodedIn(const std::string& bytes) {
  return BitReader(bytes).Read(16) == kPreparedMark;
}

std::string PreparedSeed::Encode() const {
  BitWriter writer;
  writer.Write(kPreparedMark, 16);
  WriteCircuit(circuit, writer);
  writer.Write(witnesses.size(), 16);
  for (const InputWord& word : witnesses) {
    for (const char value : word) writer.Write(value == '1' ? 1 : 0, 1);
  }
  return std::move(writer).Finish();
}

absl::StatusOr<PreparedSeed> PreparedSeed::Decode(const Specification& specification, int locked,
                                                  const std::string& bytes) {
  const Netlist& function = specification.function;
  BitReader reader(bytes);
  reader.Read(16);
  PreparedSeed prepared;
  ASSIGN_OR_RETURN(prepared.circuit,
                   ReadCircuit({function.input_count(), function.output_count(), locked}, reader));
  prepared.witnesses.resize(std::min<size_t>(reader.Read(16), kMostWitnesses));
  for (InputWord& word : prepared.witnesses) {
    for (int i = 0; i < function.input_count(); ++i) word += reader.Read(1) != 0 ? '1' : '0';
  }
  const Circuit& circuit = prepared.circuit;
  const bool reads_constant =
      std::any_of(circuit.gates.begin(), circuit.gates.end(),
                  [](const Gate& gate) { return gate.a == kZero || gate.b == kZero; });
  if (!reader.AtEnd() || !circuit.checks.empty() || circuit.parity ||
      circuit.total_gates() > kMaxPlainGates || reads_constant) {
    return BadInput("this is not a prepared seed");
  }
  return prepared;
}

std::vector<InputWord> PreparedSeed::Sample(const Specification& specification,
                                            const Rules& rules) const {
  std::vector<InputWord> words = sat::RandomWords(specification, rules, kRandomSample);
  words.insert(words.end(), witnesses.begin(), witnesses.end());
  // With no gates there are no witnesses, and any word will do.
  if (words.empty()) words.emplace_back(circuit.inputs, '0');
  return words;
}

}  // namespace tscgrid

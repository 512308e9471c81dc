#include "common/search/sampled/prepared_seed.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "common/base/program.h"
#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/proof/lock.h"
#include "common/proof/sat/words.h"
#include "common/search/checker/rails.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/moves/editor.h"
#include "common/search/rewiring/redundancy.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/word_store.h"

namespace tscgrid {
namespace {

constexpr uint32_t kPreparedMark = 0xffff;  // More gates than a circuit can have.
constexpr int kRandomSample = 4096;
constexpr size_t kMostWitnesses = 8192;

}  // namespace

absl::StatusOr<PreparedSeed> PrepareSeed(Circuit circuit, const Prover& prover,
                                         const std::stop_token& stop) {
  const Specification& specification = prover.specification();
  const Rules& rules = prover.rules();
  PreparedSeed prepared{std::move(circuit)};
  const std::vector<InputWord> drawn = prepared.Sample(specification, rules);
  std::set<InputWord> witnesses;
  if (!rules.locked) {
    ASSIGN_OR_RETURN(const Circuit conditions, ConditionsOf(specification, rules));
    WordStore words(conditions, drawn);
    Random random(0);
    const Irredundant found =
        RemoveRedundancies(words.WholeWindow({prepared.circuit}, random), random, stop);
    prepared.circuit = TruePolarity(Tidy(found.circuit));
    if (conditions.gates.empty()) witnesses.insert(found.tests.begin(), found.tests.end());
  }
  const Netlist netlist =
      rules.locked ? specification.function : ToNetlist(prepared.circuit, specification);
  Excitations found = prover.Excite(netlist, stop);
  if (stop.stop_requested()) return absl::CancelledError("the preparation was called off");
  if (rules.locked && !found.impossible.empty())
    return CannotLock(netlist, found.impossible[0], LockObstacle::kUntestable);
  if (rules.locked && found.unsettled)
    return NoCircuit("the solver could not settle whether any word excites " +
                     Describe(*found.unsettled, netlist));
  for (const InputWord& word : drawn) found.witnesses.erase(word);
  prepared.witnesses.assign(found.witnesses.begin(), found.witnesses.end());
  std::ranges::set_difference(witnesses, found.witnesses, std::back_inserter(prepared.witnesses));
  prepared.witnesses.resize(std::min(prepared.witnesses.size(), kMostWitnesses));
  return prepared;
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
  ASSIGN_OR_RETURN(prepared.circuit, ReadCircuit({function.input_count(), function.output_count(),
                                                  locked, specification.library != nullptr},
                                                 reader));
  prepared.witnesses.resize(std::min<size_t>(reader.Read(16), kMostWitnesses));
  for (InputWord& word : prepared.witnesses) {
    for (int i = 0; i < function.input_count(); ++i) word += reader.Read(1) != 0 ? '1' : '0';
  }
  const Circuit& circuit = prepared.circuit;
  if (!reader.AtEnd() || !circuit.checks.empty() || circuit.parity ||
      circuit.total_gates() > kMaxPlainGates) {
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

#include "common/proof/prover.h"

#include <algorithm>
#include <utility>

#include "common/base/random.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/proof/faulty_netlist.h"
#include "common/proof/lock.h"

namespace tscgrid {
namespace {

// Ports are matched by position. A name that both sides use in different places means that the
// result would be wired up differently from how it was proved.
absl::Status CheckOrder(const std::string& kind, const std::vector<std::string>& wanted, bool named,
                        const std::vector<std::string>& found) {
  // Made-up names can turn up by chance, as x1 to x3 for x0 to x2, but not all of them.
  const auto is_found = [&](const std::string& name) {
    return std::count(found.begin(), found.end(), name) > 0;
  };
  if (!named && !std::all_of(wanted.begin(), wanted.end(), is_found)) return absl::OkStatus();
  for (size_t i = 0; i < wanted.size(); ++i) {
    const size_t place = std::find(found.begin(), found.end(), wanted[i]) - found.begin();
    if (place != i && place != found.size()) {
      return BadInput("'", wanted[i], "' is ", kind, " ", place + 1, " here but ", kind, " ", i + 1,
                      " of the specification; the ports must be in the same order");
    }
  }
  return absl::OkStatus();
}

}  // namespace

Prover::Prover(Specification specification, Rules rules)
    : specification_(std::move(specification)),
      rules_(rules),
      behaviour_(Tabulate(specification_, rules)),
      applied_(AppliedWords(specification_, behaviour_, rules)) {}

absl::Status Prover::CheckSomeWordIsApplied() const {
  if (applied_.Any()) return absl::OkStatus();
  return BadInput(
      "--care-words leaves no input word, because no output is specified on any that occurs");
}

std::vector<InputWord> Prover::SampleWords(int most) const {
  std::vector<Word> all;
  for (Word word = 0; word < applied_.words(); ++word) {
    if (applied_.Get(word)) all.push_back(word);
  }
  Random(0).Shuffle(all);
  all.resize(std::min<size_t>(all.size(), most));
  std::vector<InputWord> words;
  for (const Word word : all) words.push_back(FormatWord(word, behaviour_.inputs));
  return words;
}

std::vector<std::string> Prover::Caveats() const {
  std::vector<std::string> caveats;
  if (specification_.registers > 0) {
    caveats.push_back(absl::StrCat("only the logic between registers is checked: the ",
                                   Counted(specification_.registers, "register"),
                                   " cut out, and any clock, are NOT covered; self-testing assumes "
                                   "that every state can occur"));
  }
  if (specification_.occurring) {
    caveats.push_back(absl::StrCat(
        "self-checking is proved on the listed input words alone; on others the outputs are ",
        rules_.free_elsewhere ? "FREE, and may differ from the specification"
                              : "still as specified"));
  }
  return caveats;
}

absl::Status Prover::CheckPorts(const Netlist& result) const {
  const Netlist& given = specification_.function;
  if (result.input_count() != given.input_count() ||
      result.output_count() != given.output_count() + 2) {
    return BadInput("expected ", Counted(given.input_count(), "input"), " and ",
                    Counted(given.output_count(), "output"), " followed by two rails, but found ",
                    Counted(result.input_count(), "input"), " and ",
                    Counted(result.output_count(), "output"), " in all");
  }
  RETURN_IF_ERROR(CheckOrder("input", given.inputs, specification_.names_inputs, result.inputs));
  RETURN_IF_ERROR(CheckOrder("output", given.OutputNames(), specification_.names_outputs,
                             result.OutputNames()));
  return absl::OkStatus();
}

std::vector<WrongOutput> Prover::FindWrongOutputs(const Netlist& netlist,
                                                  const std::vector<TruthTable>& values) const {
  std::vector<WrongOutput> wrong;
  for (int j = 0; j < specification_.function.output_count(); ++j) {
    const Behaviour::Output& wanted = behaviour_.outputs[j];
    if (const auto word = ((values[netlist.outputs[j]] ^ wanted.ones) & wanted.care).First()) {
      wrong.push_back({j, FormatWord(*word, behaviour_.inputs)});
    }
  }
  return wrong;
}

bool Prover::ComputesFunction(const Netlist& plain) const {
  return plain.input_count() == specification_.function.input_count() &&
         plain.output_count() == specification_.function.output_count() &&
         FindWrongOutputs(plain, EvaluateNets(plain)).empty();
}

absl::StatusOr<Verdict> Prover::Prove(const Netlist& result, const std::stop_token& stop) const {
  RETURN_IF_ERROR(CheckSomeWordIsApplied());
  RETURN_IF_ERROR(CheckPorts(result));
  const int outputs = specification_.function.output_count();
  const Net rail0 = result.outputs[outputs];
  const Net rail1 = result.outputs[outputs + 1];
  const std::vector<TruthTable> good = EvaluateNets(result);

  Verdict verdict{.depth = Depth(result), .wrong_outputs = FindWrongOutputs(result, good)};
  const TruthTable false_alarms = ~(good[rail0] ^ good[rail1]) & applied_;
  verdict.false_alarms = false_alarms.Count();
  if (const auto word = false_alarms.First())
    verdict.false_alarm = FormatWord(*word, behaviour_.inputs);
  verdict.too_deep = rules_.max_depth && verdict.depth > *rules_.max_depth;
  if (rules_.locked) verdict.lock_breaches = FindLockBreaches(specification_.function, result);

  const std::vector<bool> is_gate = GateNets(result);
  FaultyNetlist faulty(result, good);
  const auto corrupted = [&](int output) {
    const Net net = result.outputs[output];
    return (faulty.Value(net) ^ good[net]) & behaviour_.outputs[output].care;
  };
  for (Net gate = 0; gate < result.net_count(); ++gate) {
    if (!is_gate[gate]) continue;
    if (stop.stop_requested()) return absl::CancelledError("the proof was called off");
    ++verdict.gates;
    if (result.NodeOf(gate).fanins.size() > 2) ++verdict.wide_gates;
    faulty.ChooseGate(gate);
    for (const Fault& fault : FaultsOf(result, gate)) {
      ++verdict.faults;
      faulty.Inject(fault);
      const TruthTable alarm = faulty.Alarm() & applied_;
      if (const auto word = alarm.First()) {
        verdict.witnesses.insert(FormatWord(*word, behaviour_.inputs));
      } else {
        verdict.untested.push_back(fault);
      }
      TruthTable silent(behaviour_.inputs);
      for (int j = 0; j < outputs; ++j) {
        if (faulty.MayDiffer(result.outputs[j])) silent |= corrupted(j);
      }
      silent &= applied_ & ~alarm;
      verdict.silent_errors += silent.Count();
      if (const auto word = silent.First(); word && !verdict.silent_error) {
        int output = 0;
        while (!corrupted(output).Get(*word)) ++output;
        verdict.silent_error = {fault, FormatWord(*word, behaviour_.inputs), output};
      }
    }
  }
  return verdict;
}

}  // namespace tscgrid

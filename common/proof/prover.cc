#include "common/proof/prover.h"

#include <algorithm>
#include <utility>

#include "common/base/random.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/circuit/limits.h"
#include "common/proof/enumeration.h"
#include "common/proof/lock.h"
#include "common/proof/sat/proof.h"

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

Prover::Prover(Specification specification, Rules rules, ProofOptions options)
    : specification_(std::move(specification)),
      rules_(rules),
      options_(options),
      enumerates_(!options.always_solve &&
                  specification_.function.input_count() <= kMaxEnumeratedInputs) {
  if (enumerates_) {
    behaviour_ = Tabulate(specification_, rules);
    applied_ = AppliedWords(specification_, behaviour_, rules);
    applies_some_word_ = applied_.Any();
  } else if (specification_.dont_care || specification_.occurring) {
    sat::World world(specification_, rules_, options_.conflicts, {});
    std::vector<sat::Edge> wholly_free = {world.applied()};
    applies_some_word_ = world.Ask(wholly_free).answer != sat::Answer::kImpossible;
    for (int j = 0; j < specification_.function.output_count(); ++j)
      wholly_free.push_back(sat::Not(world.Care(j)));
    may_apply_free_words_ = world.Ask(wholly_free).answer != sat::Answer::kImpossible;
  }
}

int64_t Prover::AppliedFreeWords() const {
  return enumerates_ ? (applied_ & ~behaviour_.CareWords()).Count() : 0;
}

absl::Status Prover::CheckSomeWordIsApplied() const {
  if (applies_some_word_) return absl::OkStatus();
  return BadInput(
      "--care-words leaves no input word, because no output is specified on any that occurs");
}

std::vector<InputWord> Prover::SampleWords(int most) const {
  if (!enumerates_) return sat::RandomWords(specification_, rules_, most);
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
  if (!specification_.registers.empty()) {
    caveats.push_back(absl::StrCat("only the logic between registers is checked: the ",
                                   Counted(std::ssize(specification_.registers), "register"),
                                   " cut out, and any clock, are NOT covered; self-testing assumes "
                                   "that every state can occur"));
  }
  if (specification_.occurring) {
    caveats.push_back(absl::StrCat(
        "self-checking is proved on the listed input words alone; on others the outputs are ",
        rules_.free_elsewhere ? "FREE, and may differ from the specification"
                              : "still as specified"));
  }
  if (may_apply_free_words_) {
    caveats.emplace_back(
        "self-testing may rely on input words on which no output is specified; --care-words leaves "
        "those out");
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

bool Prover::ComputesFunction(const Netlist& plain) const {
  const Netlist& given = specification_.function;
  if (plain.input_count() != given.input_count() || plain.output_count() != given.output_count())
    return false;
  Verdict verdict;
  enumerates_ ? EnumerateFunction(behaviour_, plain, verdict)
              : sat::CheckFunction(specification_, rules_, plain, options_.conflicts, {}, verdict);
  return verdict.tsc();
}

Prover::Excitations Prover::Excite(const Netlist& plain) const {
  sat::World world(specification_, rules_, options_.conflicts, {});
  const std::vector<sat::Edge> nets = world.Add(plain, {});
  const std::vector<bool> is_gate = GateNets(plain);
  std::vector<Fault> faults;
  std::vector<sat::Edge> targets;
  for (Net gate = 0; gate < plain.net_count(); ++gate) {
    if (!is_gate[gate]) continue;
    for (const Fault& fault : FaultsOf(plain, gate)) {
      targets.push_back(sat::Excitation(plain, faults.emplace_back(fault), nets, world.graph()));
    }
  }
  Excitations found;
  const std::vector<sat::Answer> answers = world.Reach(targets, found.witnesses);
  for (size_t i = 0; i < faults.size(); ++i) {
    if (answers[i] == sat::Answer::kImpossible) found.impossible.push_back(faults[i]);
    if (answers[i] == sat::Answer::kUnknown) found.unsettled = faults[i];
  }
  return found;
}

Verdict Prover::Judge(const Netlist& result, bool by_solver, const std::stop_token& stop) const {
  Verdict verdict{.depth = Depth(result), .by_solver = by_solver};
  const std::vector<bool> is_gate = GateNets(result);
  for (Net gate = 0; gate < result.net_count(); ++gate) {
    if (!is_gate[gate]) continue;
    ++verdict.gates;
    verdict.wide_gates += result.NodeOf(gate).fanins.size() > 2 ? 1 : 0;
    verdict.faults += static_cast<int>(FaultsOf(result, gate).size());
  }
  verdict.too_deep = rules_.max_depth && verdict.depth > *rules_.max_depth;
  if (rules_.locked) verdict.lock_breaches = FindLockBreaches(specification_.function, result);
  enumerates_
      ? EnumerateFunction(behaviour_, result, verdict)
      : sat::CheckFunction(specification_, rules_, result, options_.conflicts, stop, verdict);
  by_solver ? sat::CheckRails(specification_, rules_, result,
                              options_.conflicts / (enumerates_ ? 100 : 1), stop, verdict)
            : EnumerateRails(behaviour_, applied_, result, stop, verdict);
  return verdict;
}

absl::StatusOr<Verdict> Prover::Prove(const Netlist& result, const std::stop_token& stop) const {
  RETURN_IF_ERROR(CheckSomeWordIsApplied());
  RETURN_IF_ERROR(CheckPorts(result));
  // Past a few seconds of enumeration, the solver gets a short try first.
  const auto nodes = static_cast<double>(result.nodes.size());
  const bool by_solver =
      !enumerates_ || nodes * nodes * static_cast<double>(applied_.chunks().size() + 16) > 2e9;
  Verdict verdict = Judge(result, by_solver, stop);
  if (by_solver && enumerates_ && !verdict.tsc()) verdict = Judge(result, false, stop);
  if (stop.stop_requested()) return absl::CancelledError("the proof was called off");
  return verdict;
}

}  // namespace tscgrid

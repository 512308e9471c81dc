#include "common/proof/prover.h"

#include <algorithm>
#include <utility>

#include "common/base/random.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/circuit/limits.h"
#include "common/proof/clocked/clocked_prover.h"
#include "common/proof/enumeration.h"
#include "common/proof/lock.h"
#include "common/proof/sat/proof.h"
#include "common/proof/sat/sweep.h"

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

sat::Effort EffortOf(const ProofOptions& options, const std::stop_token& stop = {},
                     bool certify = false) {
  return {options.conflicts, static_cast<size_t>(options.most_enumerated), certify, stop};
}

// Injecting every fault on every word takes about this many steps.
double EnumerationWork(const Netlist& netlist, const TruthTable& words) {
  const auto nodes = static_cast<double>(netlist.nodes.size());
  return nodes * nodes * static_cast<double>(words.chunks().size() + 16);
}

}  // namespace

Prover::Prover(Specification specification, Rules rules, ProofOptions options)
    : specification_(std::move(specification)),
      rules_(rules),
      options_(options),
      clocked_(specification_.function.is_clocked()
                   ? std::make_shared<clocked::ClockedProver>(specification_)
                   : nullptr),
      enumerates_(!options.always_solve && clocked_ == nullptr &&
                  specification_.function.input_count() <= kMaxEnumeratedInputs) {
  if (enumerates_) {
    behaviour_ = Tabulate(specification_, rules);
    applied_ = AppliedWords(specification_, behaviour_, rules);
    applies_some_word_ = applied_.Any() ? Truth::kYes : Truth::kNo;
  } else if (specification_.dont_care || specification_.occurring) {
    const sat::Encoding encoding = sat::EncodeRules(specification_, rules_);
    // Nothing can stop a constructor, so its budget is never more than the usual one.
    const auto ask = [&](const sat::Question& question) {
      return sat::Settle(encoding.graph, {question},
                         EffortOf(options_).AtMost(ProofOptions().conflicts))
          .outcomes[0]
          .answer;
    };
    sat::Question wholly_free = {encoding.applied};
    const sat::Answer applies = ask(wholly_free);
    if (applies != sat::Answer::kSatisfiable)
      applies_some_word_ = applies == sat::Answer::kUnknown ? Truth::kUnknown : Truth::kNo;
    for (const sat::Edge care : encoding.care) wholly_free.push_back(sat::Not(care));
    may_apply_free_words_ = ask(wholly_free) != sat::Answer::kUnsatisfiable;
  }
}

int64_t Prover::AppliedFreeWords() const {
  return enumerates_ ? (applied_ & ~behaviour_.CareWords()).Count() : 0;
}

absl::Status Prover::CheckSomeWordIsApplied() const {
  if (applies_some_word_ != Truth::kNo) return absl::OkStatus();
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
  if (clocked_ != nullptr) caveats = clocked_->Caveats();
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
  if (result.is_clocked() && clocked_ == nullptr)
    return BadInput("it has flip-flops, and the specification has none");
  if (result.port_count() != given.port_count() ||
      result.output_count() != given.output_count() + 2) {
    return BadInput("expected ", Counted(given.port_count(), "input"), " and ",
                    Counted(given.output_count(), "output"), " followed by two rails, but found ",
                    Counted(result.port_count(), "input"), " and ",
                    Counted(result.output_count(), "output"), " in all");
  }
  RETURN_IF_ERROR(
      CheckOrder("input", given.PortNames(), specification_.names_inputs, result.PortNames()));
  RETURN_IF_ERROR(CheckOrder("output", given.OutputNames(), specification_.names_outputs,
                             result.OutputNames()));
  return clocked_ != nullptr ? clocked_->CheckClock(result) : absl::OkStatus();
}

Truth Prover::ComputesFunction(const Netlist& plain, const std::stop_token& stop) const {
  const Netlist& given = specification_.function;
  if (plain.input_count() != given.input_count() || plain.output_count() != given.output_count())
    return Truth::kNo;
  Verdict verdict;
  enumerates_
      ? EnumerateFunction(behaviour_, plain, verdict)
      : sat::CheckFunction(specification_, rules_, plain, EffortOf(options_, stop), verdict);
  return verdict.refuted() ? Truth::kNo : verdict.tsc() ? Truth::kYes : Truth::kUnknown;
}

Excitations Prover::Excite(const Netlist& plain, const std::stop_token& stop) const {
  return sat::Excite(specification_, rules_, plain, EffortOf(options_, stop));
}

Verdict Prover::Judge(const Netlist& result, bool by_solver, const ProofControl& control) const {
  Verdict verdict{.depth = Depth(result),
                  .is_clocked = clocked_ != nullptr,
                  .flip_flops = result.flip_flop_count(),
                  .by_solver = by_solver};
  for (int k = 0; k < result.flip_flop_count(); ++k) {
    if (specification_.library != nullptr && result.flip_flops[k].cell == nullptr)
      verdict.unmapped.push_back(result.StateOf(k));
    verdict.faults += static_cast<int>(FaultsOf(result, result.StateOf(k)).size());
  }
  const std::vector<bool> is_gate = GateNets(result);
  for (Net gate = 0; gate < result.net_count(); ++gate) {
    if (!is_gate[gate]) continue;
    ++verdict.gates;
    if (specification_.library != nullptr && result.NodeOf(gate).cell == nullptr)
      verdict.unmapped.push_back(gate);
    verdict.wide_gates += result.NodeOf(gate).fanins.size() > 2 ? 1 : 0;
    verdict.faults += static_cast<int>(FaultsOf(result, gate).size());
  }
  verdict.too_deep = rules_.max_depth && verdict.depth > *rules_.max_depth;
  if (specification_.library != nullptr) {
    verdict.cells = MeasureCells(result, result.output_count() - 2, *specification_.library);
    verdict.broken_limits = BrokenLimits(*verdict.cells, rules_);
  }
  if (rules_.locked)
    verdict.lock_breaches =
        (clocked_ != nullptr ? clocked::FindClockedLockBreaches : FindLockBreaches)(
            specification_.function, result);
  ProofProgress unwatched;
  ProofProgress& progress = control.progress != nullptr ? *control.progress : unwatched;
  progress.outputs = 0;
  progress.gates = verdict.gates;
  progress.faults = verdict.faults;
  const sat::Effort effort =
      EffortOf(options_, control.stop, control.certify).AtMost(control.most_conflicts);
  if (clocked_ != nullptr) {
    clocked_->Judge(result, rules_, effort, !options_.always_solve, control, verdict);
  } else if (by_solver) {
    sat::CheckSelfChecking(specification_, rules_, result, effort, control.threads, progress,
                           verdict);
  } else {
    EnumerateFunction(behaviour_, result, verdict);
    EnumerateRails(behaviour_, applied_, result, control.stop, control.threads, progress, verdict);
  }
  if (applies_some_word_ == Truth::kUnknown && verdict.witnesses.empty())
    verdict.unknown.applied = true;
  return verdict;
}

absl::StatusOr<Verdict> Prover::Prove(const Netlist& result, const ProofControl& control) const {
  constexpr double kMostEnumerationWork = 3e7;  // Past this, taking the circuit apart is quicker.
  // Usually, that is. A solver can take minutes where enumeration takes a second, so with that to
  // fall back on, each question gets a conflict for this much of it.
  constexpr double kWorkPerConflict = 1e6;
  RETURN_IF_ERROR(CheckSomeWordIsApplied());
  RETURN_IF_ERROR(CheckPorts(result));
  if (clocked_ != nullptr) return Judge(result, false, control);
  const double work = EnumerationWork(result, applied_);
  const bool by_solver = !enumerates_ || work > kMostEnumerationWork;
  ProofControl first = control;
  if (enumerates_)
    first.most_conflicts =
        static_cast<int>(std::min<double>(work / kWorkPerConflict, first.most_conflicts));
  Verdict verdict = Judge(result, by_solver, first);
  if (by_solver && enumerates_ && !verdict.tsc() && !control.stop.stop_requested()) {
    // Enumeration settles everything, and counts what is wrong.
    Verdict counted = Judge(result, false, control);
    if (counted.unknown.empty()) verdict = std::move(counted);
  }
  if (!control.certify || !verdict.tsc() || verdict.by_solver) return verdict;
  Verdict certified = Judge(result, true, control);
  if (certified.refuted())
    return absl::InternalError("the two provers disagree, which is a bug in tscgrid");
  verdict.unknown = std::move(certified.unknown);
  verdict.certificate = std::move(certified.certificate);
  return verdict;
}

}  // namespace tscgrid

#include "common/proof/prover.h"

#include <algorithm>
#include <utility>

#include "common/base/status.h"
#include "common/base/text.h"
#include "common/proof/lock.h"

namespace tscgrid {
namespace {

// A netlist with one fault at a time in it. Only nets downstream of the faulty gate are evaluated
// again.
class FaultyNetlist {
 public:
  FaultyNetlist(const Netlist& netlist, const std::vector<TruthTable>& good)
      : netlist_(netlist), good_(good), slots_(good.size(), kGood) {}

  void ChooseGate(Net gate) {
    for (const Net net : cone_) slots_[net] = kGood;
    cone_.clear();
    for (Net net = gate; net < netlist_.net_count(); ++net) {
      const std::vector<Net>& fanins = netlist_.NodeOf(net).fanins;
      if (net == gate || std::any_of(fanins.begin(), fanins.end(),
                                     [this](Net fanin) { return MayDiffer(fanin); })) {
        slots_[net] = static_cast<int>(cone_.size());
        cone_.push_back(net);
      }
    }
    if (bad_.size() < cone_.size()) bad_.resize(cone_.size(), good_[gate]);
  }

  // The fault is on the chosen gate.
  void Inject(const Fault& fault) {
    EvaluateFaultyGate(netlist_, fault, good_, bad_[0]);
    for (size_t i = 1; i < cone_.size(); ++i) {
      const Node& node = netlist_.NodeOf(cone_[i]);
      operands_.clear();
      for (const Net fanin : node.fanins) operands_.push_back(&Value(fanin));
      EvaluateCover(node.cover, operands_, bad_[i]);
    }
  }

  bool MayDiffer(Net net) const { return slots_[net] != kGood; }
  const TruthTable& Value(Net net) const { return MayDiffer(net) ? bad_[slots_[net]] : good_[net]; }

 private:
  static constexpr int kGood = -1;

  const Netlist& netlist_;
  const std::vector<TruthTable>& good_;
  std::vector<Net> cone_;
  std::vector<int> slots_;  // By net, its place in `cone_` and `bad_`.
  std::vector<TruthTable> bad_;
  std::vector<const TruthTable*> operands_;
};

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
      behaviour_(Tabulate(specification_)),
      applied_(AppliedWords(behaviour_, rules)) {}

absl::Status Prover::CheckSomeWordIsApplied() const {
  if (applied_.Any()) return absl::OkStatus();
  return BadInput("--care-words leaves no input word, because no output is ever specified");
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
      wrong.push_back({j, *word});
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
  verdict.false_alarm = false_alarms.First();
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
      const TruthTable alarm = ~(faulty.Value(rail0) ^ faulty.Value(rail1)) & applied_;
      if (!alarm.Any()) verdict.untested.push_back(fault);
      TruthTable silent(behaviour_.inputs);
      for (int j = 0; j < outputs; ++j) {
        if (faulty.MayDiffer(result.outputs[j])) silent |= corrupted(j);
      }
      silent &= ~alarm;
      verdict.silent_errors += silent.Count();
      if (const auto word = silent.First(); word && !verdict.silent_error) {
        int output = 0;
        while (!corrupted(output).Get(*word)) ++output;
        verdict.silent_error = {fault, *word, output};
      }
    }
  }
  return verdict;
}

}  // namespace tscgrid

#include "common/proof/enumeration.h"

#include <algorithm>

#include "common/base/parallel.h"
#include "common/proof/faulty_netlist.h"

namespace tscgrid {
namespace {

template <class T>
void Append(const std::vector<T>& more, std::vector<T>& list) {
  list.insert(list.end(), more.begin(), more.end());
}

// `faulty` has the fault's gate chosen.
void JudgeFault(const Behaviour& behaviour, const TruthTable& applied, const Netlist& netlist,
                const std::vector<TruthTable>& good, const Fault& fault, FaultyNetlist& faulty,
                Verdict& verdict) {
  const int outputs = netlist.output_count() - 2;
  const auto corrupted = [&](int output) {
    const Net net = netlist.outputs[output];
    return (faulty.Value(net) ^ good[net]) & behaviour.outputs[output].care;
  };
  faulty.Inject(fault);
  const TruthTable alarm = faulty.Alarm() & applied;
  if (const auto word = alarm.First()) {
    verdict.witnesses.insert(FormatWord(*word, behaviour.inputs));
  } else {
    verdict.untested.push_back(fault);
  }
  TruthTable silent(behaviour.inputs);
  for (int j = 0; j < outputs; ++j) {
    if (faulty.MayDiffer(netlist.outputs[j])) silent |= corrupted(j);
  }
  silent &= applied & ~alarm;
  verdict.silent_errors += silent.Count();
  if (const auto word = silent.First(); word && !verdict.silent_error) {
    int output = 0;
    while (!corrupted(output).Get(*word)) ++output;
    verdict.silent_error = {fault, FormatWord(*word, behaviour.inputs), output};
  }
}

}  // namespace

void EnumerateFunction(const Behaviour& behaviour, const Netlist& netlist, Verdict& verdict) {
  const std::vector<TruthTable> values = EvaluateNets(netlist);
  for (int j = 0; j < static_cast<int>(behaviour.outputs.size()); ++j) {
    const Behaviour::Output& wanted = behaviour.outputs[j];
    if (const auto word = ((values[netlist.outputs[j]] ^ wanted.ones) & wanted.care).First()) {
      verdict.wrong_outputs.push_back({j, FormatWord(*word, behaviour.inputs)});
    }
  }
}

void EnumerateRails(const Behaviour& behaviour, const TruthTable& applied, const Netlist& netlist,
                    const std::stop_token& stop, int threads, ProofProgress& progress,
                    Verdict& verdict) {
  constexpr int kNetsPerTask = 32;
  const std::vector<TruthTable> good = EvaluateNets(netlist);
  const TruthTable false_alarms = FaultyNetlist(netlist, good).Alarm() & applied;
  verdict.false_alarms = false_alarms.Count();
  if (const auto word = false_alarms.First())
    verdict.false_alarm = FormatWord(*word, behaviour.inputs);

  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<Verdict> parts(netlist.net_count() / kNetsPerTask + 1);
  ParallelFor(threads, parts.size(), [&](size_t task) {
    FaultyNetlist faulty(netlist, good);
    const Net first = static_cast<Net>(task) * kNetsPerTask;
    for (Net gate = first; gate < std::min(first + kNetsPerTask, netlist.net_count()); ++gate) {
      if (!is_gate[gate]) continue;
      const std::vector<Fault> faults = FaultsOf(netlist, gate);
      if (stop.stop_requested()) {
        parts[task].unknown.gates.push_back(gate);
        Append(faults, parts[task].unknown.faults);
        continue;
      }
      faulty.ChooseGate(gate);
      for (const Fault& fault : faults)
        JudgeFault(behaviour, applied, netlist, good, fault, faulty, parts[task]);
      --progress.gates;
      progress.faults -= static_cast<int>(faults.size());
    }
  });
  for (Verdict& part : parts) {
    verdict.witnesses.merge(part.witnesses);
    Append(part.untested, verdict.untested);
    verdict.silent_errors += part.silent_errors;
    if (!verdict.silent_error) verdict.silent_error = part.silent_error;
    Append(part.unknown.gates, verdict.unknown.gates);
    Append(part.unknown.faults, verdict.unknown.faults);
  }
}

}  // namespace tscgrid

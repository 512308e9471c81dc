#include "common/proof/enumeration.h"

#include "common/proof/faulty_netlist.h"

namespace tscgrid {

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
                    const std::stop_token& stop, Verdict& verdict) {
  const int outputs = netlist.output_count() - 2;
  const std::vector<TruthTable> good = EvaluateNets(netlist);
  FaultyNetlist faulty(netlist, good);
  const TruthTable false_alarms = faulty.Alarm() & applied;
  verdict.false_alarms = false_alarms.Count();
  if (const auto word = false_alarms.First())
    verdict.false_alarm = FormatWord(*word, behaviour.inputs);

  const std::vector<bool> is_gate = GateNets(netlist);
  const auto corrupted = [&](int output) {
    const Net net = netlist.outputs[output];
    return (faulty.Value(net) ^ good[net]) & behaviour.outputs[output].care;
  };
  for (Net gate = 0; gate < netlist.net_count() && !stop.stop_requested(); ++gate) {
    if (!is_gate[gate]) continue;
    faulty.ChooseGate(gate);
    for (const Fault& fault : FaultsOf(netlist, gate)) {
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
  }
}

}  // namespace tscgrid

#include "common/search/mapping/timed_cover.h"

namespace tscgrid {

TimedCover::TimedCover(const GroupedCircuit& circuit, const CellMapper& mapper)
    : cover_(mapper.patterns(), circuit), instances_(cover_, circuit.logic), timer_(mapper, false) {
  instances_.Run(circuit.logic.outputs);
  for (const ParityGroup& group : circuit.groups) {
    CheckedNets& own = groups_.emplace_back(CheckedNets{.equal = !group.parity});
    for (const Signal check : group.checks) own.nets.push_back(NetOf(check));
  }
  timer_.Load(instances_.circuit(), groups_, {});
  for (const Clock clock : kClocks) timer_.Run(clock);
}

}  // namespace tscgrid

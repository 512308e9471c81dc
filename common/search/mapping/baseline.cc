#include "common/search/mapping/baseline.h"

#include <deque>
#include <numeric>
#include <set>

#include "common/cost/area.h"
#include "common/cost/gate_count.h"

namespace tscgrid {
namespace {

// Adds the marked instances of `part`, or all if there are no marks, and returns its outputs.
// `nets` stand for its constants and inputs.
std::vector<int> AddInstances(const MappedCircuit& part, std::vector<int> nets,
                              MappedCircuit& whole, const std::vector<bool>& marks = {}) {
  for (int i = 0; i < part.instance_count(); ++i) {
    std::vector<int> pins;
    for (const int pin : part.PinsOf(i)) pins.push_back(nets[pin]);
    nets.push_back(marks.empty() || marks[nets.size()] ? whole.Add(part.cells[i], pins) : 0);
  }
  std::vector<int> outputs = part.outputs;
  for (int& output : outputs) output = nets[output];
  return outputs;
}

std::vector<int> SourcesOf(const MappedCircuit& circuit) {
  std::vector<int> nets(circuit.first_instance());
  std::iota(nets.begin(), nets.end(), 0);
  return nets;
}

// Says whether the inputs of any pair differ.
Circuit ComparatorOf(int pairs) {
  Circuit circuit{.inputs = 2 * pairs};
  std::deque<Literal> equal;
  for (int i = 0; i < pairs; ++i)
    equal.push_back(~circuit.Add(
        Gate::Of(kXor, Literal(kFirstInput + 2 * i), Literal(kFirstInput + 2 * i + 1))));
  for (; equal.size() > 1; equal.erase(equal.begin(), equal.begin() + 2))
    equal.push_back(circuit.Add(Gate::Of(kAnd, equal[0], equal[1])));
  circuit.outputs = {~equal[0]};
  return circuit;
}

// Wires, constants and repeated outputs need no comparing.
MappedCircuit LockstepOf(const MappedCircuit& plain, const CellMapper& mapper) {
  MappedCircuit both = plain;
  const std::vector<int> copies = AddInstances(plain, SourcesOf(plain), both);
  std::vector<int> nets = {0, 1};
  std::set<int> compared;
  for (size_t j = 0; j < copies.size(); ++j) {
    if (copies[j] >= plain.first_instance() && compared.insert(copies[j]).second)
      nets.insert(nets.end(), {plain.outputs[j], copies[j]});
  }
  if (compared.empty()) return both;
  const Circuit comparator =
      mapper.ChoosePolarities(ComparatorOf(static_cast<int>(compared.size())));
  const int alarm = AddInstances(mapper.Map(comparator), nets, both)[0];
  both.outputs.push_back(alarm);
  return both;
}

}  // namespace

MappedCircuit FunctionOf(const MappedCircuit& circuit, int outputs) {
  std::vector<bool> is_needed(circuit.net_count());
  for (int j = 0; j < outputs; ++j) is_needed[circuit.outputs[j]] = true;
  for (int i = circuit.instance_count() - 1; i >= 0; --i) {
    for (const int pin : circuit.PinsOf(i))
      is_needed[pin] = is_needed[pin] || is_needed[circuit.first_instance() + i];
  }
  MappedCircuit function{.inputs = circuit.inputs};
  function.outputs = AddInstances(circuit, SourcesOf(circuit), function, is_needed);
  function.outputs.resize(outputs);
  return function;
}

Baseline MeasureBaseline(const MappedCircuit& plain, const Specification& specification,
                         const CellMapper& mapper) {
  const auto measure = [&](const MappedCircuit& circuit) {
    return MeasureCells(ToNetlist(circuit, specification, false),
                        specification.function.output_count(), mapper.library());
  };
  const CellFigures alone = measure(plain);
  const CellFigures lockstep = measure(LockstepOf(plain, mapper));
  return {alone.area, lockstep.area, alone.delay, lockstep.delay};
}

Baseline MeasureClockedBaseline(const Netlist& plain, const CellMapper& mapper) {
  const CellFigures alone = MeasureCells(plain, plain.output_count(), mapper.library());
  const int compared = ComparedOutputs(plain);
  const Cost comparator =
      compared > 0 ? mapper.Of(mapper.ChoosePolarities(ComparatorOf(compared))) : Cost();
  return {alone.area, ToArea(2 * FromArea(alone.area) + comparator), alone.delay};
}

}  // namespace tscgrid

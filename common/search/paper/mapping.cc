#include "common/search/paper/mapping.h"

namespace tscgrid {

void Mapper::Map(Genes& genes, Random& random, Circuit& circuit) {
  const Circuit& seed = layout_.seed();
  circuit.inputs = seed.inputs;
  circuit.locked = seed.locked;
  circuit.gates.assign(seed.gates.begin(), seed.gates.begin() + seed.locked);
  marks_.assign(layout_.addresses(), Mark::kUnseen);
  literals_.resize(layout_.addresses());
  const auto known = [&](int address, int signal) {
    marks_[address] = Mark::kDone;
    literals_[address] = Literal(signal);
  };
  for (int i = 0; i < seed.inputs; ++i) known(layout_.genes() + i, kFirstInput + i);
  for (int i = 0; i < seed.locked; ++i) known(i, seed.first_gate() + i);

  circuit.outputs.resize(layout_.outputs());
  for (int j = 0; j < layout_.outputs(); ++j) {
    circuit.outputs[j] = Resolve(genes[j], genes, random, circuit);
  }
  circuit.checks.clear();
  circuit.parity = true;
  for (const int field : {layout_.outputs(), layout_.outputs() + 1}) {
    const Literal rail = Resolve(genes[field], genes, random, circuit);
    circuit.checks.push_back(rail.signal());
    circuit.parity ^= rail.inverted();
  }
}

Literal Mapper::Resolve(int address, Genes& genes, Random& random, Circuit& circuit) {
  if (marks_[address] != Mark::kDone) path_.push_back(address);
  while (!path_.empty()) {
    const int gene = path_.back();
    marks_[gene] = Mark::kOnPath;
    const Function function = genes[layout_.FieldOf(gene)];
    uint16_t& a = genes[layout_.FieldOf(gene) + 1];
    uint16_t& b = genes[layout_.FieldOf(gene) + 2];
    const auto ready = [&](uint16_t& source) {
      if (marks_[source] == Mark::kOnPath) {
        if (layout_.inputs() == 0) return true;  // Nowhere to reroute to: the loop reads as 0.
        source = layout_.genes() + random.Below(layout_.inputs());
      }
      if (marks_[source] == Mark::kUnseen) path_.push_back(source);
      return marks_[source] == Mark::kDone;
    };
    if ((ReadsA(function) && !ready(a)) || (ReadsB(function) && !ready(b))) continue;

    const auto value = [&](int source) {
      return marks_[source] == Mark::kDone ? literals_[source] : Literal(kZero);
    };
    if (ReadsA(function) && ReadsB(function)) {
      literals_[gene] = circuit.Add(Gate::Of(function, value(a), value(b)));
    } else if (ReadsA(function) || ReadsB(function)) {
      const Literal source = value(ReadsA(function) ? a : b);
      literals_[gene] =
          ValueAt(function, 0) ? circuit.Add(Gate::Of(kInverter, source, source)) : source;
    } else {
      literals_[gene] = Literal(kZero, function != 0);
    }
    marks_[gene] = Mark::kDone;
    path_.pop_back();
  }
  return literals_[address];
}

}  // namespace tscgrid

#pragma once

#include <vector>

#include "common/circuit/fault.h"
#include "common/circuit/netlist.h"

namespace tscgrid {

// A netlist with one fault at a time in it. Only nets downstream of the faulty gate are evaluated
// again.
class FaultyNetlist {
 public:
  // `good` has every net's values with no fault. Both outlive this object.
  FaultyNetlist(const Netlist& netlist, const std::vector<TruthTable>& good)
      : netlist_(netlist), good_(good), slots_(good.size(), kGood) {}

  void ChooseGate(Net gate);
  // The fault is on the chosen gate.
  void Inject(const Fault& fault);

  bool MayDiffer(Net net) const { return slots_[net] != kGood; }
  const TruthTable& Value(Net net) const { return MayDiffer(net) ? bad_[slots_[net]] : good_[net]; }

  // The words on which the last two outputs are equal.
  TruthTable Alarm() const {
    return ~(Value(netlist_.outputs.end()[-2]) ^ Value(netlist_.outputs.back()));
  }

 private:
  static constexpr int kGood = -1;

  const Netlist& netlist_;
  const std::vector<TruthTable>& good_;
  std::vector<Net> cone_;
  std::vector<int> slots_;  // By net, its place in `cone_` and `bad_`.
  std::vector<TruthTable> bad_;
  std::vector<const TruthTable*> operands_;
};

}  // namespace tscgrid

#include "check/region.h"

namespace tscgrid::check {

std::set<int> NetsNamed(const std::vector<std::string>& names, const Circuits& circuits,
                        const Text& text) {
  std::set<int> nets;
  for (const std::string& name : names) {
    const auto found = circuits.by_name.find(name);
    if (found == circuits.by_name.end() || !nets.insert(found->second).second)
      text.Fail("'" + name + "' is not a net of the result, or is listed twice");
  }
  return nets;
}

Region::Region(const Circuits& circuits, const std::set<int>& nodes, const Text& text)
    : circuits_(circuits), whole_(false) {
  for (const int node : nodes) {
    text.Require(node >= circuits.inputs, "an input is listed among nodes");
    std::vector<Literal> pins;
    for (const int pin : circuits.nets[node].pins) pins.push_back(Value(pin));
    values_[node] = formula.Apply(circuits.nets[node].table, pins);
  }
}

Region::Region(const Circuits& circuits)
    : formula(circuits.formula), circuits_(circuits), whole_(true) {}

Literal Region::Value(int net) {
  if (whole_) return circuits_.nets[net].value;
  Literal& value = values_[net];
  if (value == 0) value = formula.Variable();
  return value;
}

Literal Region::Violation(const std::set<int>& nets, bool parity) {
  // Nets of one value cancel first, so that no proof has to.
  std::set<Literal> terms;
  for (const int net : nets) {
    const Literal value = Value(net);
    parity ^= value < 0;
    if (!terms.insert(std::abs(value)).second) terms.erase(std::abs(value));
  }
  Literal sum = parity ? kTrue : kFalse;
  for (const Literal term : terms) sum = formula.Xor(sum, term);
  return sum;
}

}  // namespace tscgrid::check

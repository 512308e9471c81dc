// Part of the result, as a formula of its own.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "check/circuits.h"

namespace tscgrid::check {

// The nets with those names.
std::set<int> NetsNamed(const std::vector<std::string>& names, const Circuits& circuits,
                        const Text& text);

// The values of nets with no fault. In a local region, each net that is read from outside is a free
// variable. So what holds in it holds whatever the rest of the circuit does, faulty or not.
class Region {
 public:
  // Local, of those nodes.
  Region(const Circuits& circuits, const std::set<int>& nodes, const Text& text);
  // The whole circuit, over its inputs.
  explicit Region(const Circuits& circuits);

  Literal Value(int net);
  // True where the XOR of the nets is not `parity`.
  Literal Violation(const std::set<int>& nets, bool parity);

  Formula formula;

 private:
  const Circuits& circuits_;
  const bool whole_;
  std::map<int, Literal> values_;
};

}  // namespace tscgrid::check

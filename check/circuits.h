// The specification and the result, as one formula over their inputs.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "check/blif.h"
#include "check/formula.h"

namespace tscgrid::check {

// The flags that weaken what is to be confirmed. They come from the user, never the certificate.
struct Rules {
  bool care_words = false;
  bool free_elsewhere = false;
  bool accepts_untested = false;
};

// A net of the result. Each reads only nets before it, and the inputs come first.
struct Net {
  std::string name;
  std::vector<int> pins;
  Table table;
  Literal value = kFalse;  // With no fault.
  bool is_gate = false;
  bool drives_output = false;  // It leads to an output other than the rails.
  std::vector<int> readers;
};

struct Circuits {
  Formula formula;
  int inputs = 0;
  Literal applied = kTrue;
  // By output.
  std::vector<Literal> care;
  std::vector<int> outputs;

  std::vector<int> rails;
  std::vector<Net> nets;
  std::unordered_map<std::string, int> by_name;

  int size() const { return static_cast<int>(nets.size()); }
};

// The place in `found` of each of `wanted`, and then of the rest: by name, or else in order.
std::vector<int> MatchPorts(const std::vector<std::string>& wanted,
                            const std::vector<std::string>& found);

// Whether the node only passes its one pin on, and is no cell.
bool IsPlainBuffer(const Definition& node);

class Proofs;

// Reads the first part of a certificate, which gives an order to the nodes of both netlists, and
// confirms that the result computes the specified function. It has that many `rails` too.
Circuits ConfirmFunction(const Blif& specification, const Network& result, const Rules& rules,
                         Text& certificate, Proofs& proofs, size_t rails = 2);

}  // namespace tscgrid::check

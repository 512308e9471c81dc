// A set of states, as decision diagrams that must all give 1.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/base/random.h"
#include "common/circuit/netlist.h"

namespace tscgrid::clocked {

struct Invariant {
  // Nodes 0 and 1 are the constants, and these follow them, each after its branches.
  struct Choice {
    int bit;
    int low;
    int high;
  };

  // Adds the diagrams of `other`, which are over other bits.
  void Conjoin(const Invariant& other);

  // Adds it to a netlist as ideal nodes whose names start with `prefix`, and returns its value.
  // With `in_reset`, that is for any values of the bits that have an asynchronous reset. A
  // bit that is kNoNet may have either value too.
  Net AddTo(Netlist& netlist, std::span<const Net> bits, const std::string& prefix,
            bool in_reset = false) const;

  bool Holds(const InputWord& state) const;
  // Changes what it must of a random state, so that it is in the set.
  InputWord Draw(int bits, Random& random) const;

  // As a certificate has it.
  std::string Text() const;

  std::vector<Choice> choices;
  std::vector<int> roots;
  std::vector<int> roots_in_reset;
};

}  // namespace tscgrid::clocked

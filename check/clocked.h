// A clocked result beside its specification. docs/prover.md has the arguments.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "check/circuits.h"
#include "check/machine.h"
#include "check/proofs.h"

namespace tscgrid::check {

// The XOR of some bits and a constant.
struct Sum {
  // CONSTANT BIT..., each of which is below `bits`.
  static Sum Take(Text& text, const std::string& keyword, int bits);
  uint64_t Of(const Lanes& bits) const;

  std::vector<int> terms;
  bool constant = false;
};

struct Machines {
  Machine wanted;
  Machine made;
  std::map<int, bool> resets;  // All of the specification's, with their levels.
  // The claim covers runs from the initial values if this is so, and with any resets, runs that
  // begin with a cycle of those from any state of the result.
  bool from_initial_values = false;
  // The specification's state at such a power-up. Any choice is sound.
  std::vector<Sum> power_up;
};

// Each confirms that the result is right, raises no false alarm and is fault-secure.
void ConfirmByExploration(const Machines& machines);
void ConfirmByInduction(const Machines& machines, Text& certificate, Proofs& proofs);

// Returns the number of faults, and of those that have no test.
std::pair<int, int> ConfirmSequences(const Machines& machines, Text& certificate);

// All that follows the certificate's cells. Returns a sentence on what it has confirmed.
std::string ConfirmClocked(const Blif& specification, Network result, const Rules& rules,
                           Text& certificate, Proofs& proofs);

}  // namespace tscgrid::check

// Takes the alarm apart, and confirms that there is none without a fault. docs/prover.md has the
// argument.
#pragma once

#include <set>
#include <vector>

#include "check/circuits.h"

namespace tscgrid::check {

// Says that the XOR of the nets is `parity`.
struct Equation {
  std::set<int> nets;
  bool parity = false;

  void Add(const Equation& other);
};

// Its equation holds whatever enters it, unless one of its own gates is faulty.
struct Window {
  int check = 0;
  Equation equation;
};

// With no fault, or one on a gate that leads to an output, there is an alarm exactly when some
// check fails. A check is the sum of its remainder and of its windows' equations.
struct Alarm {
  std::vector<Equation> remainders;  // By check.
  std::vector<Window> windows;
  std::vector<std::vector<int>> windows_of;  // By net: those that it is a node of.
};

Alarm ConfirmNoFalseAlarm(const Circuits& circuits, Text& certificate, Proofs& proofs);

}  // namespace tscgrid::check

#pragma once

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/proof/clocked/affine_space.h"
#include "common/proof/clocked/transition_logic.h"

namespace tscgrid::clocked {

// A result beside its specification, for one proof.
struct Subject {
  // For each bit of the specification, the result's of the same name, or else 0.
  std::vector<Sum> PowerUpByName() const;

  // The lines of a certificate that number the bits, and say which power up alike.
  std::string Heading(const std::vector<Sum>& power_up) const;

  // As a word of all the ports.
  InputWord WithClock(const InputWord& word) const {
    return absl::StrCat(word.substr(0, clock), "0", word.substr(clock));
  }

  const Rules& rules;
  const Startup& startup;
  const Net clock;
  const TransitionLogic& wanted;
  const Netlist& result;
  const TransitionLogic made;
};

// With a space between, unless the first is empty.
inline std::string Joined(const std::string& first, const std::string& second) {
  return first.empty() ? second : first + " " + second;
}

}  // namespace tscgrid::clocked

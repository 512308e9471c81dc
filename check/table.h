#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tscgrid::check {

// Gives `value` where one of its cubes matches, and the opposite elsewhere.
struct Table {
  std::vector<std::string> cubes;  // One of '0', '1' and '-' for each pin.
  bool value = true;

  // On 64 cases at once.
  uint64_t Evaluate(const std::vector<uint64_t>& pins) const;
};

}  // namespace tscgrid::check

#include "check/table.h"

namespace tscgrid::check {

uint64_t Table::Evaluate(const std::vector<uint64_t>& pins) const {
  uint64_t sum = 0;
  for (const std::string& cube : cubes) {
    uint64_t product = ~uint64_t{0};
    for (size_t pin = 0; pin < cube.size(); ++pin) {
      if (cube[pin] != '-') product &= cube[pin] == '1' ? pins[pin] : ~pins[pin];
    }
    sum |= product;
  }
  return value ? sum : ~sum;
}

}  // namespace tscgrid::check

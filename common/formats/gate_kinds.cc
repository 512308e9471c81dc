#include "common/formats/gate_kinds.h"

#include <array>

namespace tscgrid {

std::string KindOf(const Node& gate) {
  static constexpr std::array<const char*, 4> kOfOne = {"", "not", "buf", ""};
  static constexpr std::array<const char*, 16> kOfTwo = {
      "",     "nor", "a_and_not_b", "", "b_and_not_a", "",   "xor", "nand", "and",
      "xnor", "",    "a_or_not_b",  "", "b_or_not_a",  "or", ""};
  if (gate.fanins.empty() || gate.fanins.size() > 2) return "";
  const uint64_t function = LocalFunction(gate).chunks()[0];
  return gate.fanins.size() == 1 ? kOfOne[function] : kOfTwo[function];
}

}  // namespace tscgrid

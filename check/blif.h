// Flat BLIF: one model, of .names alone.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "check/text.h"

namespace tscgrid::check {

// Gives `value` where one of its cubes matches, and the opposite elsewhere.
struct Table {
  std::vector<std::string> cubes;  // One of '0', '1' and '-' for each pin.
  bool value = true;

  // On 64 cases at once.
  uint64_t Evaluate(const std::vector<uint64_t>& pins) const;
};

struct Definition {
  std::vector<std::string> pins;
  Table table;
};

struct Network {
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
  std::unordered_map<std::string, Definition> nodes;
};

struct Blif {
  Network main;
  std::optional<Network> dont_care;  // Where its node of an output's name is 1, that is free.
  std::optional<Table> occurring;    // The input words that occur, if not all do.
};

Blif ReadFlatBlif(Text& text);

}  // namespace tscgrid::check

// Flat BLIF: one model, of .names and, with a library, of .gate.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "check/liberty.h"
#include "check/table.h"
#include "check/text.h"

namespace tscgrid::check {

struct Definition {
  std::vector<std::string> pins;
  Table table;
  std::string cell;  // Of a .gate.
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

Blif ReadFlatBlif(Text& text, const Cells& library);

}  // namespace tscgrid::check

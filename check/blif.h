// Flat BLIF: one model, of .names, flip-flops and, with a library, .gate.
#pragma once

#include <map>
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
  std::string cell;       // Of a .gate.
  bool is_ideal = false;  // It has no faults. No node of a file is so.
};

struct FlipFlop {
  // While `net` is at `level`, the state is `value`.
  struct Control {
    std::string net;
    bool level;
    bool value;
  };

  std::string data;
  std::string clock;  // Empty if the file names none.
  bool rising = true;
  std::vector<Control> controls;
  std::optional<bool> initial;
};

struct Network {
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
  std::unordered_map<std::string, Definition> nodes;
  std::map<std::string, FlipFlop> flip_flops;  // By output.
};

struct Blif {
  Network main;
  std::optional<Network> dont_care;  // Where its node of an output's name is 1, that is free.
  std::optional<Table> occurring;    // The input words that occur, if not all do.
  std::vector<std::string> resets;   // The synchronous ones, each followed by its level.
};

Blif ReadFlatBlif(Text& text, const Cells& library);

}  // namespace tscgrid::check

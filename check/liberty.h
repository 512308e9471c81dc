// The functions of a Liberty library's cells. All else in it is passed over.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "check/table.h"
#include "check/text.h"

namespace tscgrid::check {

struct Cell {
  std::vector<std::string> inputs;               // In the library's order.
  std::map<std::string, std::string> functions;  // By output.
  bool is_logic = true;  // It has no tristate or bus, and no state but one `ff` group.
  // Of that group: the name of its state, and its attributes.
  std::string state;
  std::map<std::string, std::string> storage;

  // A row for each word on which the output is 1.
  Table TableOf(const std::string& output) const;
  // The pin that an attribute of `storage` is, and the value of that which makes it true.
  std::pair<std::string, bool> PinOf(const std::string& attribute) const;
};

using Cells = std::map<std::string, Cell>;

// Adds the cells of one file. `name` is for errors.
void ReadLiberty(const std::string& name, const std::string& text, Cells& cells);

}  // namespace tscgrid::check

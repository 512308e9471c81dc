// The functions of a Liberty library's cells. All else in it is passed over.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "check/table.h"
#include "check/text.h"

namespace tscgrid::check {

struct Cell {
  std::vector<std::string> inputs;               // In the library's order.
  std::map<std::string, std::string> functions;  // By output.
  bool is_logic = true;                          // It has no state, tristate or bus.

  // A row for each word on which the output is 1.
  Table TableOf(const std::string& output) const;
};

using Cells = std::map<std::string, Cell>;

// Adds the cells of one file. `name` is for errors.
void ReadLiberty(const std::string& name, const std::string& text, Cells& cells);

}  // namespace tscgrid::check

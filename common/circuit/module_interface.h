// What a Verilog module shows its parent beyond the names of its bits, so that a result can take
// its place.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace tscgrid {

struct ModuleInterface {
  struct Port {
    std::string name;
    std::string direction;  // "input", "output" or "inout". An inout is an input, if it is read.
    bool is_signed = false;
    std::optional<std::pair<int, int>> range;  // Left and right.

    bool operator==(const Port&) const = default;
  };

  // With the value that the function was made for.
  struct Parameter {
    std::string name;
    std::string value;  // In Verilog.
    // If its declaration has one, to which any value that is passed is cut.
    std::optional<int> width;

    bool operator==(const Parameter&) const = default;
  };

  // In the module's order. Empty for other formats, whose ports go by their names.
  std::vector<Port> ports;
  std::vector<Parameter> parameters;
  // Buses that are declared like [0:3]. It is all that the first release stored, or can read.
  std::vector<std::string> ascending_buses;

  bool operator==(const ModuleInterface&) const = default;
};

}  // namespace tscgrid

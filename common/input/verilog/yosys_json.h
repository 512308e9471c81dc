// Reads what Yosys's write_json gives for a design of its own one-bit cells.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/formats/design.h"
#include "common/input/verilog/json_cells.h"
#include "common/input/verilog/primitives.h"
#include "common/input/verilog/top_module.h"

namespace tscgrid::verilog {

// What the JSON does not say.
struct JsonContext {
  Places places;
  std::string top;
  std::vector<std::string> port_order;
  // An x or a z is then "$undef", and a net needs a driver. Otherwise each is a signal.
  bool exact_gates = false;
  UserPrimitives user_primitives;
  std::set<int> unknown_comparisons;
  std::shared_ptr<const Library> library;
  LineOfWire line_of_wire = [](const std::string& /*wire*/) { return 0; };
};

struct MappedDesign {
  Design design;  // The top is its last model.
  ModuleInterface interface;
  ProbeValues probes;
};

absl::StatusOr<MappedDesign> ReadYosysJson(const std::string& json, const JsonContext& context);

}  // namespace tscgrid::verilog

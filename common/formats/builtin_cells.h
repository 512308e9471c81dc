// The cells that a netlist may use without defining them.
#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "common/formats/design.h"

namespace tscgrid {

// Whether it is Verilog's keyword for a gate or a switch.
bool IsGatePrimitive(absl::string_view word);

// AND, NAND, OR, NOR, XOR or XNOR of any width, NOT or BUF. An XOR's cover doubles with each input.
std::optional<Cover> CoverOfGate(const std::string& kind, int width);

// From the function's value on each pattern of its inputs, highest pattern first.
Cover CoverOfBits(const std::string& bits, int width);

// The node or register that an instance stands for, if it is of one of Yosys's own gates and
// flip-flops, or of iCE40's. Errors have no place.
absl::StatusOr<Part> ResolveBuiltinCell(const Part& instance);

// The node, if the instance has the name and the pins of a cell of mcnc.genlib.
std::optional<Part> ResolveMcncCell(const Part& instance);

}  // namespace tscgrid

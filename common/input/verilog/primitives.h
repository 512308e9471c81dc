// Gate primitives and the user's own. Yosys reads a gate as an expression, and so loses any that is
// only a wire, such as `buf`. It reads neither arrays of gates nor user primitives. So each becomes
// an instance of an undefined module, which Yosys leaves alone, and then becomes gates here.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/formats/design.h"
#include "common/input/verilog/units.h"

namespace tscgrid::verilog {

// Then comes the keyword, or the user's name for it. An array has its range in the parameters LEFT
// and RIGHT.
inline constexpr absl::string_view kPrimitivePrefix = "tscgrid_primitive_";

struct UserPrimitive {
  int inputs = 0;
  Cover ones;
  std::optional<Cover> undefined;  // Where no row gives 0 or 1, if that is anywhere.
};
using UserPrimitives = std::map<std::string, UserPrimitive>;

// Refuses one that holds state.
absl::StatusOr<UserPrimitive> ReadUserPrimitive(const SourceFiles& sources, const Unit& unit);

absl::StatusOr<Tokens> PrimitivesAsInstances(SourceFiles& sources, TokenSpan tokens,
                                             const UserPrimitives& own);

// Adds the gates of one built-in primitive, with a net for each terminal. One that is no logic gate
// becomes an instance, which Flatten refuses if the top leads to it.
void AddGatePrimitive(const std::string& keyword, std::vector<std::string> nets, int line,
                      NamePool& names, Model& model);

}  // namespace tscgrid::verilog

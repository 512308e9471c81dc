// What the readers of Yosys's JSON share.
#pragma once

#include <cstdint>
#include <functional>
#include <nlohmann/json.hpp>
#include <string>

#include "absl/strings/string_view.h"
#include "common/formats/source.h"

namespace tscgrid::verilog {

using YosysJson = nlohmann::json;

// The one file that Yosys is given.
inline constexpr absl::string_view kListingFile = "tscgrid_source.v";

// A cell that passes A to Y. Where S is 1 a simulator has an x there.
inline constexpr const char* kGuardCell = "tscgrid_guard";
// Starts the name of a wire that is put on the result of a comparison or a reduction.
inline constexpr absl::string_view kCheckPrefix = "tscgrid_check_";

// In the listing, the line that sets a wire or else declares it, for where Yosys gives none.
using LineOfWire = std::function<int(const std::string& wire)>;

// In the listing, from an attribute such as "tscgrid_source.v:12.3-12.9".
int LineOf(const YosysJson& object, int otherwise);

// A cell's parameter as a signed number of 32 bits, or 0 if it has none of that name.
int64_t NumberIn(const YosysJson& cell, const char* parameter);

// Fails if an instance connects a port that its module lacks.
absl::Status CheckPins(const YosysJson& modules, const Places& places);

// The user's name for a module that Yosys calls "$paramod\adder\WIDTH=4", and for "\1".
std::string UserName(absl::string_view name);

}  // namespace tscgrid::verilog

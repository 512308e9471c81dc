// A module's interface as comments in BLIF. Workers of the first release refuse a directive that
// they do not know, but pass over a comment.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "common/circuit/module_interface.h"
#include "common/formats/lines.h"

namespace tscgrid {

// Whether it is a number, a sum or product of numbers, or a plain string. Nothing else is safe to
// write into Verilog as the value of a parameter.
bool IsParameterValue(absl::string_view text);

std::string WriteInterfacePragmas(const ModuleInterface& interface);

// From the pragmas that `lines` has passed.
absl::Status ReadInterfacePragmas(const Lines& lines, ModuleInterface& interface);

}  // namespace tscgrid

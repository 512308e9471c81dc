// The little that is done to Verilog before Yosys sees it.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace tscgrid {

// The first line that has `word` outside comments, strings and longer names, or 0.
int LineWithWord(absl::string_view text, absl::string_view word);

// Whether it is the keyword of a gate or of a switch.
bool IsPrimitive(absl::string_view word);

// Yosys reads a gate primitive as an expression, and so loses any that is only a wire, such as
// `buf` or an `and` of one input. These make each an instance of an undefined module, named by this
// prefix and its keyword, which Yosys leaves alone.
inline constexpr absl::string_view kPrimitivePrefix = "tscgrid_primitive_";

// False only if there are none even after the preprocessor.
bool MayHavePrimitives(absl::string_view text);

// For preprocessed text. Lines keep their numbers.
std::string PrimitivesAsInstances(absl::string_view text);

}  // namespace tscgrid

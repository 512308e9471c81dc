// Picks the reader by a file's extension and contents. Errors are kInvalidArgument, as
// "source:line: cause".
#pragma once

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

// For any format but Verilog. It touches no file and runs no program.
absl::StatusOr<Specification> ParseSpecification(const std::string& source, std::string bytes,
                                                 const ReadOptions& options = {});

// The same, but Verilog goes to `read_verilog`, once it is decoded.
absl::StatusOr<Specification> ReadAnyFormat(
    const std::string& source, std::string bytes, const ReadOptions& options,
    absl::FunctionRef<absl::StatusOr<Specification>(std::string text)> read_verilog);

}  // namespace tscgrid

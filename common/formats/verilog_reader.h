#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

// Has Yosys elaborate the file, whose text is from DecodeText, and optimise nothing, so that a
// netlist keeps its redundant gates. Verilog can make Yosys read files and call C, so this is for a
// user's own files, never for what comes over the network.
absl::StatusOr<Specification> ReadVerilog(const std::string& path, const std::string& text,
                                          const ReadOptions& options);

}  // namespace tscgrid

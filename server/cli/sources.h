// The files that a command reads.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "server/cli/commands.h"

namespace tscgrid {

// To standard error.
void PrintNotes(const std::string& path, const std::vector<std::string>& notes);

void PrintWarnings(const Specification& specification);

// How to read SPEC, with the library.
absl::StatusOr<ReadOptions> LoadReadOptions(const Arguments& arguments);

// With its input words, and checked against the rules. The reader's notes go to standard error. It
// also makes sure that the deliverables can be written, before any work is done.
absl::StatusOr<Specification> LoadSpecification(const Arguments& arguments, const Rules& rules);

// The search flags, with --free-elsewhere added if input words are listed, neither that flag nor
// --keep-function is given, and the function seems impossible to keep. It says so on standard
// error.
SettingValues SettleFreedom(const Arguments& arguments, const Specification& specification,
                            const Rules& rules);

// How to read RESULT or the circuit of --from. The lists and the parameters are SPEC's alone.
ReadOptions NetlistOptions(const Arguments& arguments, const Specification& specification);

// The circuit of --from, if there is one, with its ports in the specification's order.
absl::StatusOr<std::optional<Netlist>> LoadStart(const Arguments& arguments,
                                                 const Specification& specification);

}  // namespace tscgrid

// A proved circuit in each of the forms that it is handed out in.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/netlist.h"
#include "common/circuit/specification.h"

namespace tscgrid {

inline constexpr std::array<const char*, 5> kNetlistExtensions = {".blif", ".v", ".sdc", ".dot",
                                                                  ".svg"};

// Warns that self-testing may rest on words that never occur.
std::string FreeWordsNote(int64_t free_words);

// What every proof of such a circuit assumes, and then what this one does besides.
std::vector<std::string> Assumptions(bool is_clocked, const std::vector<std::string>& caveats,
                                     int64_t free_words);

// With a library, the netlist is of its cells. With faults that are `untested`, it is only
// fault-secure.
absl::StatusOr<std::string> Render(const std::string& extension, const Netlist& netlist,
                                   const Specification& specification, const Rules& rules,
                                   const std::vector<std::string>& assumptions,
                                   const std::vector<std::string>& untested = {});

}  // namespace tscgrid

// The limits that both ends of the wire keep to. docs/security.md states them for users.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/status/status.h"

namespace tscgrid {

inline constexpr uint32_t kProtocolVersion = 1;

// What a worker can do. See SyncRequest.
inline constexpr uint32_t kCellsSearchVersion = 1;
inline constexpr uint32_t kClockedSearchVersion = 2;
inline constexpr uint32_t kSearchVersion = kClockedSearchVersion;

// Of a specification as BLIF together with its library's digest, and of a starting circuit.
inline constexpr size_t kMaxSpecificationBytes = size_t{8} << 20;
inline constexpr size_t kMaxSyncBytes = size_t{2} << 20;  // Of a worker's request.
inline constexpr int kMaxMessageBytes = 18 << 20;         // Of anything else.
// An empty message takes two bytes on the wire and dozens in memory, so they are counted too.
inline constexpr int kMaxFields = 100'000;

inline constexpr size_t kMaxGenotypeBytes = 1536 << 10;
inline constexpr int kMaxClaimsPerSync = 16;
inline constexpr int kMaxLabelBytes = 200;  // Names of runs and workers, and labels of tokens.

// Fails unless `text` is short and printable. `what` names it in the error.
absl::Status CheckLabel(const std::string& what, const std::string& text);

absl::Status CheckSpecificationSize(const std::string& what, const std::string& blif,
                                    const std::string& library = "");

}  // namespace tscgrid

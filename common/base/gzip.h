// gzip, by zlib.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace tscgrid {

bool IsGzip(absl::string_view bytes);

// All members, joined. It stops, and fails, as soon as they prove longer than `max_bytes`.
absl::StatusOr<std::string> Gunzip(absl::string_view bytes, size_t max_bytes);

}  // namespace tscgrid

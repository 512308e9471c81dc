// Checks on text that comes from users, before it reaches a terminal, JSON or SQL.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/strings/string_view.h"

namespace tscgrid {

// True for well-formed UTF-8 with no control characters.
bool IsPrintable(absl::string_view text);

// `text` with \xNN for each byte that is not printable UTF-8, cut with "..." after about
// `max_bytes`.
std::string Printable(absl::string_view text, size_t max_bytes = 80);

// Such as "950", "12.3k" or "4.5M".
std::string Rounded(int64_t count);

// "1 gate", "2 gates".
std::string Counted(int64_t count, absl::string_view noun);

}  // namespace tscgrid

// Early returns for absl::Status, which this version of Abseil does not provide.
#pragma once

#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

#define RETURN_IF_ERROR(expression)                                     \
  do {                                                                  \
    if (absl::Status macro_status = (expression); !macro_status.ok()) { \
      return macro_status;                                              \
    }                                                                   \
  } while (false)

#define TSCGRID_PASTE_INNER(a, b) a##b
#define TSCGRID_PASTE(a, b) TSCGRID_PASTE_INNER(a, b)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define TSCGRID_ASSIGN_OR_RETURN(result, target, expression) \
  auto result = (expression);                                \
  if (!result.ok()) return result.status();                  \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)

#define ASSIGN_OR_RETURN(target, expression) \
  TSCGRID_ASSIGN_OR_RETURN(TSCGRID_PASTE(macro_result_, __LINE__), target, expression)

namespace tscgrid {

// An error that is the input's fault. The parts are joined into its message.
template <class... Parts>
absl::Status BadInput(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

inline std::string Message(const absl::Status& status) { return std::string(status.message()); }

// The same error, with "`place`: " before its message.
inline absl::Status At(const std::string& place, const absl::Status& status) {
  if (status.ok()) return status;
  return {status.code(), absl::StrCat(place, ": ", status.message())};
}

template <class T>
absl::StatusOr<T> At(const std::string& place, absl::StatusOr<T> result) {
  if (result.ok()) return result;
  return At(place, result.status());
}

}  // namespace tscgrid

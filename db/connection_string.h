#pragma once

#include <map>
#include <string>

#include "absl/status/statusor.h"

namespace tscgrid::db {

// How to reach a database, as libpq's keywords and values.
struct ConnectionString {
  // From a URL, keywords and values, or just a database's name. It adds time limits, unless the
  // text has its own. An error never repeats the text, which may hold a password.
  static absl::StatusOr<ConnectionString> Parse(const std::string& text);

  std::string ToString() const;

  std::map<std::string, std::string> values;
};

}  // namespace tscgrid::db

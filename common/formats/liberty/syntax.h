// Liberty's grammar: groups that hold attributes and other groups.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace tscgrid::liberty {

// `name : value;` or `name (values);`, with no quotes.
struct Attribute {
  absl::string_view name;
  int line = 0;
  std::vector<absl::string_view> values;  // Not empty.
};

// `type (names) { ... }`.
struct Group {
  absl::string_view type;
  int line = 0;
  std::vector<absl::string_view> names;  // Not empty, though a name may be.
  std::vector<Attribute> attributes;
  std::vector<Group> groups;

  // The last of that name, or null.
  const Attribute* Find(absl::string_view name) const;
  // Its first value, or nothing.
  absl::string_view Text(absl::string_view name) const;
};

// The groups at the top of a file. They point into `text`, which is from DecodeText. Those of a
// type that is not `wanted` are checked and left out, since most of a foundry's file is of no use
// here.
absl::StatusOr<std::vector<Group>> ParseGroups(const std::string& source, absl::string_view text,
                                               absl::FunctionRef<bool(absl::string_view)> wanted);

}  // namespace tscgrid::liberty

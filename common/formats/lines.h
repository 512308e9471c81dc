// A file of lines of fields.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "common/formats/source.h"

namespace tscgrid {

// Splits a file at white space, and drops comments and blank lines. A backslash at the end of a
// line continues it.
class Lines {
 public:
  // `source` names the file in errors. `text` is from DecodeText, and outlives this object.
  Lines(std::string source, absl::string_view text) : source_(std::move(source)), text_(text) {}

  // Moves to the next line that has fields. False at the end of the file.
  bool Next();

  // Valid until the next move.
  const std::vector<absl::string_view>& fields() const { return fields_; }
  int number() const { return number_; }
  const std::string& source() const { return source_; }

  // A line that is a comment and starts with a dot, such as espresso's "#.phase 01".
  struct Pragma {
    int line;
    std::vector<absl::string_view> fields;
  };
  // Those that have been passed.
  const std::vector<Pragma>& pragmas() const { return pragmas_; }

  // The first field in lower case if it starts with a dot, and otherwise nothing.
  std::string Keyword() const;

  // The field as the name of a net, unless it could not be shown or written back.
  absl::StatusOr<std::string> Name(absl::string_view field) const;

  // "file:line: cause".
  template <class... Parts>
  absl::Status ErrorAt(int line, const Parts&... cause) const {
    return ErrorIn(source_, line, cause...);
  }
  template <class... Parts>
  absl::Status Error(const Parts&... cause) const {
    return ErrorAt(number_, cause...);
  }

 private:
  std::string source_;
  absl::string_view text_;
  size_t position_ = 0;
  int last_number_ = 0;
  int number_ = 0;
  std::vector<absl::string_view> fields_;
  std::vector<Pragma> pragmas_;
};

}  // namespace tscgrid

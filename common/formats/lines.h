// The one place where a text file's bytes become lines of fields.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "common/base/status.h"

namespace tscgrid {

// Splits a file at white space, and drops comments and blank lines. A backslash at the end of a
// line continues it. It takes UTF-8 and UTF-16, with or without a byte-order mark, and any line
// ending.
class Lines {
 public:
  // `source` names the file in errors.
  static absl::StatusOr<Lines> Decode(std::string source, std::string bytes);

  // Moves to the next line that has fields. False at the end of the file.
  bool Next();
  void Rewind() { position_ = last_number_ = number_ = 0; }

  // Valid until the next move.
  const std::vector<absl::string_view>& fields() const { return fields_; }
  int number() const { return number_; }
  const std::string& source() const { return source_; }

  // The first field in lower case if it starts with a dot, and otherwise nothing.
  std::string Keyword() const;

  // The field as the name of a net, unless it could not be shown or written back.
  absl::StatusOr<std::string> Name(absl::string_view field) const;

  // "file:line: cause".
  template <class... Parts>
  absl::Status ErrorAt(int line, const Parts&... cause) const {
    return BadInput(source_, ":", std::max(line, 1), ": ", cause...);
  }
  template <class... Parts>
  absl::Status Error(const Parts&... cause) const {
    return ErrorAt(number_, cause...);
  }

 private:
  Lines(std::string source, std::string text)
      : source_(std::move(source)), text_(std::move(text)) {}

  std::string source_;
  std::string text_;
  size_t position_ = 0;
  int last_number_ = 0;
  int number_ = 0;
  std::vector<absl::string_view> fields_;
};

// A field in quotes, safe to print.
std::string Quoted(absl::string_view field);

// A model name that BLIF can hold, made from a file's name.
std::string ModelNameFor(const std::string& source);

}  // namespace tscgrid

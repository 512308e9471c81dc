#include "common/formats/lines.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace tscgrid {

bool Lines::Next() {
  fields_.clear();
  while (position_ < text_.size()) {
    const size_t end = std::min(text_.find('\n', position_), text_.size());
    absl::string_view line(text_.data() + position_, end - position_);
    position_ = end + 1;
    ++last_number_;
    if (absl::string_view rest = absl::StripLeadingAsciiWhitespace(line);
        absl::ConsumePrefix(&rest, "#") &&
        absl::StartsWith(absl::StripAsciiWhitespace(rest), ".")) {
      pragmas_.push_back(
          {last_number_, absl::StrSplit(rest, absl::ByAnyChar(" \t"), absl::SkipEmpty())});
    }
    line = absl::StripAsciiWhitespace(line.substr(0, line.find('#')));
    const bool continued = absl::ConsumeSuffix(&line, "\\");
    if (fields_.empty() && !line.empty()) number_ = last_number_;
    // No format here needs one, but some tools and many hands end a line with a semicolon.
    if (!continued) absl::ConsumeSuffix(&line, ";");
    for (const absl::string_view field :
         absl::StrSplit(line, absl::ByAnyChar(" \t\f\v"), absl::SkipEmpty())) {
      fields_.push_back(field);
    }
    if (!continued && !fields_.empty()) break;
  }
  return !fields_.empty();
}

std::string Lines::Keyword() const {
  return fields_[0][0] == '.' ? absl::AsciiStrToLower(fields_[0]) : "";
}

absl::StatusOr<std::string> Lines::Name(absl::string_view field) const {
  if (field.back() == ';') return Error("the name ", Quoted(field), " ends in a semicolon");
  if (field.back() == '\\') {
    return Error("the name ", Quoted(field), " ends in a backslash, which would continue a line");
  }
  return ToName(source_, number_, field);
}

}  // namespace tscgrid

#include "common/formats/lines.h"

#include <iconv.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/text.h"
#include "common/circuit/limits.h"

namespace tscgrid {
namespace {

// Circuit files start in ASCII, so a zero byte gives UTF-16 away where no mark does.
const char* WideEncodingOf(const std::string& bytes) {
  if (bytes.size() < 2) return nullptr;
  if (absl::StartsWith(bytes, "\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (absl::StartsWith(bytes, "\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

std::optional<std::string> ToUtf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

absl::StatusOr<Lines> Lines::Decode(std::string source, std::string bytes) {
  if (const char* encoding = WideEncodingOf(bytes)) {
    std::optional<std::string> text = ToUtf8(std::move(bytes), encoding);
    if (!text) return BadInput(source, ":1: this is not a text file, or its UTF-16 is damaged");
    bytes = *std::move(text);
  }
  // Editors and web pages leave byte-order marks, no-break spaces and DOS end-of-file marks.
  absl::StrReplaceAll({{"\xef\xbb\xbf", ""}, {"\r\n", "\n"}, {"\r", "\n"}, {"\xc2\xa0", " "}},
                      &bytes);
  if (absl::EndsWith(bytes, "\x1a")) bytes.pop_back();
  if (const size_t zero = bytes.find('\0'); zero != std::string::npos) {
    const auto line = 1 + std::count(bytes.data(), bytes.data() + zero, '\n');
    return BadInput(source, ":", line, ": a zero byte, so this is not a text file");
  }
  return Lines(std::move(source), std::move(bytes));
}

bool Lines::Next() {
  fields_.clear();
  while (position_ < text_.size()) {
    const size_t end = std::min(text_.find('\n', position_), text_.size());
    absl::string_view line(text_.data() + position_, end - position_);
    position_ = end + 1;
    ++last_number_;
    line = absl::StripAsciiWhitespace(line.substr(0, line.find('#')));
    const bool continued = absl::ConsumeSuffix(&line, "\\");
    if (fields_.empty() && !line.empty()) number_ = last_number_;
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
  if (field.size() > kMaxNameBytes) {
    return Error("the name ", Quoted(field), " is over the limit of ", kMaxNameBytes, " bytes");
  }
  if (!IsPrintable(field)) {
    return Error("the name ", Quoted(field), " is not printable UTF-8; save the file as UTF-8");
  }
  if (field.back() == '\\') {
    return Error("the name ", Quoted(field), " ends in a backslash, which would continue a line");
  }
  return std::string(field);
}

std::string Quoted(absl::string_view field) { return absl::StrCat("'", Printable(field), "'"); }

std::string ModelNameFor(const std::string& source) {
  std::string name = std::filesystem::path(source).stem().string();
  const bool is_text = IsPrintable(name);
  for (char& c : name) {
    if (c == ' ' || c == '#' || c == '\\' || (!is_text && !absl::ascii_isgraph(c))) c = '_';
  }
  absl::StrReplaceAll({{"\xef\xbb\xbf", "_"}, {"\xc2\xa0", "_"}}, &name);
  return name.empty() ? "circuit" : name;
}

}  // namespace tscgrid

#include "common/formats/source.h"

#include <iconv.h>

#include <filesystem>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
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

absl::StatusOr<std::string> DecodeText(const std::string& source, std::string bytes) {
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
  return bytes;
}

std::string Places::Of(int line) const {
  if (lines_.empty()) return absl::StrCat(files_[0], ":", std::max(line, 1));
  const auto [file, own] = lines_[std::clamp(line, 1, line_count()) - 1];
  return absl::StrCat(files_[file], ":", own);
}

absl::StatusOr<std::string> ToName(absl::string_view text) {
  if (text.empty()) return BadInput("a name is missing");
  if (text.size() > kMaxNameBytes) {
    return BadInput("the name ", Quoted(text), " is over the limit of ", kMaxNameBytes, " bytes");
  }
  std::string name(text);
  if (std::any_of(name.begin(), name.end(),
                  [](char c) { return !absl::ascii_isgraph(c) || c == '#'; })) {
    absl::StrReplaceAll({{" ", "_"},
                         {"\t", "_"},
                         {"\n", "_"},
                         {"#", "_"},
                         {"\xef\xbb\xbf", "_"},
                         {"\xc2\xa0", "_"}},
                        &name);
  }
  if (name.back() == '\\' || name.back() == ';') name.back() = '_';
  if (IsPrintable(name)) return name;
  return BadInput("the name ", Quoted(text), " is not printable UTF-8; save the file as UTF-8");
}

std::string Quoted(absl::string_view field) { return absl::StrCat("'", Printable(field), "'"); }

std::string WithSuffix(std::string name, const std::string& suffix) {
  std::replace(name.begin(), name.end(), ' ', '/');
  const size_t index = name.back() == ']' ? name.rfind('[') : std::string::npos;
  return name.insert(std::min(index, name.size()), suffix);
}

std::string ModelNameFor(const std::string& source) {
  std::string name = std::filesystem::path(source).stem().string();
  const bool is_text = IsPrintable(name);
  for (char& c : name) {
    if (c == ' ' || c == '#' || c == '\\' || c == ';' || (!is_text && !absl::ascii_isgraph(c)))
      c = '_';
  }
  absl::StrReplaceAll({{"\xef\xbb\xbf", "_"}, {"\xc2\xa0", "_"}}, &name);
  return name.empty() ? "circuit" : name;
}

std::string NamePool::Fresh(const std::string& wanted) {
  std::string stem = wanted.size() + 20 < kMaxNameBytes ? wanted : "net";
  if (Take(stem)) return stem;
  std::string name = stem + "_";
  while (!Take(name)) name = absl::StrCat(stem, "_", ++clashes_);
  return name;
}

}  // namespace tscgrid

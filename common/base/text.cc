#include "common/base/text.h"

#include <array>
#include <bit>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace tscgrid {
namespace {

// The length of the printable character that starts `text`, or 0.
size_t PrintableLength(absl::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7f ? 1 : 0;
  const size_t length = std::countl_one(lead);
  if (length < 2 || length > 4 || length > text.size()) return 0;
  uint32_t code = lead & (0x7f >> length);
  for (size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xc0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3f);
  }
  constexpr std::array<uint32_t, 5> kLeastByLength = {0, 0, 0xa0, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  return code >= kLeastByLength[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

}  // namespace

bool IsPrintable(absl::string_view text) {
  while (!text.empty()) {
    const size_t length = PrintableLength(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string Printable(absl::string_view text, size_t max_bytes) {
  std::string shown;
  while (!text.empty() && shown.size() < max_bytes) {
    if (const size_t length = PrintableLength(text); length > 0) {
      absl::StrAppend(&shown, text.substr(0, length));
      text.remove_prefix(length);
    } else {
      absl::StrAppendFormat(&shown, "\\x%02x", static_cast<unsigned char>(text[0]));
      text.remove_prefix(1);
    }
  }
  return text.empty() ? shown : shown + "...";
}

std::string Rounded(int64_t count) {
  if (count < 1000) return absl::StrCat(count);
  auto value = static_cast<double>(count) / 1000;
  const char* unit = "kMGTPE";
  while (value >= 999.95) {
    value /= 1000;
    ++unit;
  }
  return absl::StrFormat("%.1f%c", value, *unit);
}

std::string Counted(int64_t count, absl::string_view noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

}  // namespace tscgrid

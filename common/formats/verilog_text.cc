#include "common/formats/verilog_text.h"

#include <algorithm>
#include <array>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace tscgrid {
namespace {

// Names, numbers, strings and single marks, as views into the text.
std::vector<absl::string_view> VerilogTokens(absl::string_view text) {
  const auto in_word = [](char c) { return absl::ascii_isalnum(c) || c == '_' || c == '$'; };
  std::vector<absl::string_view> tokens;
  while (!text.empty()) {
    size_t length = std::find_if_not(text.begin(), text.end(), in_word) - text.begin();
    const bool is_comment = absl::StartsWith(text, "//") || absl::StartsWith(text, "/*");
    if (is_comment)
      length = text[1] == '/' ? text.find('\n') : std::min(text.find("*/", 2), text.size()) + 2;
    if (text[0] == '\\') length = text.find_first_of(" \t\n");
    if (text[0] == '"') {
      for (length = 1; length < text.size() && text[length] != '"' && text[length] != '\n';)
        length += text[length] == '\\' ? 2 : 1;
      ++length;
    }
    length = std::clamp<size_t>(length, 1, text.size());
    if (!is_comment && !absl::ascii_isspace(text[0])) tokens.push_back(text.substr(0, length));
    text.remove_prefix(length);
  }
  return tokens;
}

}  // namespace

bool IsPrimitive(absl::string_view word) {
  static constexpr std::array kKeywords = {
      "and",   "nand",     "or",       "nor",    "xor",     "xnor",    "buf",
      "not",   "bufif0",   "bufif1",   "notif0", "notif1",  "nmos",    "pmos",
      "cmos",  "rnmos",    "rpmos",    "rcmos",  "tran",    "tranif0", "tranif1",
      "rtran", "rtranif0", "rtranif1", "pullup", "pulldown"};
  return std::find(kKeywords.begin(), kKeywords.end(), word) != kKeywords.end();
}

int LineWithWord(absl::string_view text, absl::string_view word) {
  for (const absl::string_view token : VerilogTokens(text)) {
    if (token == word) return 1 + static_cast<int>(std::count(text.begin(), token.begin(), '\n'));
  }
  return 0;
}

bool MayHavePrimitives(absl::string_view text) {
  return absl::StrContains(text, "`include") || absl::StrContains(text, "``") ||
         std::ranges::any_of(VerilogTokens(text), IsPrimitive);
}

// A statement of primitives is the keyword, perhaps a delay, and a list of instances whose names
// may be left out. Inside brackets, `or` joins events.
std::string PrimitivesAsInstances(absl::string_view text) {
  enum class Next { kAnything, kInstance, kDelay, kRestOfInstance };
  Next next = Next::kAnything;
  int depth = 0;
  int unnamed = 0;
  std::string result;
  const char* copied = text.data();
  const std::vector<absl::string_view> tokens = VerilogTokens(text);
  for (size_t i = 0; i < tokens.size(); ++i) {
    const absl::string_view token = tokens[i];
    result.append(copied, token.data());
    copied = token.data() + token.size();
    const int before = depth;
    if (token == "(" || token == "[" || token == "{") ++depth;
    if (token == ")" || token == "]" || token == "}") --depth;
    if (next == Next::kDelay) {
      const bool goes_on = token == "." || (i + 1 < tokens.size() && tokens[i + 1] == ".");
      if (depth == 0 && !goes_on) next = Next::kInstance;
      continue;
    }
    if (next == Next::kInstance) {
      next = token == "#" ? Next::kDelay : Next::kRestOfInstance;
      if (token == "#") continue;
      if (token == "(") absl::StrAppend(&result, " tscgrid_unnamed_", ++unnamed);
    } else if (before == 0 && next == Next::kRestOfInstance) {
      if (token == ",") next = Next::kInstance;
      if (token == ";") next = Next::kAnything;
    } else if (before == 0 && IsPrimitive(token)) {
      absl::StrAppend(&result, kPrimitivePrefix, token, " ");
      next = Next::kInstance;
      continue;
    }
    absl::StrAppend(&result, token);
  }
  return result.append(copied, text.data() + text.size());
}

}  // namespace tscgrid

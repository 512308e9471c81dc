#include "common/input/verilog/yosys_messages.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/text.h"
#include "common/input/verilog/json_cells.h"

namespace tscgrid::verilog {
namespace {

constexpr size_t kMostOfAKind = 5;

// Of SystemVerilog, what read_verilog is known to stop at.
const char* ConstructIn(absl::string_view line) {
  static constexpr std::array<std::pair<const char*, const char*>, 17> kConstructs = {
      {{"import ", "the import of a package"},
       {"'{", "an assignment pattern"},
       {" inside", "`inside`"},
       {"foreach", "`foreach`"},
       {"return", "`return`"},
       {"break", "`break`"},
       {"modport", "an interface"},
       {"parameter type", "a type parameter"},
       {"==?", "a wildcard comparison"},
       {"{<<", "a streaming operator"},
       {"{>>", "a streaming operator"},
       {"'(", "a cast"},
       {"::", "a name from a package"},
       {"struct", "a struct"},
       {"typedef", "a typedef"},
       {"string ", "a string"},
       {"automatic", "an automatic variable"}}};
  const auto* const found = std::ranges::find_if(
      kConstructs, [&](const auto& entry) { return absl::StrContains(line, entry.first); });
  return found == kConstructs.end() ? nullptr : found->second;
}

}  // namespace

// Yosys starts the user's names with a backslash, and its own with a dollar.
std::string YosysMessages::Translate(absl::string_view message, int& line) const {
  std::vector<std::string> words;
  std::string named;
  for (absl::string_view word : absl::StrSplit(message, ' ', absl::SkipEmpty())) {
    if (const size_t file = word.find(kListingFile); file != absl::string_view::npos) {
      const absl::string_view place =
          word.substr(std::min(file + kListingFile.size() + 1, word.size()));
      int number = 0;
      const bool has_line =
          absl::SimpleAtoi(place.substr(0, place.find_first_not_of("0123456789")), &number) &&
          number > 0;
      if (line == 0) line = number;
      if (!words.empty()) words.push_back(has_line ? listing_.places.Of(number) : "the source");
      continue;
    }
    if (word == "ERROR:" || word == "error:" || word == "Warning:" || word == "warning:") continue;
    const bool is_quoted = absl::StartsWith(word, "`\\") || absl::StartsWith(word, "`$paramod") ||
                           absl::StartsWith(word, "`$abstract");
    if (const size_t close = word.find_last_of("'`"); is_quoted && close > 1) {
      named = absl::StrReplaceAll(UserName(word.substr(1, close - 1)), {{"\\", ""}});
      words.push_back(absl::StrCat("'", named, "'", word.substr(close + 1)));
    } else if (absl::StartsWith(word, "$paramod")) {
      words.push_back(UserName(word));
    } else {
      words.push_back(absl::StrReplaceAll(word, {{"\\", ""}}));
    }
  }
  if (line == 0 && !named.empty()) line = LineOfName(named, "");
  return absl::StrReplaceAll(absl::StrJoin(words, " "),
                             {{kTopAlias, top_}, {"TOK_ID", "name"}, {"TOK_", ""}});
}

std::string YosysMessages::FirstError(absl::string_view complaints, bool lacks_slang) const {
  for (const absl::string_view message : absl::StrSplit(complaints, '\n')) {
    if (!absl::StrContains(message, "ERROR: ") && !absl::StrContains(message, "error: ")) continue;
    int line = 0;
    std::string cause(absl::StripSuffix(Translate(message, line), "."));
    if (cause.starts_with("Assert "))
      cause =
          "Yosys ran into a fault of its own; write this another way, or name a newer Yosys with "
          "--yosys";
    if (line == 0) return Placed(listing_.places, std::max(LineOfName(top_, ""), 1), cause);
    const absl::string_view text = absl::StripAsciiWhitespace(listing_.TextOf(line));
    if (absl::StrContains(message, "syntax error"))
      absl::StrAppend(&cause, ", in `", Printable(text, 120), "`");
    const char* const construct = ConstructIn(text);
    if (lacks_slang && (construct != nullptr || absl::StrContains(message, "syntax error"))) {
      absl::StrAppend(&cause, "; ",
                      construct != nullptr ? absl::StrCat(construct, " needs")
                                           : "if this is sound SystemVerilog, it needs",
                      " a Yosys that has read_slang: install one, such as npm's @yowasp/yosys by "
                      "deploy/install-yosys-slang, and name it with --yosys");
    }
    return Placed(listing_.places, line, cause);
  }
  return Placed(listing_.places, 1, "Yosys failed on the design: ", Printable(complaints, 500));
}

absl::Status YosysMessages::CheckDrivers(absl::string_view complaints) const {
  constexpr absl::string_view kStart = "multiple conflicting drivers for ";
  const size_t start = complaints.find(kStart);
  if (start == absl::string_view::npos) return absl::OkStatus();
  absl::string_view text = complaints.substr(start + kStart.size());
  text = text.substr(0, text.find(":\n"));
  const size_t dot = std::min(text.rfind(".\\"), text.size());
  const std::string net =
      absl::StrReplaceAll(text.substr(std::min(dot + 2, text.size())), {{" ", ""}});
  const int line = LineOfName(net, UserName(text.substr(0, dot)), true);
  return ErrorIn(listing_.places, line, net.empty() ? "a net" : "net " + Quoted(net),
                 " has two drivers; a wired or tristate bus must be written as a multiplexer");
}

// "Resizing cell port top.first.a from 2 bits to 3 bits."
std::vector<std::string> YosysMessages::WidenedPins(absl::string_view complaints) const {
  std::vector<std::string> warnings;
  for (const absl::string_view message : absl::StrSplit(complaints, '\n')) {
    const std::vector<absl::string_view> words = absl::StrSplit(message, ' ');
    int from = 0;
    int to = 0;
    if (words.size() != 11 || words[1] != "Resizing" || !absl::SimpleAtoi(words[6], &from) ||
        !absl::SimpleAtoi(words[9], &to) || from > to)
      continue;
    const std::vector<absl::string_view> path = absl::StrSplit(words[4], '.');
    if (path.size() < 3 || warnings.size() == kMostOfAKind) continue;
    const absl::string_view instance = path[path.size() - 2];
    warnings.push_back(Placed(
        listing_.places, LineOfName(instance, UserName(path[0])), "pin ",
        Quoted(absl::StrCat(instance, ".", path.back())), " has ", to, " bits and is connected to ",
        from, ", and tools differ on how they widen an expression there; make the widths equal"));
  }
  return warnings;
}

std::vector<std::string> YosysMessages::Notes(absl::string_view complaints) const {
  std::vector<std::string> warnings;
  for (const absl::string_view message : absl::StrSplit(complaints, '\n')) {
    // These are either harmless, or told better elsewhere.
    const auto says = [&](const char* text) { return absl::StrContains(message, text); };
    if (!(says("Warning: ") || says(": warning: ")) || says("Suppressed") ||
        says("Resizing cell") || says("Complex async reset"))
      continue;
    int line = 0;
    const std::string text = Translate(message, line);
    std::string warning = "Yosys: " + (line > 0 ? Placed(listing_.places, line, text) : text);
    if (warnings.size() < kMostOfAKind && std::ranges::count(warnings, warning) == 0)
      warnings.push_back(std::move(warning));
  }
  return warnings;
}

int YosysMessages::LineOfName(absl::string_view name, const std::string& module,
                              bool assigned) const {
  name = name.substr(name.rfind('.') + 1);
  name = name.substr(0, name.find('['));
  const TokenSpan tokens = listing_.tokens;
  int found = 0;
  int best = 0;
  bool inside = false;
  for (size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i] == "module")
      inside = absl::StripAsciiWhitespace(TokenAt(tokens, i + 1).Name()) == module;
    if (absl::StripPrefix(tokens[i].text, "\\") != name) continue;
    size_t next = i + 1;
    while (TokenAt(tokens, next) == "[") next = After(tokens, next);
    const bool sets = assigned && TokenAt(tokens, next).IsAssignment();
    const int merit = 1 + (inside ? 2 : 0) + (sets ? 1 : 0);
    if (merit > best || (merit == best && sets)) found = listing_.lines[i];
    best = std::max(best, merit);
  }
  return found;
}

}  // namespace tscgrid::verilog

#include "common/input/verilog/tokens.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace tscgrid::verilog {
namespace {

size_t WordEnd(absl::string_view text, size_t from) {
  while (from < text.size() &&
         (absl::ascii_isalnum(text[from]) || text[from] == '_' || text[from] == '$'))
    ++from;
  return from;
}

// From the apostrophe of 4'b 10?1 to its last digit, or 0 if it is no such number.
size_t BasedLength(absl::string_view text) {
  const size_t base = text.size() > 1 && absl::ascii_tolower(text[1]) == 's' ? 2 : 1;
  if (base >= text.size() || !absl::StrContains("bodh", absl::ascii_tolower(text[base]))) return 0;
  const size_t first = std::min(text.find_first_not_of(" \t", base + 1), text.size());
  const size_t end =
      std::min(text.find_first_not_of("0123456789abcdefABCDEFxXzZ?_", first), text.size());
  // After a space, a word may be an argument of a macro.
  const bool is_word =
      first > base + 1 && first < end && absl::StrContains("abcdefABCDEF", text[first]);
  return is_word || WordEnd(text, end) > end ? base + 1 : end;
}

size_t TokenLength(absl::string_view text) {
  static constexpr std::array<absl::string_view, 32> kMarks = {
      "<<<=", ">>>=", "`\\`\"", "===", "!==", "==?", "!=?", "<<<", ">>>", "<<=", ">>=",
      "==",   "!=",   "<=",     ">=",  "<<",  ">>",  "::",  "++",  "--",  "+=",  "-=",
      "*=",   "/=",   "%=",     "&=",  "|=",  "^=",  "+:",  "-:",  "``",  "`\""};
  if (const size_t end = WordEnd(text, 0); end > 0) return end;
  if (text[0] == '\\') return std::min(text.find_first_of(" \t\n"), text.size());
  if (text[0] == '\'') return std::max<size_t>(BasedLength(text), 1);
  if (text[0] == '"') {
    size_t end = 1;
    while (end < text.size() && text[end] != '"' && text[end] != '\n')
      end += text[end] == '\\' ? 2 : 1;
    return std::min(end + (end < text.size() && text[end] == '"' ? 1 : 0), text.size());
  }
  if (absl::StrContains("(),;.[]{}", text[0])) return 1;
  for (const absl::string_view mark : kMarks) {
    if (absl::StartsWith(text, mark)) return mark.size();
  }
  return text[0] == '`' ? WordEnd(text, 1) : 1;
}

// Empty for any other comment.
absl::string_view DirectiveOf(absl::string_view comment) {
  comment = absl::StripLeadingAsciiWhitespace(comment.substr(2));
  if (!absl::ConsumePrefix(&comment, "synopsys") && !absl::ConsumePrefix(&comment, "synthesis"))
    return "";
  comment = absl::StripLeadingAsciiWhitespace(comment);
  return absl::StartsWith(comment, "translate_off")  ? "`translate_off"
         : absl::StartsWith(comment, "translate_on") ? "`translate_on"
                                                     : "";
}

// Or 0, if no comment starts here.
size_t CommentLength(absl::string_view text) {
  if (absl::StartsWith(text, "//")) return std::min(text.find('\n'), text.size());
  if (!absl::StartsWith(text, "/*")) return 0;
  const size_t end = text.find("*/", 2);
  return end == absl::string_view::npos ? text.size() : end + 2;
}

Tokens Split(absl::string_view text, int file) {
  Tokens tokens;
  Token next{.file = file, .line = 1, .starts_line = true};
  bool continued = false;
  while (!text.empty()) {
    size_t length = CommentLength(text);
    if (length > 0) {
      const absl::string_view comment = text.substr(0, length);
      const bool is_open = comment[1] == '*' && (length < 4 || !absl::EndsWith(comment, "*/"));
      if (const absl::string_view directive = is_open ? "`open_comment" : DirectiveOf(comment);
          !directive.empty())
        tokens.push_back({directive, file, next.line, true, true});
      continued = absl::EndsWith(comment, "\\");
      next.spaced = true;
    } else if (text[0] == '\\' &&
               absl::StartsWith(
                   text.substr(std::min(text.find_first_not_of(" \t", 1), text.size())), "\n")) {
      length = 1;
      continued = true;
    } else if (absl::ascii_isspace(text[0])) {
      length = 1;
      next.spaced = true;
      if (text[0] == '\n' && !std::exchange(continued, false)) next.starts_line = true;
    } else {
      length = TokenLength(text);
      next.text = text.substr(0, length);
      tokens.push_back(next);
      next.spaced = next.starts_line = false;
    }
    next.line += static_cast<int>(std::count(text.begin(), text.begin() + length, '\n'));
    text.remove_prefix(length);
  }
  return tokens;
}

}  // namespace

bool Token::IsAny(std::initializer_list<absl::string_view> texts) const {
  return std::ranges::find(texts, text) != texts.end();
}

bool Token::IsWord() const {
  return !text.empty() && (absl::ascii_isalpha(text[0]) || text[0] == '_' || text[0] == '\\');
}

bool Token::IsAssignment() const {
  return IsAny({"=", "<=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "<<<=",
                ">>>=", "++", "--"});
}

std::string Token::Name() const { return std::string(absl::StripPrefix(text, "\\")); }

const Token& TokenAt(TokenSpan tokens, size_t index) {
  static const Token kOutside;
  return index < tokens.size() ? tokens[index] : kOutside;
}

size_t After(TokenSpan tokens, size_t index) {
  for (int depth = 0; index < tokens.size(); ++index) {
    depth += tokens[index].Opens() ? 1 : tokens[index].Closes() ? -1 : 0;
    if (depth <= 0) return index + 1;
  }
  return tokens.size();
}

size_t Find(TokenSpan tokens, size_t from, std::initializer_list<absl::string_view> texts) {
  while (from < tokens.size() && !tokens[from].IsAny(texts) && !tokens[from].Closes())
    from = After(tokens, from);
  return std::min(from, tokens.size());
}

void Compact(Tokens& tokens) {
  for (size_t i = 1; i < tokens.size(); ++i)
    tokens[i].spaced = tokens[i].spaced || tokens[i - 1].text.empty();
  std::erase_if(tokens, [](const Token& token) { return token.text.empty(); });
}

Tokens SourceFiles::Lex(const std::string& path, std::string text) {
  const auto file = std::ranges::find(paths_, path) - paths_.begin();
  if (file == std::ssize(paths_)) paths_.push_back(path);
  return Split(Keep(std::move(text)), static_cast<int>(file));
}

Tokens SourceFiles::Make(const Token& place, std::string text) {
  Tokens tokens = Split(Keep(std::move(text)), place.file);
  for (Token& token : tokens) {
    token.line = place.line;
    token.starts_line = false;
  }
  return tokens;
}

Listing::Listing(const SourceFiles& sources, Tokens all)
    : tokens(std::move(all)), places(sources.paths()) {
  lines.reserve(tokens.size());
  const Token* start = nullptr;  // Of the line.
  bool escaped = false;
  for (const Token& token : tokens) {
    const bool parted = token.spaced || std::exchange(escaped, false);
    if (start == nullptr || (parted && (token.file != start->file || token.line != start->line))) {
      if (start != nullptr) text += " \n";
      start = &token;
      places.AddLine(token.file, token.line);
    } else if (parted) {
      text += ' ';
    }
    absl::StrAppend(&text, token.text);
    lines.push_back(places.line_count());
    for (const char c : token.text) {
      if (c == '\n') places.AddLine(token.file, token.line);
    }
    escaped = token.text[0] == '\\';
  }
  text += " \n";
}

absl::string_view Listing::TextOf(int line) const {
  for (const absl::string_view one : absl::StrSplit(text, '\n')) {
    if (--line == 0) return one;
  }
  return "";
}

}  // namespace tscgrid::verilog

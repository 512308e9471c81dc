// Verilog as a list of tokens, each of which knows where the user wrote it.
#pragma once

#include <cstdint>
#include <deque>
#include <initializer_list>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "common/formats/source.h"

namespace tscgrid::verilog {

struct Token {
  absl::string_view text;
  int file = 0;
  int line = 0;
  bool spaced = true;        // White space comes before it.
  bool starts_line = false;  // A line that a backslash continues does not count.
  uint8_t depth = 0;         // Of macros and includes.

  bool operator==(absl::string_view other) const { return text == other; }
  bool IsAny(std::initializer_list<absl::string_view> texts) const;
  // An identifier or a keyword.
  bool IsWord() const;
  bool IsString() const { return text.size() > 1 && text[0] == '"' && text.back() == '"'; }
  bool IsAssignment() const;
  bool Opens() const { return IsAny({"(", "[", "{"}); }
  bool Closes() const { return IsAny({")", "]", "}"}); }
  // Without the backslash of an escaped identifier.
  std::string Name() const;
};

using Tokens = std::vector<Token>;
using TokenSpan = std::span<const Token>;

// An empty token stands for whatever is outside the list.
const Token& TokenAt(TokenSpan tokens, size_t index);

// The index after the token, or after the whole group if the token opens one.
size_t After(TokenSpan tokens, size_t index);

// The first index from `from` on that has one of the texts outside all groups, or that closes an
// outer group, or else the end.
size_t Find(TokenSpan tokens, size_t from, std::initializer_list<absl::string_view> texts);

// Removes the tokens whose text has been emptied.
void Compact(Tokens& tokens);

// Owns the text that tokens view, and the names of their files.
class SourceFiles {
 public:
  // Comments are dropped, but translate_off and translate_on become directives of those names.
  Tokens Lex(const std::string& path, std::string text);
  // Tokens that stand where `place` does.
  Tokens Make(const Token& place, std::string text);
  absl::string_view Keep(std::string text) { return texts_.emplace_back(std::move(text)); }

  const std::vector<std::string>& paths() const { return paths_; }

  template <class... Parts>
  std::string At(const Token& token, const Parts&... text) const {
    return Placed(paths_[token.file], token.line, text...);
  }
  template <class... Parts>
  absl::Status Error(const Token& token, const Parts&... cause) const {
    return BadInput(At(token, cause...));
  }

 private:
  std::deque<std::string> texts_;
  std::vector<std::string> paths_;
};

// Tokens as one text, with a line for each line that they came from.
struct Listing {
  Listing(const SourceFiles& sources, Tokens all);

  absl::string_view TextOf(int line) const;

  Tokens tokens;
  std::vector<int> lines;  // By token.
  std::string text;
  Places places;
};

}  // namespace tscgrid::verilog

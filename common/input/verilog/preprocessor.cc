#include "common/input/verilog/preprocessor.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "common/base/files.h"
#include "common/circuit/limits.h"
#include "common/input/verilog/statements.h"

namespace tscgrid::verilog {
namespace {

bool IsWordCharacter(char c) { return absl::ascii_isalnum(c) || c == '_' || c == '$'; }

// A loop's counter does not count.
bool IsSet(TokenSpan tokens, size_t index) {
  if (!tokens[index].IsWord() || TokenAt(tokens, index - 1) == "(") return false;
  size_t sign = index + 1;
  while (TokenAt(tokens, sign) == "[") sign = After(tokens, sign);
  return TokenAt(tokens, sign).IsAny({"=", "<="}) &&
         TokenAt(tokens, Find(tokens, sign, {";"})) == ";";
}

// Between the commas of a list.
std::vector<Tokens> ItemsOf(TokenSpan list) {
  std::vector<Tokens> items;
  for (size_t start = 0; start <= list.size();) {
    const size_t end = Find(list, start, {","});
    const TokenSpan item = list.subspan(start, end - start);
    items.emplace_back(item.begin(), item.end());
    start = end + 1;
  }
  return items;
}

}  // namespace

std::optional<std::string> FindFile(const std::string& name,
                                    const std::vector<std::string>& folders) {
  for (const std::string& folder : folders) {
    const std::filesystem::path path = std::filesystem::path(folder) / name;
    if (std::error_code error; std::filesystem::is_regular_file(path, error)) return path.string();
  }
  return std::nullopt;
}

absl::StatusOr<std::string> ReadText(const std::string& path) {
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path, kMaxFileBytes));
  return DecodeText(path, std::move(bytes));
}

absl::Status Preprocessor::Define(const std::string& macro) {
  const std::string name = macro.substr(0, macro.find('='));
  if (name.empty() || absl::ascii_isdigit(name[0]) || !std::ranges::all_of(name, IsWordCharacter))
    return BadInput("-D takes NAME or NAME=VALUE, not ", Quoted(macro));
  macros_[name] = {.body = sources_.Make({}, name == macro ? "1" : macro.substr(name.size() + 1))};
  return absl::OkStatus();
}

Token Preprocessor::Take() {
  if (pending_.empty()) return {};
  const Token token = pending_.back();
  pending_.pop_back();
  return token;
}

Tokens Preprocessor::TakeLine() {
  Tokens line;
  while (!pending_.empty() && !pending_.back().starts_line) line.push_back(Take());
  return line;
}

absl::Status Preprocessor::PutBack(const Token& cause, const Tokens& tokens) {
  constexpr size_t kMostTokens = 10'000'000;
  if (cause.depth >= kMaxNesting)
    return sources_.Error(cause, Quoted(cause.text),
                          " leads back to itself, or is over the limit of ", kMaxNesting,
                          " levels");
  if ((made_ += tokens.size() + 1) > kMostTokens)
    return sources_.Error(cause, "macros and includes are over the limit of ", kMostTokens,
                          " words and marks");
  for (size_t i = tokens.size(); i-- > 0;) pending_.emplace_back(tokens[i]).depth = cause.depth + 1;
  return absl::OkStatus();
}

void Preprocessor::Append(const Token& token, Tokens& tokens) {
  const bool joins = !token.spaced && !tokens.empty() && IsWordCharacter(token.text[0]) &&
                     IsWordCharacter(tokens.back().text.back()) &&
                     tokens.back().text.size() < kMaxNameBytes;
  if (joins) {
    tokens.back().text = sources_.Keep(absl::StrCat(tokens.back().text, token.text));
  } else {
    tokens.push_back(token);
  }
}

// First values are a common and harmless use.
void Preprocessor::WarnOfSkippedAssignments(TokenSpan kept) {
  const Tokens skipped = std::exchange(skipped_, {});
  if (skipped.empty()) return;
  absl::flat_hash_set<absl::string_view> set;
  for (size_t i = 0; i < kept.size(); ++i) {
    if (IsSet(kept, i)) set.insert(kept[i].text);
  }
  for (size_t i = 0; i < skipped.size(); ++i) {
    if (skipped[i] == "initial") {
      const std::optional<Statement> block = ParseStatement(skipped, i + 1);
      i = block ? block->end - 1 : i;
    } else if (IsSet(skipped, i) && set.contains(skipped[i].text)) {
      warnings_.push_back(
          sources_.At(skipped[i], Quoted(skipped[i].Name()),
                      " is set under translate_off, which a simulator runs, and synthesis and "
                      "tscgrid do not; take the comments away if it should count"));
      return;
    }
  }
}

absl::StatusOr<Tokens> Preprocessor::Run(const std::string& path, std::string text) {
  pending_ = sources_.Lex(path, std::move(text));
  std::ranges::reverse(pending_);
  Tokens result;
  while (!pending_.empty()) {
    const Token token = Take();
    if (token.text[0] == '`') {
      RETURN_IF_ERROR(ReadDirective(token, result));
    } else if (IsActive()) {
      Append(token, result);
    } else if (conditions_.empty() || conditions_.back().holds) {
      skipped_.push_back(token);
    }
  }
  WarnOfSkippedAssignments(result);
  if (!conditions_.empty()) return sources_.Error(conditions_.back().start, "this has no `endif");
  if (untranslated_)
    return sources_.Error(*untranslated_, "this translate_off has no translate_on");
  return result;
}

absl::Status Preprocessor::ReadDirective(const Token& directive, Tokens& result) {
  if (directive == "`open_comment")
    return sources_.Error(directive, "this comment is never closed");
  if (directive.IsAny({"`ifdef", "`ifndef", "`elsif", "`else", "`endif"}))
    return ReadCondition(directive);
  if (directive.IsAny({"`translate_off", "`translate_on"})) {
    if (conditions_.empty() || conditions_.back().holds)
      untranslated_ = directive == "`translate_off" ? std::optional(directive) : std::nullopt;
  } else if (!IsActive()) {
    if (directive == "`define") TakeLine();
  } else if (directive == "`define") {
    return ReadDefinition(directive);
  } else if (directive == "`include") {
    return Include(directive);
  } else if (directive == "`undef") {
    macros_.erase(Take().Name());
  } else if (const auto macro = macros_.find(directive.text.substr(1)); macro != macros_.end()) {
    return Expand(directive, macro->second);
  } else if (directive == "`default_nettype") {
    if (const Token type = Take(); !type.IsAny({"none", "wire", "tri", "uwire"}))
      return sources_.Error(directive, "nets of the type ", Quoted(type.text),
                            " are not plain logic; declare each as a wire");
  } else if (directive == "`timescale") {
    // Such as "1 ns / 10ps".
    for (int units = 0; units < 2 && !pending_.empty() && !pending_.back().starts_line;)
      units += absl::EndsWith(Take().text, "s") ? 1 : 0;
  } else if (directive.IsAny({"`line", "`pragma", "`begin_keywords", "`default_decay_time",
                              "`default_trireg_strength"})) {
    TakeLine();
  } else if (directive.IsAny({"`__FILE__", "`__LINE__"})) {
    result.emplace_back(directive).text =
        directive == "`__LINE__" ? sources_.Keep(absl::StrCat(directive.line)) : "\"\"";
  } else if (!directive.IsAny({"`resetall", "`celldefine", "`endcelldefine", "`end_keywords",
                               "`nounconnected_drive", "`protect", "`endprotect",
                               "`delay_mode_path", "`delay_mode_unit", "`delay_mode_zero",
                               "`delay_mode_distributed", "`suppress_faults", "`nosuppress_faults",
                               "`enable_portfaults", "`disable_portfaults"})) {
    result.push_back(directive);
  }
  return absl::OkStatus();
}

absl::Status Preprocessor::ReadCondition(const Token& directive) {
  if (directive.IsAny({"`ifdef", "`ifndef"})) {
    conditions_.push_back({directive, false, !conditions_.empty() && !conditions_.back().holds});
  } else if (conditions_.empty()) {
    return sources_.Error(directive, "this ", directive.text, " has no `ifdef");
  }
  if (directive == "`endif") {
    conditions_.pop_back();
    return absl::OkStatus();
  }
  bool holds = true;
  if (directive != "`else") {
    const Token name = Take();
    if (!name.IsWord())
      return sources_.Error(directive, directive.text, " needs the name of a macro");
    holds = macros_.contains(name.Name()) == (directive != "`ifndef");
  }
  Condition& condition = conditions_.back();
  condition.holds = holds && !condition.is_settled;
  condition.is_settled = condition.is_settled || holds;
  return absl::OkStatus();
}

absl::Status Preprocessor::ReadDefinition(const Token& directive) {
  const Tokens line = TakeLine();
  if (!TokenAt(line, 0).IsWord())
    return sources_.Error(directive, "`define needs the name of a macro");
  Macro macro{.takes_arguments = TokenAt(line, 1) == "(" && !line[1].spaced};
  const size_t body = macro.takes_arguments ? After(line, 1) : 1;
  if (body > 3) {
    for (const Tokens& item : ItemsOf(TokenSpan(line).subspan(2, body - 3))) {
      if (!TokenAt(item, 0).IsWord() || (item.size() > 1 && item[1] != "="))
        return sources_.Error(directive, "an argument of ", Quoted(line[0].text), " needs a name");
      auto& [name, preset] = macro.arguments.emplace_back(item[0].text, std::nullopt);
      if (item.size() > 1) preset.emplace(item.begin() + 2, item.end());
    }
  }
  macro.body.assign(line.begin() + static_cast<ptrdiff_t>(body), line.end());
  macros_[line[0].Name()] = std::move(macro);
  return absl::OkStatus();
}

absl::Status Preprocessor::Include(const Token& directive) {
  Token name = Take();
  while (absl::StartsWith(name.text, "`") && macros_.contains(name.text.substr(1))) {
    RETURN_IF_ERROR(Expand(name, macros_.at(name.text.substr(1))));
    name = Take();
  }
  if (!name.IsString()) return sources_.Error(directive, "`include needs a file's name in quotes");
  std::string wanted(name.text.substr(1, name.text.size() - 2));
  std::ranges::replace(wanted, '\\', '/');
  std::vector<std::string> folders = {
      std::filesystem::path(sources_.paths()[directive.file]).parent_path()};
  folders.insert(folders.end(), folders_.begin(), folders_.end());
  const std::optional<std::string> path = FindFile(wanted, folders);
  if (!path)
    return sources_.Error(directive, "cannot find ", Quoted(wanted),
                          " to include; name its folder with -I");
  ASSIGN_OR_RETURN(std::string text, ReadText(*path));
  if (!pending_.empty()) pending_.back().spaced = pending_.back().starts_line = true;
  return PutBack(directive, sources_.Lex(*path, std::move(text)));
}

absl::StatusOr<std::vector<Tokens>> Preprocessor::TakeArguments(const Token& use,
                                                                const Macro& macro) {
  if (!macro.takes_arguments) return std::vector<Tokens>();
  if (Take() != "(") return sources_.Error(use, "macro ", Quoted(use.text), " needs its arguments");
  Tokens list;
  for (int depth = 0; depth > 0 || pending_.empty() || pending_.back() != ")";) {
    if (pending_.empty())
      return sources_.Error(use, "the arguments of ", Quoted(use.text), " are never closed");
    list.push_back(Take());
    depth += list.back().Opens() ? 1 : list.back().Closes() ? -1 : 0;
  }
  Take();
  std::vector<Tokens> values = ItemsOf(list);
  const size_t given = list.empty() && macro.arguments.empty() ? 0 : values.size();
  values.resize(macro.arguments.size());
  bool fits = given <= values.size();
  for (size_t i = 0; i < values.size(); ++i) {
    const std::optional<Tokens>& preset = macro.arguments[i].second;
    if (values[i].empty() && preset) values[i] = *preset;
    fits = fits && (i < given || preset);
  }
  if (fits) return values;
  return sources_.Error(use, "macro ", Quoted(use.text), " takes ", values.size(),
                        " arguments, not ", given);
}

absl::Status Preprocessor::Expand(const Token& use, const Macro& macro) {
  ASSIGN_OR_RETURN(const std::vector<Tokens> values, TakeArguments(use, macro));
  Tokens made;
  std::optional<std::string> quoted;  // Between `" and `".
  bool pasted = false;
  for (const Token& token : macro.body) {
    if (token == "``") {
      pasted = true;
      continue;
    }
    const auto argument = std::ranges::find_if(
        macro.arguments, [&](const auto& entry) { return token == entry.first; });
    Tokens pieces = argument == macro.arguments.end() ? Tokens{token}
                                                      : values[argument - macro.arguments.begin()];
    if (!pieces.empty()) pieces[0].spaced = token.spaced && !pasted;
    if (token == "`\"" && !quoted) {
      quoted = "\"";
    } else if (token == "`\"") {
      made.push_back({sources_.Keep(*std::exchange(quoted, std::nullopt) + "\"")});
    } else {
      for (const Token& piece : pieces) {
        if (quoted) {
          absl::StrAppend(&*quoted, piece.spaced ? " " : "",
                          piece == "`\\`\"" ? "\\\"" : piece.text);
        } else {
          Append(piece, made);
        }
      }
    }
    pasted = false;
  }
  for (Token& token : made) token = {token.text, use.file, use.line, token.spaced};
  if (!made.empty()) {
    made[0].spaced = use.spaced;
  } else if (!pending_.empty()) {
    pending_.back().spaced = pending_.back().spaced || use.spaced;
  }
  return PutBack(use, made);
}

}  // namespace tscgrid::verilog

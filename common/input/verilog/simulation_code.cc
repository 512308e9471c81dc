#include "common/input/verilog/simulation_code.h"

#include <algorithm>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "common/input/verilog/statements.h"

namespace tscgrid::verilog {
namespace {

// A bare semicolon cannot be the branch of a generate.
constexpr absl::string_view kEmptyItem = "initial begin end";

void Erase(Tokens& tokens, size_t begin, size_t end, absl::string_view filler = "") {
  for (size_t i = begin; i < std::min(end, tokens.size()); ++i) {
    tokens[i].text = i == begin ? filler : "";
    tokens[i].spaced = true;
  }
}

bool IsWatchingTask(const Token& token) {
  const auto starts = [&](const char* prefix) { return absl::StartsWith(token.text, prefix); };
  return starts("$") &&
         std::ranges::any_of(
             std::initializer_list<const char*>{
                 "$display", "$write",      "$strobe",         "$monitor", "$fdisplay", "$fwrite",
                 "$fstrobe", "$fmonitor",   "$fclose",         "$fflush",  "$dump",     "$fsdb",
                 "$finish",  "$stop",       "$exit",           "$error",   "$warning",  "$info",
                 "$fatal",   "$timeformat", "$printtimescale", "$assert"},
             starts);
}

class SimulationCodeRemover {
 public:
  explicit SimulationCodeRemover(Tokens& tokens) : tokens_(tokens) {}

  void Run() {
    for (size_t i = 0; i < tokens_.size(); ++i) {
      const bool is_label = At(i - 1) == ":" && At(i - 2).IsAny({"begin", "end"});
      if (At(i).IsAny({"unique", "unique0", "priority"}) && !is_label &&
          At(i + 1).IsAny({"case", "casez", "casex", "if"}))
        tokens_[i].text = "";
      if (At(i).IsAny({"task", "function"})) {
        const size_t end = Find(tokens_, i, {"(", ";"});
        own_names_.insert(At(end - 1).text);
      }
      if (absl::StartsWith(At(i).text, "end")) own_names_.insert(At(i).text);
    }
    Compact(tokens_);
    for (size_t i = 0; i < tokens_.size();) i = std::max(CleanItem(i), i + 1);
    Compact(tokens_);
  }

 private:
  enum class Effect { kNone, kWatches, kSets };

  const Token& At(size_t index) const { return TokenAt(tokens_, index); }

  // Gives the index after it. Verilog-2005 lets the newer keywords be names, so each goes by what
  // stands around it.
  size_t CleanItem(size_t i) {
    const Token token = At(i);
    const bool is_labelled = At(i - 1) == ":" && At(i - 2).IsWord() && At(i - 2) != "default";
    const size_t previous = i - (is_labelled ? 3 : 1);
    const bool starts_item =
        At(previous).IsAny({";", "", kEmptyItem}) || absl::StartsWith(At(previous).text, "end") ||
        At(previous).IsAny({"begin", "generate", "else"}) || At(previous - 1) == ":";
    if (token.Opens()) return After(tokens_, i);
    if (token.IsAny({"always", "always_comb", "always_ff", "always_latch", "initial"}))
      return CleanProcess(i);
    if (token.IsAny({"function", "task"})) return CleanSubroutine(i);
    if (IsAssertion(tokens_, i) && (At(i + 1).IsWord() || starts_item) &&
        !own_names_.contains(token.text)) {
      const std::optional<Statement> assertion = ParseStatement(tokens_, i);
      if (assertion) EraseItem(tokens_, previous + 1, assertion->end);
      return assertion ? assertion->end : i;
    }
    if (!starts_item || At(i - 1) == ":" ||
        !token.IsAny({"final", "default", "specify", "property", "sequence", "covergroup",
                      "clocking", "bind", "timeunit", "timeprecision"}))
      return i;
    if (token == "final" && (At(i + 1).IsAny({"begin", "if"}) || IsWatchingTask(At(i + 1)))) {
      const std::optional<Statement> block = ParseStatement(tokens_, i + 1);
      if (block) Erase(tokens_, i, block->end);
      return block ? block->end : i;
    }
    const bool is_default = token == "default" && At(i + 1).IsAny({"clocking", "disable"});
    size_t end = Find(tokens_, i, {";"}) + 1;
    const std::string closer = absl::StrCat("end", At(is_default ? i + 1 : i).text);
    const bool has_body =
        (token.IsAny({"specify", "property", "sequence", "covergroup", "clocking"}) ||
         (is_default && end > i + 4)) &&
        own_names_.contains(closer);
    if (has_body) {
      end = std::find(tokens_.begin() + static_cast<ptrdiff_t>(i), tokens_.end(), closer) -
            tokens_.begin() + 1;
      if (At(end) == ":") end += 2;
    }
    const bool is_bind = token == "bind" && At(i + 1).IsWord() && At(i + 2) != "(";
    if (!has_body && !is_default && !is_bind && !token.IsAny({"timeunit", "timeprecision"}))
      return i;
    Erase(tokens_, i, end);
    return end;
  }

  size_t CleanProcess(size_t i) {
    const std::optional<Statement> body = ParseStatement(tokens_, i + 1);
    if (!body) return i;
    if (Clean(*body) == Effect::kWatches) EraseItem(tokens_, i, body->end);
    return body->end;
  }

  size_t CleanSubroutine(size_t i) {
    for (i = Find(tokens_, i, {";"}) + 1; !At(i).IsAny({"endfunction", "endtask"});) {
      const std::optional<Statement> statement = ParseStatement(tokens_, i);
      if (!statement) break;
      Clean(*statement);
      i = statement->end;
    }
    return i;
  }

  Effect Clean(const Statement& statement) {
    using Kind = Statement::Kind;
    const Token first = At(statement.keyword);
    Effect effect = Effect::kNone;
    if (statement.kind == Kind::kSimple && first != ";")
      effect = IsWatchingTask(first) ? Effect::kWatches : Effect::kSets;
    if (statement.kind == Kind::kAssertion)
      effect = own_names_.contains(first.text) ? Effect::kSets : Effect::kWatches;
    // A loop with an empty body may be there to count.
    if (statement.kind == Kind::kLoop) effect = Effect::kSets;
    for (const Statement& inner : statement.inner) effect = std::max(effect, Clean(inner));
    if (effect == Effect::kWatches) Erase(tokens_, statement.begin, statement.end, ";");
    if (effect == Effect::kSets && statement.kind == Kind::kAssertion &&
        !own_names_.contains(first.text))
      MakeChoice(statement);
    return effect;
  }

  // An immediate assertion whose action sets a signal is an `if`.
  void MakeChoice(const Statement& assertion) {
    if (At(assertion.keyword + 1) != "(") return;
    Erase(tokens_, assertion.begin, assertion.keyword + 1, "if");
    Token& next = tokens_[After(tokens_, assertion.keyword + 1)];
    if (next == "else") next.text = "; else";
  }

  Tokens& tokens_;
  // Of tasks and functions, and the closing keywords that occur.
  absl::flat_hash_set<absl::string_view> own_names_;
};

}  // namespace

void EraseItem(Tokens& tokens, size_t begin, size_t end) { Erase(tokens, begin, end, kEmptyItem); }

void RemoveSimulationCode(Tokens& tokens) { SimulationCodeRemover(tokens).Run(); }

}  // namespace tscgrid::verilog

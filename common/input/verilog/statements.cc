#include "common/input/verilog/statements.h"

#include <utility>

namespace tscgrid::verilog {
namespace {

class StatementParser {
 public:
  StatementParser(TokenSpan tokens, size_t begin) : tokens_(tokens), next_(begin) {}

  bool Parse(Statement& statement, int depth) {
    constexpr int kDeepest = 2000;
    statement.begin = next_;
    if (Peek().IsWord() && !Peek().IsAny({"begin", "fork"}) && Peek(1) == ":") next_ += 2;
    statement.keyword = next_;
    statement.kind = Statement::Kind::kCompound;
    const bool parsed =
        depth < kDeepest && next_ < tokens_.size() && ParseRest(statement, depth + 1);
    statement.end = next_;
    return parsed && next_ <= tokens_.size();
  }

 private:
  const Token& Peek(size_t ahead = 0) const { return TokenAt(tokens_, next_ + ahead); }

  bool Skip(std::initializer_list<absl::string_view> texts) {
    if (!Peek().IsAny(texts)) return false;
    ++next_;
    return true;
  }

  bool SkipBrackets() {
    if (Peek() != "(") return false;
    next_ = After(tokens_, next_);
    return true;
  }

  bool ParseRest(Statement& statement, int depth) {
    const auto inner = [&] { return Parse(statement.inner.emplace_back(), depth); };
    if (Skip({"begin", "fork"})) {
      if (Skip({":"})) ++next_;
      while (!Skip({"end", "join", "join_any", "join_none"})) {
        if (!inner()) return false;
      }
      if (Skip({":"})) ++next_;
      return true;
    }
    if (Skip({"if"})) return SkipBrackets() && inner() && (!Skip({"else"}) || inner());
    if (Skip({"case", "casez", "casex"})) {
      if (!SkipBrackets()) return false;
      while (!Skip({"endcase"})) {
        if (!SkipLabels() || !inner()) return false;
      }
      return true;
    }
    if (Skip({"@", "#", "wait"})) {
      next_ = After(tokens_, next_);
      while (Skip({"."})) ++next_;
      return inner();
    }
    statement.kind = Statement::Kind::kLoop;
    if (Skip({"for", "while", "repeat"})) return SkipBrackets() && inner();
    if (Skip({"forever"})) return inner();
    // These two are names in Verilog-2005.
    if (Peek() == "foreach" && Peek(1) == "(" && Skip({"foreach"}))
      return SkipBrackets() && inner();
    if (Peek() == "do" && Peek(1).IsWord() && Skip({"do"}))
      return inner() && Skip({"while"}) && SkipBrackets() && Skip({";"});
    if (IsAssertion(tokens_, next_)) {
      statement.kind = Statement::Kind::kAssertion;
      next_ = Find(tokens_, next_, {"("});
      return SkipBrackets() && (Peek() == "else" || inner()) && (!Skip({"else"}) || inner());
    }
    statement.kind = Statement::Kind::kSimple;
    next_ = Find(tokens_, next_,
                 {";", "begin", "end", "endcase", "endmodule", "endfunction", "endtask"});
    return Skip({";"});
  }

  bool SkipLabels() {
    if (Skip({"default"})) {
      Skip({":"});
      return true;
    }
    for (int open = 1; open > 0;) {
      next_ = Find(tokens_, next_, {"?", ":", ";"});
      open += Peek() == "?" ? 1 : -1;
      if (!Skip({"?", ":"})) return false;
    }
    return true;
  }

  TokenSpan tokens_;
  size_t next_;
};

}  // namespace

bool IsAssertion(TokenSpan tokens, size_t keyword) {
  return TokenAt(tokens, keyword).IsAny({"assert", "assume", "cover", "restrict", "expect"}) &&
         (TokenAt(tokens, keyword + 1).IsAny({"(", "final", "property", "sequence"}) ||
          (TokenAt(tokens, keyword + 1) == "#" && TokenAt(tokens, keyword + 2) == "0"));
}

std::optional<Statement> ParseStatement(TokenSpan tokens, size_t begin) {
  Statement statement;
  if (!StatementParser(tokens, begin).Parse(statement, 0)) return std::nullopt;
  return statement;
}

}  // namespace tscgrid::verilog

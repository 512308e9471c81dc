#include "common/input/verilog/primitives.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "common/circuit/limits.h"
#include "common/formats/builtin_cells.h"

namespace tscgrid::verilog {
namespace {

bool IsStrength(const Token& token) {
  return token.IsAny({"supply0", "strong0", "pull0", "weak0", "highz0", "supply1", "strong1",
                      "pull1", "weak1", "highz1"});
}

// A statement of primitives is the type, perhaps strengths and a delay, and a list of instances
// whose names may be left out. Each becomes a statement of its own.
class InstanceWriter {
 public:
  InstanceWriter(SourceFiles& sources, TokenSpan tokens) : sources_(sources), tokens_(tokens) {}

  absl::StatusOr<Tokens> Run(const UserPrimitives& own) && {
    for (size_t i = 0; i < tokens_.size();) {
      const Token& token = tokens_[i];
      const bool is_own = !own.empty() && token.IsWord() && own.contains(token.Name()) &&
                          At(i - 1) != "." &&
                          (StartsInstance(tokens_, i) ||
                           (At(i + 1) == "(" && (At(i - 1).IsAny({";", ")", "begin", "else"}) ||
                                                 absl::StartsWith(At(i - 1).text, "end"))));
      if (is_own || IsGatePrimitive(token.text)) {
        ASSIGN_OR_RETURN(i, WriteStatement(i));
      } else {
        // Inside brackets, `or` joins events.
        i = Copy(i, After(tokens_, i));
      }
    }
    return std::move(result_);
  }

 private:
  const Token& At(size_t index) const { return TokenAt(tokens_, index); }

  size_t Copy(size_t begin, size_t end) {
    const TokenSpan part = tokens_.subspan(begin, end - begin);
    result_.insert(result_.end(), part.begin(), part.end());
    return end;
  }

  void Write(const Token& place, absl::string_view text) {
    result_.push_back({text, place.file, place.line});
  }

  absl::StatusOr<size_t> WriteStatement(size_t i) {
    const Token& type = At(i);
    const bool is_branch = At(i - 1).IsAny({")", "else", ":"});
    if (At(++i) == "(" && IsStrength(At(i + 1))) {
      if (absl::StartsWith(At(i + 1).text, "highz") || absl::StartsWith(At(i + 3).text, "highz"))
        return sources_.Error(type,
                              "a gate of strength highz lets its output float, which logic gates "
                              "cannot; drive both levels");
      i = After(tokens_, i);
    }
    if (At(i) == "#") {
      i = After(tokens_, i + 1);
      if (At(i) == ".") i += 2;
    }
    const bool needs_block = is_branch && At(Find(tokens_, i, {",", ";"})) == ",";
    if (needs_block) Write(type, "begin");
    const absl::string_view module =
        sources_.Keep(absl::StrCat("\\", kPrimitivePrefix, type.Name()));
    for (bool more = true; more; more = At(i++) == ",") {
      if (i >= tokens_.size())
        return sources_.Error(type, "this ", Quoted(type.Name()), " is cut short");
      const Token& start = At(i);
      const bool is_named = start.IsWord();
      i += is_named ? 1 : 0;
      Write(start, module);
      if (At(i) == "[") i = WriteRange(i);
      Write(start,
            is_named ? start.text : sources_.Keep(absl::StrCat("tscgrid_unnamed_", ++unnamed_)));
      if (At(i) != "(" || !At(After(tokens_, i)).IsAny({",", ";"}))
        return sources_.Error(start, "syntax error: this ", Quoted(type.Name()),
                              " needs its terminals in brackets, and then a semicolon");
      i = Copy(i, After(tokens_, i));
      Write(At(i), ";");
    }
    if (needs_block) Write(type, "end");
    return i;
  }

  size_t WriteRange(size_t open) {
    const size_t colon = Find(tokens_, open + 1, {":"});
    const size_t end = After(tokens_, open);
    Write(At(open), "#(.LEFT(");
    Copy(open + 1, colon);
    Write(At(open), "), .RIGHT(");
    if (At(colon) == ":" && colon + 1 < end) {
      Copy(colon + 1, end - 1);
    } else {
      Write(At(open), "1");
    }
    Write(At(open), "))");
    return end;
  }

  SourceFiles& sources_;
  TokenSpan tokens_;
  Tokens result_;
  int unnamed_ = 0;
};

}  // namespace

// A row that needs an x among its inputs matches no word.
absl::StatusOr<UserPrimitive> ReadUserPrimitive(const SourceFiles& sources, const Unit& unit) {
  const TokenSpan tokens = unit.tokens;
  const auto error = [&](size_t i, const char* cause) {
    return sources.Error(tokens[std::min(i, tokens.size() - 1)], "user primitive ",
                         Quoted(unit.name), cause);
  };
  UserPrimitive primitive{static_cast<int>(PortsOf(tokens).size()) - 1};
  size_t i = Find(tokens, 0, {"table"});
  if (primitive.inputs < 1 || primitive.inputs > kMaxEnumeratedInputs ||
      TokenAt(tokens, i) != "table")
    return error(0, " needs an output, from 1 to 16 inputs, and a table");
  Cover zeros;
  for (++i; TokenAt(tokens, i) != "endtable"; ++i) {
    const size_t start = i;
    std::string row;
    for (; i < tokens.size() && tokens[i] != ";"; ++i) row += absl::AsciiStrToLower(tokens[i].text);
    std::vector<std::string> fields = absl::StrSplit(row, ':');
    if (fields.size() > 2)
      return error(
          start, " holds state, and only combinational ones are read; write it as an always block");
    if (fields.size() != 2 || std::ssize(fields[0]) != primitive.inputs ||
        fields[0].find_first_not_of("01x?b") != std::string::npos || fields[1].size() != 1 ||
        !absl::StrContains("01x", fields[1])) {
      return error(start, " needs a 0, 1, x, b or ? for each input, and then a 0, 1 or x");
    }
    if (absl::StrContains(row, 'x')) continue;
    std::ranges::replace_if(
        fields[0], [](char c) { return c == '?' || c == 'b'; }, '-');
    (fields[1] == "1" ? primitive.ones : zeros).cubes.push_back(fields[0]);
  }
  std::vector<Net> pins(primitive.inputs);
  std::iota(pins.begin(), pins.end(), 0);
  const TruthTable one = LocalFunction({"", pins, primitive.ones});
  const TruthTable zero = LocalFunction({"", pins, zeros});
  if ((one & zero).Any()) return error(0, " has rows that give both 0 and 1 for the same inputs");
  if ((~(one | zero)).Any()) {
    zeros.cubes.insert(zeros.cubes.end(), primitive.ones.cubes.begin(), primitive.ones.cubes.end());
    primitive.undefined = Cover{std::move(zeros.cubes), false};
  }
  return primitive;
}

absl::StatusOr<Tokens> PrimitivesAsInstances(SourceFiles& sources, TokenSpan tokens,
                                             const UserPrimitives& own) {
  return InstanceWriter(sources, tokens).Run(own);
}

// As Yosys would, this makes a chain of a gate of more than two inputs.
void AddGatePrimitive(const std::string& keyword, std::vector<std::string> nets, int line,
                      NamePool& names, Model& model) {
  const std::string kind = absl::AsciiStrToUpper(keyword);
  const auto add = [&](const std::string& output, std::vector<std::string> inputs,
                       const std::string& as) {
    const int width = static_cast<int>(inputs.size());
    model.parts.push_back({.line = line,
                           .output = output,
                           .inputs = std::move(inputs),
                           .cover = CoverOfGate(as, width).value(),
                           .instantiated = true});
  };
  const auto fresh = [&] { return names.Fresh(absl::StrCat("$g", model.parts.size())); };
  if (nets.size() < 2 || !CoverOfGate(kind, 1)) {
    model.parts.push_back({.kind = Part::Kind::kInstance,
                           .line = line,
                           .output = nets.empty() ? "" : nets[0],
                           .type = keyword});
  } else if (nets.size() > 2 && (kind == "BUF" || kind == "NOT")) {
    // The last terminal is the input. Each output has a pin of its own, which a buffer stands for.
    const std::string shared = fresh();
    add(shared, {nets.back()}, kind);
    for (size_t i = 0; i + 1 < nets.size(); ++i) add(nets[i], {shared}, "BUF");
  } else {
    const std::string inner = kind == "NAND"   ? "AND"
                              : kind == "NOR"  ? "OR"
                              : kind == "XNOR" ? "XOR"
                                               : kind;
    for (size_t i = 2; i + 1 < nets.size(); ++i) {
      const std::string partial = fresh();
      add(partial, {nets[i - 1], nets[i]}, inner);
      nets[i] = partial;
    }
    add(nets[0], {nets.end() - (nets.size() > 2 ? 2 : 1), nets.end()}, kind);
  }
}

}  // namespace tscgrid::verilog

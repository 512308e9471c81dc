#include "common/input/verilog/units.h"

#include <algorithm>
#include <utility>

namespace tscgrid::verilog {
namespace {

constexpr absl::string_view kBlackBoxMark = "`blackbox";

void DropAttributes(Tokens& tokens) {
  for (size_t i = 0; i + 1 < tokens.size(); ++i) {
    if (tokens[i] != "(" || tokens[i + 1] != "*" || tokens[i + 1].spaced ||
        TokenAt(tokens, i - 1) == "@")
      continue;
    const size_t end = After(tokens, i);
    if (tokens[end - 1] != ")" || tokens[end - 2] != "*") return Compact(tokens);
    bool is_black_box = false;
    for (size_t k = i; k < end; ++k) {
      is_black_box = is_black_box || (tokens[k] == "blackbox" && TokenAt(tokens, k + 2) != "0");
      tokens[k].text = "";
    }
    if (is_black_box && TokenAt(tokens, end).IsAny({"module", "("})) tokens[i].text = kBlackBoxMark;
    i = end - 1;
  }
  Compact(tokens);
}

// Empty unless the token opens a unit.
std::string CloserOf(TokenSpan tokens, size_t i) {
  const Token& token = tokens[i];
  if (token == "macromodule") return "endmodule";
  if (token == "interface" && TokenAt(tokens, i + 1) == "class") return "endclass";
  const bool opens = token.IsAny(
      {"module", "primitive", "package", "interface", "program", "class", "checker", "config"});
  return opens && TokenAt(tokens, i - 1) != "typedef" ? absl::StrCat("end", token.text) : "";
}

}  // namespace

absl::StatusOr<FileContents> SplitIntoUnits(const SourceFiles& sources, Tokens tokens) {
  DropAttributes(tokens);
  FileContents contents;
  bool is_black_box = false;
  for (size_t i = 0; i < tokens.size();) {
    const std::string closer = CloserOf(tokens, i);
    if (closer.empty()) {
      is_black_box = is_black_box || tokens[i] == kBlackBoxMark;
      if (!tokens[i].IsAny({kBlackBoxMark, "virtual"})) contents.declarations.push_back(tokens[i]);
      ++i;
      continue;
    }
    Unit& unit = contents.units.emplace_back();
    unit.is_black_box = std::exchange(is_black_box, false);
    unit.name =
        TokenAt(tokens, i + (TokenAt(tokens, i + 1).IsAny({"automatic", "static"}) ? 2 : 1)).Name();
    for (int depth = 1; depth > 0; ++i) {
      if (i == tokens.size())
        return sources.Error(unit.tokens[0], Quoted(unit.name), " has no ", closer);
      depth += tokens[i] == closer                                                ? -1
               : tokens[i] == "module" && !unit.tokens.empty() && unit.IsModule() ? 1
                                                                                  : 0;
      unit.tokens.push_back(tokens[i]);
    }
    if (TokenAt(tokens, i) == ":") i += 2;
  }
  return contents;
}

Header HeaderOf(TokenSpan module) {
  Header header;
  size_t i = TokenAt(module, 1).IsAny({"automatic", "static"}) ? 3 : 2;
  while (TokenAt(module, i) == "import") i = Find(module, i, {";"}) + 1;
  if (TokenAt(module, i) == "#" && TokenAt(module, i + 1) == "(")
    i = After(module, header.parameters = i + 1);
  if (TokenAt(module, i) == "(") i = After(module, header.ports = i);
  header.end = std::min(i + 1, module.size());
  return header;
}

std::vector<DeclaredPort> PortsOf(TokenSpan module) {
  std::vector<DeclaredPort> ports;
  for (size_t i = HeaderOf(module).ports; TokenAt(module, i).IsAny({"(", ","});) {
    const size_t end = Find(module, ++i, {",", "="});
    size_t name = 0;
    for (; i < end; i = After(module, i)) name = module[i].IsWord() ? i : name;
    if (name > 0) ports.push_back({module[name], TokenAt(module, name + 1) == "["});
    i = Find(module, end, {","});
  }
  return ports;
}

bool MayDriveParent(TokenSpan module) {
  const Header header = HeaderOf(module);
  // A header that is malformed is for Yosys to explain.
  if (TokenAt(module, header.end - 1) != ";") return true;
  if (header.ports == 0 || TokenAt(module, header.ports + 1) == ")") return false;
  // A port with a type and no direction may be an interface.
  for (size_t i = header.ports; TokenAt(module, i).IsAny({"(", ","});
       i = Find(module, i + 1, {","})) {
    if (TokenAt(module, i + 1) != "input" && !TokenAt(module, i + 2).IsAny({",", ")"})) return true;
  }
  bool in_subroutine = false;
  for (const Token& token : module) {
    if (token.IsAny({"function", "task", "endfunction", "endtask"}))
      in_subroutine = token.text[0] != 'e';
    if (!in_subroutine && token.IsAny({"output", "inout"})) return true;
  }
  return false;
}

bool StartsInstance(TokenSpan tokens, size_t index) {
  if (index == 0 || !tokens[index].IsWord() ||
      tokens[index - 1].IsAny({".", "::", "module", "macromodule", "automatic", "static"}))
    return false;
  if (tokens[index - 1] == ":" && TokenAt(tokens, index - 2).IsAny({"begin", "end"})) return false;
  const Token& next = TokenAt(tokens, index + 1);
  return next == "#" || (next.IsWord() && !next.IsAny({"or", "if", "for", "case"}) &&
                         TokenAt(tokens, index + 2).IsAny({"(", "["}));
}

}  // namespace tscgrid::verilog

#include "common/input/verilog/process_hazards.h"

#include <algorithm>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "common/input/verilog/statements.h"

namespace tscgrid::verilog {
namespace {

using Names = absl::flat_hash_set<absl::string_view>;

// Arrays are left out, since most are tables that never change.
Names SignalsOf(TokenSpan module) {
  Names signals;
  for (size_t i = 0; i < module.size(); ++i) {
    if (!module[i].IsAny({"input", "output", "inout", "wire", "reg", "logic"}) ||
        TokenAt(module, i - 1).IsAny({"parameter", "localparam"}))
      continue;
    do {
      i = Find(module, i + 1, {",", ";", "="});
      if (module[i - 1].IsWord()) signals.insert(module[i - 1].text);
      i = Find(module, i, {",", ";"});
    } while (TokenAt(module, i) == ",");
  }
  return signals;
}

enum class Use { kRead, kSet, kSetLater, kOther };

// By token. A declaration or a call may do anything with what it names.
void MarkUses(TokenSpan module, const Statement& statement,
              absl::flat_hash_map<size_t, Use>& uses) {
  for (const Statement& inner : statement.inner) MarkUses(module, inner, uses);
  if (statement.kind != Statement::Kind::kSimple) return;
  size_t sign = statement.keyword;
  while (sign < statement.end && !module[sign].IsAssignment()) sign = After(module, sign);
  const Use use = sign >= statement.end  ? Use::kOther
                  : module[sign] == "<=" ? Use::kSetLater
                                         : Use::kSet;
  for (size_t i = statement.keyword; i < std::min(sign, statement.end);
       i = module[i] == "[" ? After(module, i) : i + 1)
    uses[i] = use;
}

std::optional<std::string> HazardOf(const SourceFiles& sources, TokenSpan module,
                                    const Statement& block, const Names& signals) {
  Names listed;
  bool lists_all = module[block.keyword] != "@";
  const size_t body = lists_all ? block.begin : block.inner[0].begin;
  for (size_t i = block.begin; i < body; ++i) {
    if (module[i].IsAny({"posedge", "negedge"})) return std::nullopt;
    lists_all = lists_all || (module[i] == "*" && module[i - 1].IsAny({"@", "("}));
    listed.insert(module[i].text);
  }
  absl::flat_hash_map<size_t, Use> uses;
  MarkUses(module, block, uses);
  for (size_t i = body; i < block.end; ++i) {
    if (TokenAt(module, i + 1) == "=") uses.try_emplace(i, Use::kOther);
  }
  Names own;
  for (const auto& [index, use] : uses) {
    if (use != Use::kSetLater) own.insert(module[index].text);
  }
  absl::flat_hash_map<absl::string_view, size_t> first;
  for (size_t i = body; i < block.end; ++i) {
    const Token& token = module[i];
    if (!signals.contains(token.text) || module[i - 1] == ".") continue;
    const size_t earlier = first.try_emplace(token.text, i).first->second;
    const Use use = uses.contains(i) ? uses[i] : Use::kRead;
    if (use == Use::kRead && !lists_all && !listed.contains(token.text) &&
        !own.contains(token.text)) {
      return sources.At(module[block.begin], Quoted(token.Name()),
                        " is missing from the sensitivity list, so a simulator may keep an old "
                        "value; the block is read as @*, so write that");
    }
    const bool are_parts = TokenAt(module, earlier + 1) == "[" && TokenAt(module, i + 1) == "[";
    if (use == Use::kSet && !uses.contains(earlier) && !are_parts) {
      return sources.At(module[earlier], Quoted(token.Name()),
                        " is read before the block sets it, so a simulator takes its old value, "
                        "and tscgrid its new one; set it first");
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> FindProcessHazards(const SourceFiles& sources, TokenSpan module) {
  std::vector<std::string> warnings;
  std::optional<Names> signals;
  for (size_t i = 0; i < module.size(); ++i) {
    if (module[i] != "always_comb" && (module[i] != "always" || TokenAt(module, i + 1) != "@"))
      continue;
    const std::optional<Statement> block = ParseStatement(module, i + 1);
    if (!block) continue;
    if (!signals) signals = SignalsOf(module);
    if (std::optional<std::string> hazard = HazardOf(sources, module, *block, *signals))
      warnings.push_back(*std::move(hazard));
    i = block->end - 1;
  }
  return warnings;
}

}  // namespace tscgrid::verilog

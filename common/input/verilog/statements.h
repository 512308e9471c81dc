// The outline of procedural code: where each statement starts and ends, and what it holds.
#pragma once

#include <optional>
#include <vector>

#include "common/input/verilog/tokens.h"

namespace tscgrid::verilog {

struct Statement {
  enum class Kind {
    kSimple,    // Up to a semicolon: an assignment, a call, a declaration, or nothing.
    kCompound,  // A block, a choice, or a statement that waits first.
    kLoop,
    kAssertion,  // It holds its actions.
  };

  Kind kind = Kind::kSimple;
  size_t begin = 0;
  size_t keyword = 0;  // After any label.
  size_t end = 0;
  std::vector<Statement> inner;
};

// Nothing if it is malformed, which is for Yosys to explain.
std::optional<Statement> ParseStatement(TokenSpan tokens, size_t begin);

bool IsAssertion(TokenSpan tokens, size_t keyword);

}  // namespace tscgrid::verilog

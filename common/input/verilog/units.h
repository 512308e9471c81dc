// The modules, packages and primitives that a project's files define.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/input/verilog/tokens.h"

namespace tscgrid::verilog {

struct Unit {
  std::string name;
  Tokens tokens;  // From its keyword to its end.
  int file = 0;   // Which of the files that were given holds it, or includes it.
  bool is_library = false;
  bool is_black_box = false;

  bool IsModule() const { return tokens[0].IsAny({"module", "macromodule"}); }
  bool IsPrimitive() const { return tokens[0] == "primitive"; }
};

// What one file holds.
struct FileContents {
  std::vector<Unit> units;
  Tokens declarations;  // Outside any unit.
};

// Attributes are dropped, since a simulator ignores them: `full_case` must not change the function.
absl::StatusOr<FileContents> SplitIntoUnits(const SourceFiles& sources, Tokens tokens);

// Where the lists of a module's header open, or 0 for one that it lacks.
struct Header {
  size_t parameters = 0;
  size_t ports = 0;
  size_t end = 0;  // After its semicolon.
};
Header HeaderOf(TokenSpan module);

struct DeclaredPort {
  Token name;
  bool is_array = false;  // It has an unpacked dimension.
};
std::vector<DeclaredPort> PortsOf(TokenSpan module);

// False for a testbench or a monitor, which can set nothing outside itself.
bool MayDriveParent(TokenSpan module);

// Whether the token names what an instance is of, as in `adder #(4) first (`.
bool StartsInstance(TokenSpan tokens, size_t index);

}  // namespace tscgrid::verilog

// A table of input cubes and output marks, as a PLA or a spreadsheet holds it.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

class ValueTable {
 public:
  struct Row {
    int line;
    std::string cube;   // Of '0', '1' and '-'.
    std::string marks;  // One of '0', '1', '-' and '~' per output.
  };

  struct Columns {
    int count = 0;
    std::vector<std::string> names;  // Distinct, or none to have them made up.
  };

  ValueTable(std::string source, Unlisted unlisted)
      : source_(std::move(source)), unlisted_(unlisted) {}

  // Which marks count, as espresso's .type says it. It comes before the rows.
  void set_type(std::string type) { type_ = std::move(type); }
  absl::Status AddRow(Row row);
  int rows() const { return static_cast<int>(rows_.size()); }

  // Past kMaxEnumeratedInputs it is true only if the rows are plainly too few.
  bool LeavesWordsOut(int inputs) const;

  // Fails if a word is both in an output's on-set and in its off-set.
  absl::StatusOr<Specification> Build(Columns inputs, Columns outputs) &&;

 private:
  bool Lists(char set) const { return type_.find(set) != std::string::npos; }
  // The cubes that give `output` one of `marks`.
  Cover Collect(int output, absl::string_view marks, bool value) const;
  absl::Status CheckNoOverlap(int output, const std::string& name,
                              const std::vector<Net>& pins) const;
  absl::Status CheckRowsInPairs(const std::vector<std::string>& names) const;
  absl::Status Clash(const InputWord& word, const std::string& output, int one_line,
                     int zero_line) const;
  Net AddFreeWords(int output, const std::string& name, const std::vector<Net>& pins,
                   Netlist& netlist);
  Cover ListedWords() const;
  void SetOnUnlistedWords(bool value, const std::vector<Net>& pins, Netlist& netlist);

  std::string source_;
  Unlisted unlisted_;
  std::string type_ = "fd";
  std::vector<Row> rows_;
  int64_t cover_bytes_ = 0;
  NamePool names_;
};

}  // namespace tscgrid

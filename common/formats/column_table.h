// A truth table with a row of column names, however its file separates the cells.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/specification.h"
#include "common/formats/source.h"

namespace tscgrid {

class ColumnTable {
 public:
  using Cells = std::vector<std::string>;

  // Where a spreadsheet may have dropped leading zeros, a short number could be in any base.
  enum class ShortNumbers { kRefused, kHexadecimal };

  // `source` and `options` outlive it.
  ColumnTable(const std::string& source, const ReadOptions& options, ShortNumbers short_numbers)
      : source_(source), options_(options), short_numbers_(short_numbers) {}

  // The header is the last row before the values. Any above it are a title.
  absl::Status AddRow(int line, const Cells& cells);

  bool has_values() const { return !rows_.empty(); }

  absl::StatusOr<Specification> Build() const;

 private:
  enum class Role { kInput, kOutput, kLeftOut };

  // Of one bit.
  struct Column {
    std::string name;
    std::string bus;  // Its name without the index.
    int group = 0;    // How many gaps there are before it.
  };

  absl::Status ReadHeader(int line, const Cells& first_row);
  absl::Status ReadValues(int line, const Cells& cells);
  std::optional<std::string> BitsOf(const std::string& cell, size_t width) const;
  absl::StatusOr<std::vector<Role>> NamedOutputs() const;
  absl::StatusOr<std::vector<Role>> ChooseRoles(std::vector<std::string>& warnings) const;
  // Whether rows that agree on the first `count` columns agree on `column` too. With `complete`,
  // those columns must also take all their values.
  bool FollowsFrom(size_t column, size_t count, bool complete) const;

  const std::string& source_;
  const ReadOptions& options_;
  ShortNumbers short_numbers_;
  Cells header_;
  int header_line_ = 0;
  int rival_line_ = 0;          // Of a row just above it that is as full.
  std::vector<size_t> widths_;  // By cell: how many columns it holds.
  std::vector<Column> columns_;
  std::vector<std::pair<int, std::string>> rows_;  // A line, and a value for each column.
  int64_t values_ = 0;
};

// Whether it is an empty cell or a bar, which stand between the inputs and the outputs.
bool IsGap(const std::string& cell);

// Whether most of its cells are values, and not all of those could be names, as "x" could.
bool IsRowOfValues(const ColumnTable::Cells& cells);

}  // namespace tscgrid

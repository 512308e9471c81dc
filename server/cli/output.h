// The shapes in which commands print.
#pragma once

#include <cstdint>
#include <nlohmann/json.hpp>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "server/cli/list_form.h"

namespace tscgrid {

using Json = nlohmann::ordered_json;

// On one line of standard output.
void PrintJson(const Json& value);

// Those fields of each object, after a row of their names. Text that a spreadsheet would take for a
// formula gets an apostrophe before it.
void PrintCsv(const Json& objects, const std::vector<std::string>& fields);

// Aligned columns on standard output.
using Table = std::vector<std::vector<std::string>>;
void PrintTable(const Table& rows);

// One list in whichever form is wanted. `fields` are its columns as CSV.
void PrintList(ListForm form, const Json& objects, const Table& table,
               const std::vector<std::string>& fields);

// A search's progress on standard error: one line that is rewritten on a terminal, and otherwise a
// line for each new best, at most one a second, with one every so often in between.
class ProgressLine {
 public:
  // With `piped`, always whole lines, and on standard output.
  explicit ProgressLine(bool piped = false);
  ~ProgressLine();

  // `proved` is the size of the best circuit, if there is one yet.
  void Show(absl::Duration elapsed, int64_t evaluations, const std::string& proved,
            const std::string& note = "");

 private:
  std::ostream& out_;
  const bool terminal_;
  absl::Time shown_at_ = absl::InfinitePast();
  std::string shown_news_;
};

}  // namespace tscgrid

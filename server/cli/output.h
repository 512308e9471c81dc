// The shapes in which commands print.
#pragma once

#include <cstdint>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"

namespace tscgrid {

using Json = nlohmann::ordered_json;

// On one line of standard output.
void PrintJson(const Json& value);

// Aligned columns on standard output.
using Table = std::vector<std::vector<std::string>>;
void PrintTable(const Table& rows);

// Such as "950", "12.3k" or "4.5M".
std::string Rounded(int64_t count);

// A search's progress on standard error: one line that is rewritten on a terminal, and otherwise a
// line for each new best, at most one a second, with one every so often in between.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine();

  void Show(absl::Duration elapsed, int64_t evaluations, std::optional<int> gates,
            const std::string& note = "");

 private:
  const bool terminal_;
  absl::Time shown_at_ = absl::InfinitePast();
  std::string shown_news_;
};

}  // namespace tscgrid

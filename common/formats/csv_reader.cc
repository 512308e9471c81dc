#include "common/formats/csv_reader.h"

#include <csv.h>

#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "common/circuit/limits.h"
#include "common/formats/column_table.h"

namespace tscgrid {
namespace {

using Fields = ColumnTable::Cells;
constexpr size_t kMaxFields = 8 * kMaxOutputs;

// Excel's own hint if there is one, and otherwise what the last line has. A comma comes last, since
// it may be a decimal point.
char SeparatorOf(absl::string_view text) {
  if (absl::StartsWithIgnoreCase(text, "sep=") && text.size() > 4) return text[4];
  text = text.substr(0, text.find_last_of("01eE") + 1);
  const absl::string_view last = text.substr(text.rfind('\n') + 1);
  for (const char separator : {';', '\t', ','}) {
    if (absl::StrContains(last, separator)) return separator;
  }
  return absl::StrContains(last, '|') ? '|' : ',';
}

// Visits each row that is neither blank nor a comment.
absl::Status ForEachRow(const std::string& source, absl::string_view text,
                        const std::function<absl::Status(int line, const Fields&)>& visit) {
  struct Progress {
    Fields fields;
    bool complete = false;
  } progress;
  const auto on_field = [](void* bytes, size_t size, void* to) {
    Fields& fields = static_cast<Progress*>(to)->fields;
    if (fields.size() > kMaxFields) return;
    fields.emplace_back(absl::StripAsciiWhitespace({static_cast<const char*>(bytes), size}));
  };
  const auto on_row = [](int /*end*/, void* to) { static_cast<Progress*>(to)->complete = true; };
  csv_parser parser{};
  csv_init(&parser, 0);
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> cleanup(&parser, csv_free);
  csv_set_delim(&parser, SeparatorOf(text));
  csv_set_space_func(&parser, [](unsigned char c) { return c == ' ' ? 1 : 0; });
  int number = 0;
  int open_since = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    if (open_since == 0 &&
        (absl::StripAsciiWhitespace(line).empty() || absl::StartsWith(line, "# ")))
      continue;
    csv_parse(&parser, line.data(), line.size(), on_field, on_row, &progress);
    csv_parse(&parser, "\n", 1, on_field, on_row, &progress);
    if (open_since == 0) open_since = number;
    if (!progress.complete) continue;
    const Fields fields = std::exchange(progress, {}).fields;
    if (fields.size() > kMaxFields)
      return ErrorIn(source, number, "the row is over the limit of ", kMaxFields, " cells");
    if (!absl::c_all_of(fields, IsGap)) RETURN_IF_ERROR(visit(open_since, fields));
    open_since = 0;
  }
  return open_since == 0 ? absl::OkStatus()
                         : ErrorIn(source, open_since, "a quote is never closed");
}

}  // namespace

absl::StatusOr<Specification> ReadCsv(const std::string& source, absl::string_view text,
                                      const ReadOptions& options) {
  ColumnTable table(source, options, ColumnTable::ShortNumbers::kRefused);
  RETURN_IF_ERROR(ForEachRow(
      source, text, [&](int line, const Fields& fields) { return table.AddRow(line, fields); }));
  return table.Build();
}

}  // namespace tscgrid

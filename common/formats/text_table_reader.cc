#include "common/formats/text_table_reader.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/formats/column_table.h"

namespace tscgrid {
namespace {

// A lone bar is the gap before the outputs. Where bars part all cells, two together are.
ColumnTable::Cells CellsOf(const Lines& lines) {
  std::string text = absl::StrJoin(lines.fields(), " ");
  if (absl::c_count(text, '|') > 1) {
    absl::StrReplaceAll({{"||", " | "}, {"| |", " | "}, {"|", " "}}, &text);
  } else {
    absl::StrReplaceAll({{"|", " | "}}, &text);
  }
  return absl::StrSplit(text, ' ', absl::SkipEmpty());
}

// Among the values, a line of dashes is a row of don't-cares.
bool IsRule(const Lines& lines, bool among_values) {
  const std::string text = absl::StrJoin(lines.fields(), "");
  return text.find_first_not_of("~=_-+:|") == std::string::npos &&
         (!among_values || lines.fields().size() == 1 ||
          text.find_first_of("~=_+:") != std::string::npos);
}

}  // namespace

bool IsTextTableRow(const Lines& lines) {
  const ColumnTable::Cells cells = CellsOf(lines);
  return IsRowOfValues(cells) ||
         absl::c_any_of(cells, [](const std::string& cell) { return cell.ends_with("..0]"); });
}

absl::StatusOr<Specification> ReadTextTable(Lines& lines, const ReadOptions& options) {
  ColumnTable table(lines.source(), options, ColumnTable::ShortNumbers::kHexadecimal);
  while (lines.Next()) {
    if (!IsRule(lines, table.has_values()))
      RETURN_IF_ERROR(table.AddRow(lines.number(), CellsOf(lines)));
  }
  return table.Build();
}

}  // namespace tscgrid

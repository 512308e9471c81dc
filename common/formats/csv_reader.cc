#include "common/formats/csv_reader.h"

#include <csv.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/circuit/limits.h"
#include "common/formats/netlist_draft.h"
#include "common/formats/value_table.h"

namespace tscgrid {
namespace {

using Fields = std::vector<std::string>;
constexpr size_t kMaxFields = 8 * kMaxOutputs;

// '0', '1' or '-', in the ways that people and spreadsheets write them.
std::optional<char> ValueOfField(absl::string_view field) {
  absl::ConsumePrefix(&field, "'");
  if (field.size() == 1 && absl::StrContains("-xX?*", field[0])) return '-';
  if (field == "\xe2\x80\x93" || field == "\xe2\x80\x94" || field == "\xe2\x88\x92") return '-';
  if (absl::EqualsIgnoreCase(field, "true")) return '1';
  if (absl::EqualsIgnoreCase(field, "false")) return '0';
  const bool whole =
      field.size() == 1 || (field.size() > 2 && absl::StrContains(".,", field[1]) &&
                            field.size() != 5 &&  // "1,000" may be a thousand.
                            field.find_first_not_of('0', 2) == absl::string_view::npos);
  return whole && (field[0] == '0' || field[0] == '1') ? std::optional(field[0]) : std::nullopt;
}

bool IsGap(const std::string& field) { return field.empty() || field == "|"; }

// Most of its fields are values, and not all of those could be names, as "x" could.
bool IsRowOfValues(const Fields& fields) {
  const auto values =
      absl::c_count_if(fields, [](const auto& c) { return ValueOfField(c).has_value(); });
  const auto filled = absl::c_count_if(fields, [](const auto& c) { return !IsGap(c); });
  const auto letters = absl::c_count_if(fields, [](const auto& c) { return c == "x" || c == "X"; });
  return filled > 1 && 2 * values >= filled && (values > letters || values == filled);
}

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

class CsvReader {
 public:
  CsvReader(const std::string& source, const ReadOptions& options)
      : source_(source), options_(options), table_(source) {
    table_.set_type("fr");
  }

  absl::StatusOr<Specification> Read(absl::string_view text) {
    RETURN_IF_ERROR(ForEachRow(source_, text, [this](int line, const Fields& fields) {
      if (roles_.empty() && !IsRowOfValues(fields)) {
        rival_line_ = absl::c_count_if(header_, IsGap) == absl::c_count_if(fields, IsGap) &&
                              header_.size() == fields.size()
                          ? header_line_
                          : 0;
        header_ = fields;
        header_line_ = line;
        return absl::OkStatus();
      }
      if (roles_.empty()) RETURN_IF_ERROR(ReadHeader(line));
      return ReadRow(line, fields);
    }));
    if (roles_.empty()) return ErrorIn(source_, header_line_, "the table has no rows of 0 and 1");
    ASSIGN_OR_RETURN(Specification specification, std::move(table_).Build(inputs_, outputs_));
    if (words_ < std::ldexp(1, inputs_.count)) {
      specification.notes.emplace_back(
          "some input words have no row, so every output is free on them");
    }
    return specification;
  }

 private:
  enum class Role { kNone, kInput, kOutput };

  // The header is the last row before the values. Any above it are a title.
  absl::Status ReadHeader(int line) {
    if (header_.empty())
      return ErrorIn(source_, line, "the table needs a row of column names first");
    if (rival_line_ > 0)
      return HeaderError("this row or line ", rival_line_,
                         " could be the column names; delete the other");
    RETURN_IF_ERROR(options_.outputs.empty() ? SplitAtGap() : SplitAsTold());
    NamePool names;
    for (size_t i = 0; i < header_.size(); ++i) {
      if (roles_[i] == Role::kNone) continue;
      ASSIGN_OR_RETURN(std::string name, ToName(source_, header_line_, header_[i]));
      if (!names.Take(name)) return HeaderError("two columns are named ", Quoted(name));
      ValueTable::Columns& columns = roles_[i] == Role::kInput ? inputs_ : outputs_;
      columns.names.push_back(std::move(name));
      ++columns.count;
    }
    if (inputs_.count == 0 || outputs_.count == 0)
      return HeaderError("the table needs both inputs and outputs");
    if (inputs_.count > kMaxInputs) return HeaderError(TooManyInputs(inputs_.count));
    if (outputs_.count <= kMaxOutputs) return absl::OkStatus();
    return HeaderError("the circuit is over the limit of ", kMaxOutputs, " outputs");
  }

  absl::Status SplitAtGap() {
    int groups = 0;
    for (size_t i = 0; i < header_.size(); ++i) {
      if (!IsGap(header_[i]) && (i == 0 || IsGap(header_[i - 1]))) ++groups;
      roles_.push_back(IsGap(header_[i]) ? Role::kNone
                       : groups == 1     ? Role::kInput
                                         : Role::kOutput);
    }
    if (groups == 2) return absl::OkStatus();
    return HeaderError(
        "cannot tell which columns are outputs; leave one empty column before them, "
        "or name them with --outputs");
  }

  absl::Status SplitAsTold() {
    for (const std::string& field : header_)
      roles_.push_back(IsGap(field) ? Role::kNone : Role::kInput);
    if (int last = 0; absl::SimpleAtoi(options_.outputs, &last)) {
      for (size_t i = roles_.size(); last > 0 && i-- > 0;) {
        if (roles_[i] == Role::kInput && last-- > 0) roles_[i] = Role::kOutput;
      }
      return absl::OkStatus();
    }
    for (const absl::string_view name : absl::StrSplit(options_.outputs, ',')) {
      const auto column = absl::c_find(header_, absl::StripAsciiWhitespace(name));
      if (column == header_.end() || IsGap(*column)) {
        return HeaderError("--outputs names ", Quoted(name), ", which is not a column");
      }
      roles_[column - header_.begin()] = Role::kOutput;
    }
    return absl::OkStatus();
  }

  absl::Status ReadRow(int line, const Fields& fields) {
    ValueTable::Row row{line};
    for (size_t i = 0; i < std::max(fields.size(), roles_.size()); ++i) {
      const std::string field = i < fields.size() ? fields[i] : "";
      if (i >= roles_.size() || roles_[i] == Role::kNone) {
        if (IsGap(field)) continue;
        return ErrorIn(source_, line, "column ", i + 1, " has ", Quoted(field), " but no name");
      }
      const std::optional<char> value = ValueOfField(field);
      if (!value) {
        return ErrorIn(source_, line, "column ", Quoted(header_[i]), " must have 0, 1 or x, not ",
                       field.empty() ? "nothing" : Quoted(field));
      }
      (roles_[i] == Role::kInput ? row.cube : row.marks) += *value;
    }
    if (cubes_.insert(row.cube).second)
      words_ += std::ldexp(1, static_cast<int>(absl::c_count(row.cube, '-')));
    return table_.AddRow(std::move(row));
  }

  template <class... Parts>
  absl::Status HeaderError(const Parts&... cause) const {
    return ErrorIn(source_, header_line_, cause...);
  }

  const std::string& source_;
  const ReadOptions& options_;
  Fields header_;
  int header_line_ = 0;
  int rival_line_ = 0;  // Of a row just above it that is as full.
  std::vector<Role> roles_;
  ValueTable::Columns inputs_;
  ValueTable::Columns outputs_;
  ValueTable table_;
  absl::flat_hash_set<std::string> cubes_;
  double words_ = 0;  // That the rows cover, counting twice those that overlap.
};

}  // namespace

absl::StatusOr<Specification> ReadCsv(const std::string& source, absl::string_view text,
                                      const ReadOptions& options) {
  return CsvReader(source, options).Read(text);
}

}  // namespace tscgrid

#include "common/formats/column_table.h"

#include <algorithm>
#include <bitset>
#include <cmath>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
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

// '0', '1' or '-', in the ways that people and spreadsheets write them.
std::optional<char> ValueOfCell(absl::string_view cell) {
  absl::ConsumePrefix(&cell, "'");
  if (cell.size() == 1 && absl::StrContains("-xX?*", cell[0])) return '-';
  if (cell == "\xe2\x80\x93" || cell == "\xe2\x80\x94" || cell == "\xe2\x88\x92") return '-';
  if (absl::EqualsIgnoreCase(cell, "true")) return '1';
  if (absl::EqualsIgnoreCase(cell, "false")) return '0';
  const bool whole =
      cell.size() == 1 || (cell.size() > 2 && absl::StrContains(".,", cell[1]) &&
                           cell.size() != 5 &&  // "1,000" may be a thousand.
                           cell.find_first_not_of('0', 2) == absl::string_view::npos);
  return whole && (cell[0] == '0' || cell[0] == '1') ? std::optional(cell[0]) : std::nullopt;
}

bool IsBinary(absl::string_view digits) {
  return !digits.empty() && digits.find_first_not_of("01xX-") == absl::string_view::npos;
}

// Such as 0b01. With no mark it could be a name, as x0 is.
bool IsMarkedBinary(absl::string_view cell) {
  return absl::ConsumePrefix(&cell, "0b") && IsBinary(cell);
}

// Logisim's "name[3..0]" gives the name and 4.
std::optional<std::pair<std::string, size_t>> AsBus(absl::string_view cell) {
  const size_t open = cell.rfind('[');
  uint32_t top = 0;
  if (open == absl::string_view::npos || !absl::ConsumeSuffix(&cell, "..0]") ||
      !absl::SimpleAtoi(cell.substr(open + 1), &top)) {
    return std::nullopt;
  }
  return std::pair(std::string(cell.substr(0, open)), size_t{top} + 1);
}

}  // namespace

bool IsGap(const std::string& cell) { return cell.empty() || cell == "|"; }

bool IsRowOfValues(const ColumnTable::Cells& cells) {
  const auto values = absl::c_count_if(
      cells, [](const auto& c) { return ValueOfCell(c).has_value() || IsMarkedBinary(c); });
  const auto filled = absl::c_count_if(cells, [](const auto& c) { return !IsGap(c); });
  const auto letters = absl::c_count_if(cells, [](const auto& c) { return c == "x" || c == "X"; });
  return filled > 1 && 2 * values >= filled && (values > letters || values == filled);
}

absl::Status ColumnTable::AddRow(int line, const Cells& cells) {
  // Hexadecimal values look like names, but no title has a bus.
  const bool follows_buses =
      absl::c_any_of(header_, [](const auto& c) { return AsBus(c).has_value(); });
  if (widths_.empty() && !follows_buses && !IsRowOfValues(cells)) {
    const bool as_full = absl::c_count_if(header_, IsGap) == absl::c_count_if(cells, IsGap) &&
                         header_.size() == cells.size();
    rival_line_ = as_full ? header_line_ : 0;
    header_ = cells;
    header_line_ = line;
    return absl::OkStatus();
  }
  if (widths_.empty()) RETURN_IF_ERROR(ReadHeader(line, cells));
  return ReadValues(line, cells);
}

// A bus has its value in one cell, or else a bit in each of the nameless cells that follow. Digital
// gives a bus a plain name, and a value such as 0b01.
absl::Status ColumnTable::ReadHeader(int line, const Cells& first_row) {
  if (header_.empty()) return ErrorIn(source_, line, "the table needs a row of column names first");
  if (rival_line_ > 0) {
    return ErrorIn(source_, header_line_, "this row or line ", rival_line_,
                   " could be the column names; delete the other");
  }
  header_.resize(std::max(header_.size(), first_row.size()));
  const auto value = [&](size_t i) { return i < first_row.size() ? first_row[i] : ""; };
  NamePool names;
  int group = 0;
  while (widths_.size() < header_.size()) {
    const size_t i = widths_.size();
    if (IsGap(header_[i])) {
      widths_.push_back(0);
      if (!columns_.empty()) group = columns_.back().group + 1;
      continue;
    }
    auto bus = AsBus(header_[i]);
    if (!bus && IsMarkedBinary(value(i))) bus = {header_[i], value(i).size() - 2};
    const auto [stem, width] = bus.value_or(std::pair(header_[i], 1));
    if (columns_.size() + width > kMaxInputs + kMaxOutputs) {
      return ErrorIn(source_, header_line_, "the table is over the limit of ", kMaxInputs,
                     " inputs, or of ", kMaxOutputs, " outputs");
    }
    const bool is_spread = width > 1 && i + width <= header_.size() && !IsGap(value(i + 1)) &&
                           std::all_of(&header_[i] + 1, &header_[i] + width, IsGap);
    widths_.insert(widths_.end(), is_spread ? width : 1, is_spread ? 1 : width);
    for (size_t bit = width; bit-- > 0;) {
      ASSIGN_OR_RETURN(std::string name, ToName(source_, header_line_,
                                                bus ? absl::StrCat(stem, "[", bit, "]") : stem));
      if (!names.Take(name))
        return ErrorIn(source_, header_line_, "two columns are named ", Quoted(name));
      columns_.push_back({std::move(name), stem, group});
    }
  }
  return absl::OkStatus();
}

std::optional<std::string> ColumnTable::BitsOf(const std::string& cell, size_t width) const {
  if (const std::optional<char> value = ValueOfCell(cell); value && (width == 1 || value == '-'))
    return std::string(width, *value);
  const bool is_marked = cell.starts_with("0b") && cell.size() == width + 2;
  std::string bits = cell.substr(is_marked ? 2 : 0);
  if (bits.size() != width) {
    if (short_numbers_ == ShortNumbers::kRefused || cell.size() != (width + 3) / 4)
      return std::nullopt;
    bits.clear();
    for (const char digit : cell) {
      bits += absl::ascii_isxdigit(digit)
                  ? std::bitset<4>(std::stoul(std::string(1, digit), nullptr, 16)).to_string()
                  : std::string(4, digit);
    }
    if (bits.find('1') < bits.size() - width) return std::nullopt;
    bits.erase(0, bits.size() - width);
  }
  if (!IsBinary(bits)) return std::nullopt;
  std::ranges::replace_if(bits, absl::ascii_isalpha, '-');
  return bits;
}

absl::Status ColumnTable::ReadValues(int line, const Cells& cells) {
  std::string values;
  for (size_t i = 0; i < std::max(cells.size(), widths_.size()); ++i) {
    const std::string cell = i < cells.size() ? cells[i] : "";
    if (i >= widths_.size() || widths_[i] == 0) {
      if (IsGap(cell)) continue;
      return ErrorIn(source_, line, "column ", i + 1, " has ", Quoted(cell), " but no name");
    }
    const std::optional<std::string> bits = BitsOf(cell, widths_[i]);
    if (!bits) {
      return ErrorIn(source_, line, "column ", Quoted(columns_[values.size()].bus), " must have ",
                     widths_[i] == 1 ? "" : absl::StrCat(widths_[i], " digits of "),
                     "0, 1 or x, not ", cell.empty() ? "nothing" : Quoted(cell));
    }
    values += *bits;
  }
  if ((values_ += std::ssize(values)) > kMaxCoverBytes)
    return ErrorIn(source_, line, "the table is over the limit of ", kMaxCoverBytes, " values");
  rows_.emplace_back(line, std::move(values));
  return absl::OkStatus();
}

bool ColumnTable::FollowsFrom(size_t column, size_t count, bool complete) const {
  absl::flat_hash_map<absl::string_view, char> known;
  double share = 0;
  for (const auto& [line, values] : rows_) {
    const absl::string_view cube(values.data(), count);
    const auto [entry, is_new] = known.emplace(cube, values[column]);
    if (entry->second != values[column]) return false;
    if (is_new)
      share += std::ldexp(1, static_cast<int>(absl::c_count(cube, '-') - std::ssize(cube)));
  }
  const auto is_free = [](const auto& entry) { return entry.second == '-'; };
  return !complete || (share >= 1 && absl::c_none_of(known, is_free));
}

absl::StatusOr<std::vector<ColumnTable::Role>> ColumnTable::NamedOutputs() const {
  std::vector<Role> roles(columns_.size(), Role::kInput);
  if (int last = 0; absl::SimpleAtoi(options_.outputs, &last)) {
    for (size_t i = roles.size(); last > 0 && i-- > 0;) {
      roles[i] = Role::kOutput;
      if (i == 0 || columns_[i - 1].bus != columns_[i].bus) --last;
    }
    return roles;
  }
  for (absl::string_view name : absl::StrSplit(options_.outputs, ',')) {
    name = absl::StripAsciiWhitespace(name);
    bool found = false;
    for (size_t i = 0; i < roles.size(); ++i) {
      if (columns_[i].name != name && columns_[i].bus != name) continue;
      roles[i] = Role::kOutput;
      found = true;
    }
    if (!found) {
      return ErrorIn(source_, header_line_, "--outputs names ", Quoted(name),
                     ", which is not a column");
    }
  }
  return roles;
}

// An output that --outputs leaves out must not pass for an input.
absl::StatusOr<std::vector<ColumnTable::Role>> ColumnTable::ChooseRoles(
    std::vector<std::string>& warnings) const {
  const bool has_gap = columns_.back().group == 1;
  const auto before_gap = static_cast<size_t>(std::ranges::count(columns_, 0, &Column::group));
  if (options_.outputs.empty()) {
    if (!has_gap) {
      return ErrorIn(source_, header_line_,
                     "cannot tell which columns are outputs; leave one empty column or a | before "
                     "them, or name them with --outputs");
    }
    std::vector<Role> roles(before_gap, Role::kInput);
    roles.resize(columns_.size(), Role::kOutput);
    return roles;
  }
  ASSIGN_OR_RETURN(std::vector<Role> roles, NamedOutputs());
  const auto leading = static_cast<size_t>(absl::c_find(roles, Role::kOutput) - roles.begin());
  constexpr size_t kMostComplete = 24;  // A table of more columns cannot list all their values.
  for (size_t i = 1; i < roles.size(); ++i) {
    if (roles[i] != Role::kInput) continue;
    const size_t count = std::min(i, leading);
    if (has_gap && i >= before_gap && leading >= before_gap && FollowsFrom(i, before_gap, false)) {
      roles[i] = Role::kLeftOut;
    } else if (warnings.empty() && count > 0 && count <= kMostComplete &&
               FollowsFrom(i, count, true)) {
      warnings.push_back(Placed(source_, header_line_, "column ", Quoted(columns_[i].name),
                                " is read as an input, though it follows from those before it; if "
                                "it is an output, add it to --outputs or delete it"));
    }
  }
  return roles;
}

absl::StatusOr<Specification> ColumnTable::Build() const {
  if (rows_.empty() || columns_.empty())
    return ErrorIn(source_, header_line_, "the table has no rows of 0 and 1");
  std::vector<std::string> warnings;
  ASSIGN_OR_RETURN(const std::vector<Role> roles, ChooseRoles(warnings));
  ValueTable::Columns inputs;
  ValueTable::Columns outputs;
  for (size_t i = 0; i < roles.size(); ++i) {
    if (roles[i] == Role::kLeftOut) continue;
    ValueTable::Columns& columns = roles[i] == Role::kInput ? inputs : outputs;
    columns.names.push_back(columns_[i].name);
    ++columns.count;
  }
  if (inputs.count == 0 || outputs.count == 0)
    return ErrorIn(source_, header_line_, "the table needs both inputs and outputs");
  if (inputs.count > kMaxInputs) return ErrorIn(source_, header_line_, TooManyInputs(inputs.count));
  if (outputs.count > kMaxOutputs)
    return ErrorIn(source_, header_line_, "the circuit is over the limit of ", kMaxOutputs,
                   " outputs");
  ValueTable table(source_, options_.unlisted);
  table.set_type("fr");
  for (const auto& [line, values] : rows_) {
    ValueTable::Row row{line};
    for (size_t i = 0; i < roles.size(); ++i) {
      if (roles[i] != Role::kLeftOut)
        (roles[i] == Role::kInput ? row.cube : row.marks) += values[i];
    }
    RETURN_IF_ERROR(table.AddRow(std::move(row)));
  }
  if (options_.unlisted == Unlisted::kByFormat && table.LeavesWordsOut(inputs.count)) {
    warnings.push_back(
        Placed(source_, header_line_,
               "some input words have no row, so every output is free on them; say --unlisted 0 if "
               "the table lists only its true rows, or --unlisted free"));
  }
  ASSIGN_OR_RETURN(Specification specification, std::move(table).Build(inputs, outputs));
  specification.warnings = std::move(warnings);
  if (const auto left = absl::c_find(roles, Role::kLeftOut); left != roles.end()) {
    specification.notes.push_back("outputs that --outputs does not name are left out, such as " +
                                  Quoted(columns_[left - roles.begin()].name));
  }
  return specification;
}

}  // namespace tscgrid

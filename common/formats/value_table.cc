#include "common/formats/value_table.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "absl/strings/match.h"
#include "common/circuit/limits.h"

namespace tscgrid {

// A netlist repeats a cube for each output that it sets, so the growth has to be bounded.
absl::Status ValueTable::AddRow(Row row) {
  const int64_t marks = std::count_if(row.marks.begin(), row.marks.end(), [&](char mark) {
    return mark != '~' && (mark != '0' || Lists('r'));
  });
  cover_bytes_ += marks * static_cast<int64_t>(row.cube.size() + 3);
  if (cover_bytes_ > kMaxCoverBytes) {
    return ErrorIn(source_, row.line,
                   "with a cube for each output entry, the table is over the limit of ",
                   kMaxCoverBytes, " bytes");
  }
  rows_.push_back(std::move(row));
  return absl::OkStatus();
}

Cover ValueTable::Collect(int output, absl::string_view marks, bool value) const {
  Cover cover{.value = value};
  for (const Row& row : rows_) {
    if (absl::StrContains(marks, row.marks[output])) cover.cubes.push_back(row.cube);
  }
  return cover;
}

absl::Status ValueTable::CheckNoOverlap(int output, const std::string& name,
                                        const std::vector<Net>& pins) const {
  const auto words = [&](absl::string_view marks) {
    return LocalFunction({"", pins, Collect(output, marks, true)});
  };
  const std::optional<Word> word = (words("1") & words("0")).First();
  if (!word) return absl::OkStatus();
  const std::string text = FormatWord(*word, static_cast<int>(pins.size()));
  const auto line_of = [&](char mark) {
    const auto sets_word = [&](const Row& row) {
      return row.marks[output] == mark &&
             std::equal(text.begin(), text.end(), row.cube.begin(),
                        [](char bit, char value) { return value == '-' || value == bit; });
    };
    return std::find_if(rows_.begin(), rows_.end(), sets_word)->line;
  };
  return Clash(text, name, line_of('1'), line_of('0'));
}

// For tables too wide to enumerate.
absl::Status ValueTable::CheckRowsInPairs(const std::vector<std::string>& names) const {
  constexpr size_t kMostRows = 20'000;
  if (rows_.size() > kMostRows) {
    return ErrorIn(source_, rows_[kMostRows].line, "a table of over ", kMaxEnumeratedInputs,
                   " inputs that lists its zeros is over the limit of ", kMostRows, " rows");
  }
  // Only '0' and '1' differ in just their lowest bit.
  const auto agree = [](char a, char b) { return (a ^ b) != 1; };
  for (auto later = rows_.begin(); later != rows_.end(); ++later) {
    for (auto row = rows_.begin(); row != later; ++row) {
      if (!std::equal(row->cube.begin(), row->cube.end(), later->cube.begin(), agree)) continue;
      const size_t j =
          std::mismatch(row->marks.begin(), row->marks.end(), later->marks.begin(), agree).first -
          row->marks.begin();
      if (j == names.size()) continue;
      InputWord word = row->cube;
      for (size_t i = 0; i < word.size(); ++i)
        word[i] = word[i] == '1' || later->cube[i] == '1' ? '1' : '0';
      return row->marks[j] == '1' ? Clash(word, names[j], row->line, later->line)
                                  : Clash(word, names[j], later->line, row->line);
    }
  }
  return absl::OkStatus();
}

absl::Status ValueTable::Clash(const InputWord& word, const std::string& output, int one_line,
                               int zero_line) const {
  return ErrorIn(source_, std::max(one_line, zero_line), "on input word ", word, ", output ",
                 Quoted(output), " is 1 by line ", one_line, " and 0 by line ", zero_line);
}

// The words marked free and, when both sets are listed, those in neither.
Net ValueTable::AddFreeWords(int output, const std::string& name, const std::vector<Net>& pins,
                             Netlist& netlist) {
  Cover marked = Collect(output, Lists('d') ? "-" : "", true);
  if (!Lists('f') || !Lists('r')) return netlist.Add({name, pins, std::move(marked)});
  const Net a =
      netlist.Add({names_.Fresh(absl::StrCat("marked", output)), pins, std::move(marked)});
  const Net b = netlist.Add(
      {names_.Fresh(absl::StrCat("unlisted", output)), pins, Collect(output, "01", false)});
  return netlist.Add({name, {a, b}, {{"1-", "-1"}}});
}

Cover ValueTable::ListedWords() const {
  Cover cover;
  for (const Row& row : rows_) cover.cubes.push_back(row.cube);
  std::ranges::sort(cover.cubes);
  cover.cubes.erase(std::unique(cover.cubes.begin(), cover.cubes.end()), cover.cubes.end());
  return cover;
}

bool ValueTable::LeavesWordsOut(int inputs) const {
  const Cover listed = ListedWords();
  double words = 0;
  for (const std::string& cube : listed.cubes)
    words += std::ldexp(1, static_cast<int>(std::ranges::count(cube, '-')) - inputs);
  if (words < 1 || inputs > kMaxEnumeratedInputs) return words < 1;
  std::vector<Net> pins(inputs);
  std::iota(pins.begin(), pins.end(), 0);
  return (~LocalFunction({"", pins, listed})).Any();
}

void ValueTable::SetOnUnlistedWords(bool value, const std::vector<Net>& pins, Netlist& netlist) {
  const Net listed = netlist.Add({names_.Fresh("listed"), pins, ListedWords()});
  for (Net& output : netlist.outputs) {
    std::string& name = netlist.nodes[output - netlist.input_count()].name;
    Node node{std::exchange(name, names_.Fresh(name + "_listed")),
              {output, listed},
              {{value ? "01" : "11"}, !value}};
    output = netlist.Add(std::move(node));
  }
}

absl::StatusOr<Specification> ValueTable::Build(Columns inputs, Columns outputs) && {
  Specification specification{.names_inputs = !inputs.names.empty(),
                              .names_outputs = !outputs.names.empty(),
                              .has_gates = false};
  for (const Columns* columns : {&inputs, &outputs}) {
    for (const std::string& name : columns->names) names_.Take(name);
  }
  for (const auto& [columns, letter] : {std::pair(&inputs, "x"), std::pair(&outputs, "y")}) {
    for (int i = static_cast<int>(columns->names.size()); i < columns->count; ++i) {
      columns->names.push_back(names_.Fresh(absl::StrCat(letter, i)));
    }
  }
  Netlist& function = specification.function;
  function = {.name = ModelNameFor(source_), .inputs = inputs.names};
  Netlist free = function;
  std::vector<Net> pins(inputs.count);
  std::iota(pins.begin(), pins.end(), 0);
  const bool lists_both = Lists('f') && Lists('r');
  const bool wide = inputs.count > kMaxEnumeratedInputs;
  if (lists_both && wide) RETURN_IF_ERROR(CheckRowsInPairs(outputs.names));
  bool any_free = lists_both;
  for (int j = 0; j < outputs.count; ++j) {
    const std::string& name = outputs.names[j];
    if (lists_both && !wide) RETURN_IF_ERROR(CheckNoOverlap(j, name, pins));
    function.outputs.push_back(
        function.Add({name, pins, Collect(j, Lists('f') ? "1" : "0", Lists('f'))}));
    free.outputs.push_back(AddFreeWords(j, name, pins, free));
    any_free = any_free || !free.nodes.back().cover.cubes.empty();
  }
  if (unlisted_ == Unlisted::kZero && !Lists('f')) SetOnUnlistedWords(false, pins, function);
  if (unlisted_ == (lists_both ? Unlisted::kZero : Unlisted::kFree)) {
    SetOnUnlistedWords(!lists_both, pins, free);
    any_free = !lists_both || std::ranges::any_of(rows_, [](const Row& row) {
      return row.marks.find_first_of("-~") != std::string::npos;
    });
  }
  if (any_free) specification.dont_care = std::move(free);
  return specification;
}

}  // namespace tscgrid

#include "common/formats/pla_reader.h"

#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "common/circuit/limits.h"
#include "common/formats/netlist_draft.h"

namespace tscgrid {
namespace {

// A netlist repeats a cube for each output that it sets. This bounds the growth.
constexpr int64_t kMaxMarks = 1'500'000;

struct Row {
  int line;
  std::string cube;   // Of '0', '1' and '-'.
  std::string marks;  // One of '0', '1', '-' and '~' per output.
};

struct Ports {
  int count = 0;
  std::vector<std::string> names;
  int names_line = 0;
};

class PlaReader {
 public:
  explicit PlaReader(Lines& lines) : lines_(lines) {}

  absl::StatusOr<Specification> Read() {
    bool ended = false;
    for (bool first = true; lines_.Next(); first = false) {
      const std::string keyword = lines_.Keyword();
      if (keyword == ".e" || keyword == ".end") {
        ended = true;
        if (!lines_.Next()) break;
        return lines_.Error(Quoted(lines_.fields()[0]), " follows ", keyword);
      }
      if (!keyword.empty()) {
        RETURN_IF_ERROR(CheckNoPartialRow());
        RETURN_IF_ERROR(ReadDirective(keyword));
      } else if (!first || !IsTitle()) {
        RETURN_IF_ERROR(ReadValues());
      }
    }
    RETURN_IF_ERROR(CheckNoPartialRow());
    if (inputs_.count == 0 || outputs_.count == 0) return lines_.Error(".i or .o is missing");
    if (rows_.empty() && !ended && !promised_rows_)
      return lines_.Error("the file ends before its first row");
    if (promised_rows_ && *promised_rows_ != static_cast<int>(rows_.size())) {
      return lines_.ErrorAt(promise_line_, ".p promises ", *promised_rows_,
                            " rows, but the file has ", rows_.size());
    }
    return Build();
  }

 private:
  bool IsTitle() const {
    return absl::StrJoin(lines_.fields(), "").find_first_not_of("01234-~|") != std::string::npos;
  }

  bool Lists(char set) const { return absl::StrContains(type_, set); }

  absl::StatusOr<int> ReadCount(int least) const {
    int count = 0;
    if (lines_.fields().size() != 2 || !absl::SimpleAtoi(lines_.fields()[1], &count) ||
        count < least) {
      return lines_.Error(lines_.Keyword(), " needs one whole number, at least ", least);
    }
    return count;
  }

  absl::Status ReadDirective(const std::string& keyword) {
    if (keyword == ".i" || keyword == ".o") {
      Ports& ports = keyword == ".i" ? inputs_ : outputs_;
      if (ports.count > 0) return lines_.Error(keyword, " is given twice");
      ASSIGN_OR_RETURN(ports.count, ReadCount(1));
      if (inputs_.count > kMaxInputs) return lines_.Error(TooManyInputs(inputs_.count));
      if (outputs_.count > kMaxOutputs) {
        return lines_.Error("the circuit is over the limit of ", kMaxOutputs, " outputs");
      }
    } else if (keyword == ".ilb" || keyword == ".ob") {
      return ReadNames(keyword, keyword == ".ilb" ? inputs_ : outputs_);
    } else if (keyword == ".p") {
      ASSIGN_OR_RETURN(promised_rows_, ReadCount(0));
      promise_line_ = lines_.number();
    } else if (keyword == ".type") {
      if (std::exchange(typed_, true) || !rows_.empty())
        return lines_.Error(".type must come once, before the rows");
      type_ = lines_.fields().size() == 2 ? absl::AsciiStrToLower(lines_.fields()[1]) : "";
      if (!absl::flat_hash_set<std::string>{"f", "r", "fd", "fr", "dr", "fdr"}.contains(type_)) {
        return lines_.Error(".type must be f, r, fd, fr, dr or fdr");
      }
    } else {
      return lines_.Error("unsupported directive ", Quoted(lines_.fields()[0]));
    }
    return absl::OkStatus();
  }

  // A list of names may wrap onto the next lines.
  absl::Status ReadNames(const std::string& keyword, Ports& ports) {
    if (ports.count == 0) return lines_.Error(keyword, " must follow .i and .o");
    if (ports.names_line > 0) return lines_.Error(keyword, " is given twice");
    ports.names_line = lines_.number();
    const size_t wanted = ports.count;
    size_t first = 1;
    do {
      for (size_t i = std::exchange(first, 0); i < lines_.fields().size(); ++i) {
        ASSIGN_OR_RETURN(std::string name, lines_.Name(lines_.fields()[i]));
        if (!taken_.insert(name).second) return lines_.Error("two ports are named ", Quoted(name));
        ports.names.push_back(std::move(name));
      }
    } while (ports.names.size() < wanted && lines_.Next() && lines_.Keyword().empty() && IsTitle());
    if (ports.names.size() == wanted) return absl::OkStatus();
    return lines_.ErrorAt(ports.names_line, keyword, " gives ", ports.names.size(), " names for ",
                          wanted, " ports");
  }

  // A row may wrap onto the next lines, but ends with its line. Short rows that happen to add up
  // would be misread, so a gap inside a wrapped row's line may only follow its inputs.
  absl::Status ReadValues() {
    if (inputs_.count == 0 || outputs_.count == 0) {
      return lines_.Error(Quoted(lines_.fields()[0]), " comes before .i and .o");
    }
    const size_t inputs = inputs_.count;
    const size_t width = inputs + outputs_.count;
    const size_t start = values_.size();
    if (start == 0) row_line_ = lines_.number();
    std::vector<size_t> gaps;
    for (const char c : absl::StrJoin(lines_.fields(), "|")) {
      if (c == '|') {
        if (gaps.empty() || gaps.back() != values_.size()) gaps.push_back(values_.size());
      } else if (values_.size() >= width) {
        return WrongWidth();
      } else {
        ASSIGN_OR_RETURN(const char value, ReadValue(c, values_.size() < inputs));
        values_ += value;
      }
    }
    std::erase_if(gaps, [&](size_t gap) { return gap == start || gap == values_.size(); });
    const bool splits_elsewhere =
        !gaps.empty() && std::count(gaps.begin(), gaps.end(), inputs) == 0;
    if (splits_elsewhere || (start > inputs && !gaps.empty())) return WrongWidth();
    if (values_.size() < width) return absl::OkStatus();
    marks_ += std::count_if(&values_[inputs], &values_[width],
                            [&](char mark) { return mark != '~' && (mark != '0' || Lists('r')); });
    if (marks_ > kMaxMarks) {
      return lines_.Error("the table is over the limit of ", kMaxMarks, " output entries");
    }
    rows_.push_back({row_line_, values_.substr(0, inputs), values_.substr(inputs)});
    values_.clear();
    return absl::OkStatus();
  }

  absl::StatusOr<char> ReadValue(char c, bool is_input) const {
    if (c == '0' || c == '1' || c == '-') return c;
    if (c == '2') return '-';
    const std::string shown = Quoted(std::string(1, c));
    if (is_input) return lines_.Error("an input value must be 0, 1 or -, not ", shown);
    if (c == '4') return '1';
    if (c == '3' || c == '~') return '~';
    return lines_.Error("an output value must be 0, 1, - or ~, not ", shown);
  }

  absl::Status WrongWidth() const {
    return lines_.ErrorAt(row_line_, "a row must have ", inputs_.count, " input values and then ",
                          outputs_.count, " output values");
  }

  absl::Status CheckNoPartialRow() const {
    return values_.empty() ? absl::OkStatus() : WrongWidth();
  }

  std::string FreshName(std::string name) {
    while (!taken_.insert(name).second) name += '_';
    return name;
  }

  // The cubes that give `output` one of `marks`.
  Cover Collect(int output, absl::string_view marks, bool value) const {
    Cover cover{.value = value};
    for (const Row& row : rows_) {
      if (absl::StrContains(marks, row.marks[output])) cover.cubes.push_back(row.cube);
    }
    return cover;
  }

  absl::Status CheckNoOverlap(int output, const std::vector<Net>& pins) const {
    const auto words = [&](absl::string_view marks) {
      return LocalFunction({"", pins, Collect(output, marks, true)});
    };
    const std::optional<Word> word = (words("1") & words("0")).First();
    if (!word) return absl::OkStatus();
    const std::string text = FormatWord(*word, inputs_.count);
    const auto line_of = [&](char mark) {
      return std::find_if(rows_.begin(), rows_.end(),
                          [&](const Row& row) {
                            return row.marks[output] == mark &&
                                   std::equal(text.begin(), text.end(), row.cube.begin(),
                                              [](char bit, char value) {
                                                return value == '-' || value == bit;
                                              });
                          })
          ->line;
    };
    return lines_.ErrorAt(std::max(line_of('0'), line_of('1')), "on input word ", text, ", output ",
                          Quoted(outputs_.names[output]), " is 1 by line ", line_of('1'),
                          " and 0 by line ", line_of('0'));
  }

  // The words marked free and, when both sets are listed, those in neither.
  Net AddFreeWords(int output, const std::vector<Net>& pins, Netlist& netlist) {
    const std::string& name = outputs_.names[output];
    Cover marked = Collect(output, Lists('d') ? "-" : "", true);
    if (!Lists('f') || !Lists('r')) return netlist.Add({name, pins, std::move(marked)});
    const Net a = netlist.Add({FreshName(absl::StrCat("marked", output)), pins, std::move(marked)});
    const Net b = netlist.Add(
        {FreshName(absl::StrCat("unlisted", output)), pins, Collect(output, "01", false)});
    return netlist.Add({name, {a, b}, {{"1-", "-1"}}});
  }

  absl::StatusOr<Specification> Build() {
    Specification specification{.names_inputs = inputs_.names_line > 0,
                                .names_outputs = outputs_.names_line > 0,
                                .has_gates = false};
    for (const auto& [ports, letter] : {std::pair(&inputs_, "x"), std::pair(&outputs_, "y")}) {
      for (size_t i = ports->names.size(); i < static_cast<size_t>(ports->count); ++i) {
        ports->names.push_back(FreshName(absl::StrCat(letter, i)));
      }
    }
    Netlist& function = specification.function;
    function = {.name = ModelNameFor(lines_.source()), .inputs = inputs_.names};
    Netlist free = function;
    std::vector<Net> pins(inputs_.count);
    std::iota(pins.begin(), pins.end(), 0);
    bool any_free = Lists('f') && Lists('r');
    for (int j = 0; j < outputs_.count; ++j) {
      if (Lists('f') && Lists('r')) RETURN_IF_ERROR(CheckNoOverlap(j, pins));
      function.outputs.push_back(
          function.Add({outputs_.names[j], pins, Collect(j, Lists('f') ? "1" : "0", Lists('f'))}));
      free.outputs.push_back(AddFreeWords(j, pins, free));
      any_free = any_free || !free.nodes.back().cover.cubes.empty();
    }
    if (any_free) specification.dont_care = std::move(free);
    return specification;
  }

  Lines& lines_;
  Ports inputs_;
  Ports outputs_;
  absl::flat_hash_set<std::string> taken_;
  std::string type_ = "fd";
  bool typed_ = false;
  std::optional<int> promised_rows_;
  int promise_line_ = 0;
  std::vector<Row> rows_;
  int64_t marks_ = 0;

  // The row being read.
  std::string values_;
  int row_line_ = 0;
};

}  // namespace

absl::StatusOr<Specification> ReadPla(Lines& lines) { return PlaReader(lines).Read(); }

}  // namespace tscgrid

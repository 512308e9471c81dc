#include "common/formats/pla_reader.h"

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
#include "common/formats/value_table.h"

namespace tscgrid {
namespace {

struct Ports {
  int count = 0;
  std::vector<std::string> names;
  int names_line = 0;
};

class PlaReader {
 public:
  PlaReader(Lines& lines, const ReadOptions& options)
      : lines_(lines), table_(lines.source(), options.unlisted) {}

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
    if (table_.rows() == 0 && !ended && !promised_rows_)
      return lines_.Error("the file ends before its first row");
    if (promised_rows_ && *promised_rows_ != table_.rows()) {
      return lines_.ErrorAt(promise_line_, ".p promises ", *promised_rows_,
                            " rows, but the file has ", table_.rows());
    }
    ASSIGN_OR_RETURN(
        Specification specification,
        std::move(table_).Build({inputs_.count, inputs_.names}, {outputs_.count, outputs_.names}));
    RETURN_IF_ERROR(ApplyPhase(specification));
    return specification;
  }

 private:
  // Where espresso chose an output's other polarity, its rows are those of the complement, and only
  // a comment says so.
  absl::Status ApplyPhase(Specification& specification) const {
    std::string phase;
    for (const auto& [line, fields] : lines_.pragmas()) {
      if (!absl::EqualsIgnoreCase(fields[0], ".phase")) continue;
      if (!phase.empty()) return lines_.ErrorAt(line, "#.phase is given twice");
      phase = absl::StrJoin(fields.begin() + 1, fields.end(), "");
      if (std::ssize(phase) != outputs_.count || phase.find_first_not_of("01") != std::string::npos)
        return lines_.ErrorAt(line, "#.phase needs a 0 or a 1 for each of ", outputs_.count,
                              " outputs");
    }
    Netlist& function = specification.function;
    for (size_t j = 0; j < phase.size(); ++j) {
      bool& value = function.nodes[function.outputs[j] - function.input_count()].cover.value;
      if (phase[j] == '0') value = !value;
    }
    if (absl::StrContains(phase, '0'))
      specification.notes.emplace_back(
          "outputs that have a 0 in #.phase are the complement of their rows");
    return absl::OkStatus();
  }

  bool IsTitle() const {
    return absl::StrJoin(lines_.fields(), "").find_first_not_of("01234-~|") != std::string::npos;
  }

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
      if (std::exchange(typed_, true) || table_.rows() > 0)
        return lines_.Error(".type must come once, before the rows");
      const std::string type =
          lines_.fields().size() == 2 ? absl::AsciiStrToLower(lines_.fields()[1]) : "";
      if (!absl::flat_hash_set<std::string>{"f", "r", "fd", "fr", "dr", "fdr"}.contains(type)) {
        return lines_.Error(".type must be f, r, fd, fr, dr or fdr");
      }
      table_.set_type(type);
    } else if (keyword == ".phase") {
      return lines_.Error(
          "cannot tell what .phase means here; delete it if the rows are the function itself, or "
          "write #.phase, as espresso does, if its zeros mark complemented outputs");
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
    RETURN_IF_ERROR(table_.AddRow({row_line_, values_.substr(0, inputs), values_.substr(inputs)}));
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

  Lines& lines_;
  Ports inputs_;
  Ports outputs_;
  absl::flat_hash_set<std::string> taken_;
  bool typed_ = false;
  std::optional<int> promised_rows_;
  int promise_line_ = 0;
  ValueTable table_;

  // The row being read.
  std::string values_;
  int row_line_ = 0;
};

}  // namespace

absl::StatusOr<Specification> ReadPla(Lines& lines, const ReadOptions& options) {
  return PlaReader(lines, options).Read();
}

}  // namespace tscgrid

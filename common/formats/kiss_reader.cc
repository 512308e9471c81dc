#include "common/formats/kiss_reader.h"

#include <algorithm>
#include <bit>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "common/base/text.h"
#include "common/circuit/limits.h"
#include "common/formats/design.h"

namespace tscgrid {
namespace {

constexpr size_t kMostTransitions = 10'000;
constexpr int kMostKissPorts = 512;

struct KissRow {
  int line;
  std::string inputs;
  std::string from;  // These two are empty for any state.
  std::string to;
  std::string outputs;
};

bool CubesMeet(const std::string& a, const std::string& b) {
  return std::ranges::equal(a, b, [](char x, char y) { return x == y || x == '-' || y == '-'; });
}

class KissReader {
 public:
  explicit KissReader(Lines& lines) : lines_(lines) {}

  absl::StatusOr<Specification> Read(const ReadOptions& options) {
    while (lines_.Next()) {
      const std::string keyword = lines_.Keyword();
      if (keyword == ".e" || keyword == ".end" || keyword == ".end_kiss") break;
      RETURN_IF_ERROR(keyword.empty() ? ReadRow() : ReadDirective(keyword));
    }
    if (rows_.empty()) return lines_.Error("the machine has no transitions");
    RETURN_IF_ERROR(CheckCounts());
    RETURN_IF_ERROR(CheckRowsAgree());
    ASSIGN_OR_RETURN(const Model model, Build());
    const Design design{Places(lines_.source()), {model}};
    ASSIGN_OR_RETURN(Specification specification, Flatten(design, design.models[0], options));
    specification.has_gates = false;
    specification.names_inputs = !labels_[".ilb"].empty();
    specification.names_outputs = !labels_[".ob"].empty();
    specification.notes.push_back(absl::StrCat(
        "where the table leaves them open, outputs are 0 and the next state is ", Quoted(reset_)));
    return specification;
  }

 private:
  absl::Status ReadDirective(const std::string& keyword) {
    const std::vector<absl::string_view>& fields = lines_.fields();
    if (keyword == ".start_kiss" || keyword == ".model") return absl::OkStatus();
    if (keyword == ".ilb" || keyword == ".ob") {
      for (size_t i = 1; i < fields.size(); ++i) {
        ASSIGN_OR_RETURN(labels_[keyword].emplace_back(), lines_.Name(fields[i]));
      }
      return absl::OkStatus();
    }
    if (keyword == ".r") {
      if (fields.size() != 2) return lines_.Error(".r needs the name of one state");
      reset_ = std::string(fields[1]);
      reset_line_ = lines_.number();
      return absl::OkStatus();
    }
    if (keyword != ".i" && keyword != ".o" && keyword != ".s" && keyword != ".p")
      return lines_.Error("unknown directive ", Quoted(fields[0]));
    int count = 0;
    if (fields.size() != 2 || !absl::SimpleAtoi(fields[1], &count) || count < 0)
      return lines_.Error(keyword, " needs a number");
    if ((keyword == ".i" || keyword == ".o") && count > kMostKissPorts)
      return lines_.Error(keyword, " is over the limit of ", kMostKissPorts);
    if (!counts_.emplace(keyword, std::pair(count, lines_.number())).second)
      return lines_.Error(keyword, " is given twice");
    return absl::OkStatus();
  }

  absl::Status ReadRow() {
    if (!counts_.contains(".i") || !counts_.contains(".o"))
      return lines_.Error("a transition must come after .i and .o");
    if (rows_.size() == kMostTransitions)
      return lines_.Error("the machine is over the limit of ", kMostTransitions, " transitions");
    std::vector<std::string> fields(lines_.fields().begin(), lines_.fields().end());
    if (inputs() == 0 && fields.size() == 3) fields.insert(fields.begin(), "");
    const auto is_cube = [](const std::string& field, int width) {
      return std::ssize(field) == width && field.find_first_not_of("01-") == std::string::npos;
    };
    if (fields.size() != 4 || !is_cube(fields[0], inputs()) || !is_cube(fields[3], outputs())) {
      return lines_.Error("a transition must have ", Counted(inputs(), "input value"),
                          ", a state, the next state and ", Counted(outputs(), "output value"),
                          "; a value is 0, 1 or -");
    }
    for (std::string& state : std::span(fields).subspan(1, 2)) {
      if (state == "*" || state == "-" || state == "ANY") state.clear();
      if (!state.empty()) codes_.emplace(state, codes_.size());
    }
    rows_.push_back({lines_.number(), fields[0], fields[1], fields[2], fields[3]});
    if (reset_.empty()) reset_ = fields[1];
    return absl::OkStatus();
  }

  int inputs() const { return counts_.at(".i").first; }
  int outputs() const { return counts_.at(".o").first; }

  // Too few rows are most likely a file that was cut short.
  absl::Status CheckCounts() {
    if (const auto rows = counts_.find(".p");
        rows != counts_.end() && rows->second.first > std::ssize(rows_))
      return lines_.ErrorAt(rows->second.second, ".p says ", rows->second.first,
                            ", but there are only ", Counted(std::ssize(rows_), "transition"));
    if (!codes_.contains(reset_))
      return lines_.ErrorAt(reset_line_, "the reset state ", Quoted(reset_),
                            " is in no transition");
    for (const auto& [keyword, count] :
         {std::pair(".ilb", inputs()), std::pair(".ob", outputs())}) {
      if (!labels_[keyword].empty() && std::ssize(labels_[keyword]) != count)
        return lines_.Error(keyword, " must have ", Counted(count, "name"));
    }
    return absl::OkStatus();
  }

  absl::Status CheckRowsAgree() const {
    for (auto row = rows_.begin(); row != rows_.end(); ++row) {
      const auto other = std::find_if(rows_.begin(), row, [&](const KissRow& earlier) {
        const auto alike = [](const std::string& a, const std::string& b) {
          return a.empty() || b.empty() || a == b;
        };
        return alike(earlier.from, row->from) && CubesMeet(earlier.inputs, row->inputs) &&
               !(alike(earlier.to, row->to) && CubesMeet(earlier.outputs, row->outputs));
      });
      if (other != row)
        return lines_.ErrorAt(row->line, "this transition contradicts that of line ", other->line);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Model> Build() {
    std::swap(codes_.at(reset_),
              std::ranges::find(codes_, 0, &std::pair<const std::string, Word>::second)->second);
    const int bits = std::max<int>(std::bit_width(codes_.size() - 1), 1);
    if (static_cast<int64_t>(rows_.size()) * (inputs() + bits) * (outputs() + bits) >
        kMaxCoverBytes)
      return lines_.Error("the table is over the limit of ", kMaxCoverBytes, " values");
    Model model{ModelNameFor(lines_.source()), 1};
    NamePool names;
    for (const auto& [keyword, labels] : labels_) {
      for (const std::string& label : labels) names.Take(label);
    }
    const auto name = [&](const char* keyword, const char* stem, int index) {
      return labels_[keyword].empty() ? names.Fresh(absl::StrCat(stem, index))
                                      : labels_[keyword][index];
    };
    std::vector<std::string> variables;
    for (int i = 0; i < inputs(); ++i)
      model.inputs.push_back({variables.emplace_back(name(".ilb", "x", i)), 1});
    for (int bit = 0; bit < bits; ++bit)
      variables.push_back(names.Fresh(absl::StrCat("state[", bit, "]")));
    for (int j = 0; j < outputs() + bits; ++j) {
      const int bit = j - outputs();
      Part node{.line = 1,
                .output = bit < 0 ? name(".ob", "y", j) : absl::StrCat("next ", bit),
                .inputs = variables};
      for (const KissRow& row : rows_) {
        if (bit < 0 ? row.outputs[j] != '1' : row.to.empty() || (codes_.at(row.to) >> bit & 1) == 0)
          continue;
        node.cover.cubes.push_back(row.inputs + (row.from.empty()
                                                     ? std::string(bits, '-')
                                                     : FormatWord(codes_.at(row.from), bits)));
      }
      if (bit < 0) model.outputs.push_back({node.output, 1});
      if (bit >= 0)
        model.parts.push_back(
            RegisterPart(1, variables[inputs() + bit], {.initial = false, .data = node.output}));
      model.parts.push_back(std::move(node));
    }
    return model;
  }

  Lines& lines_;
  std::map<std::string, std::pair<int, int>> counts_;  // By directive, with its line.
  std::map<std::string, std::vector<std::string>> labels_;
  std::map<std::string, Word> codes_;  // By state.
  std::vector<KissRow> rows_;
  std::string reset_;
  int reset_line_ = 1;
};

}  // namespace

absl::StatusOr<Specification> ReadKiss(Lines& lines, const ReadOptions& options) {
  return KissReader(lines).Read(options);
}

}  // namespace tscgrid

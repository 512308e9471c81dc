#include "common/formats/aiger_reader.h"

#include <array>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "common/circuit/limits.h"
#include "common/formats/design.h"

namespace tscgrid {
namespace {

class AigerReader {
 public:
  AigerReader(const std::string& source, absl::string_view bytes) : source_(source), rest_(bytes) {}

  absl::StatusOr<Specification> Read(const ReadOptions& options) {
    RETURN_IF_ERROR(ReadHeader());
    for (const Section section : {kInputs, kLatches, kOutputs, kAnds}) {
      for (uint32_t i = 0; i < counts_[section]; ++i) RETURN_IF_ERROR(ReadEntry(section));
    }
    RETURN_IF_ERROR(ReadSymbols());
    const bool names_inputs = Named(kInputs);
    const bool names_outputs = Named(kOutputs);
    const Design design{Places(source_), {Build()}};
    ASSIGN_OR_RETURN(Specification specification, Flatten(design, design.models[0], options));
    specification.names_inputs = names_inputs;
    specification.names_outputs = names_outputs;
    return specification;
  }

 private:
  enum Section { kInputs, kLatches, kOutputs, kAnds };

  // A literal is twice a variable, plus one if it is inverted. Variable 0 is the constant 0.
  struct Entry {
    int line;
    std::vector<uint32_t> literals;
    std::string name;
  };

  template <class... Parts>
  absl::Status Error(const Parts&... cause) const {
    return ErrorIn(source_, line_, cause...);
  }

  // Blank lines are skipped. Empty at the end.
  absl::string_view NextLine() {
    absl::string_view line;
    while (line.empty() && !rest_.empty()) {
      const size_t end = std::min(rest_.find('\n'), rest_.size());
      line = absl::StripAsciiWhitespace(rest_.substr(0, end));
      rest_.remove_prefix(std::min(end + 1, rest_.size()));
      ++line_;
    }
    return line;
  }

  absl::StatusOr<std::vector<uint32_t>> Numbers(absl::string_view text, size_t least,
                                                size_t most) const {
    if (text.empty()) return Error("the file ends early");
    std::vector<uint32_t> numbers;
    for (const absl::string_view field :
         absl::StrSplit(text, absl::ByAnyChar(" \t"), absl::SkipEmpty())) {
      if (!absl::SimpleAtoi(field, &numbers.emplace_back()))
        return Error(Quoted(field), " is not a number");
      if (numbers.size() > most) break;
    }
    if (numbers.size() >= least && numbers.size() <= most) return numbers;
    return Error("expected ", least, least == 1 ? " number" : " numbers", ", not ", Quoted(text));
  }

  absl::Status ReadHeader() {
    const absl::string_view header = NextLine();
    binary_ = absl::StartsWith(header, "aig");
    ASSIGN_OR_RETURN(const std::vector<uint32_t> numbers, Numbers(header.substr(3), 5, 9));
    for (size_t i = 1; i < numbers.size(); ++i) {
      if (i > 4 && numbers[i] > 0) return Error("properties and constraints are not supported");
      if (numbers[i] > kMaxNodes)
        return Error("the circuit is over the limit of ", kMaxNodes, " nets");
      if (i <= 4) counts_[i - 1] = numbers[i];
    }
    variables_ = numbers[0];
    return absl::OkStatus();
  }

  absl::StatusOr<uint32_t> ReadDifference(uint32_t from) {
    uint64_t value = 0;
    for (int shift = 0; !rest_.empty() && shift < 35; shift += 7) {
      const auto byte = static_cast<unsigned char>(rest_[0]);
      rest_.remove_prefix(1);
      value |= uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80 && value <= from) return from - static_cast<uint32_t>(value);
      if (byte < 0x80) break;
    }
    return Error("the binary part is damaged or cut short, at AND gate ",
                 entries_[kAnds].size() + 1);
  }

  absl::Status ReadEntry(Section section) {
    std::vector<uint32_t> literals;
    if (binary_ && section != kOutputs) literals.push_back(2 * ++implied_);
    if (binary_ && section == kAnds) {
      for (int i = 0; i < 2; ++i) {
        ASSIGN_OR_RETURN(const uint32_t operand, ReadDifference(literals.back()));
        literals.push_back(operand);
      }
    } else if (!binary_ || section != kInputs) {
      const size_t count = (section == kAnds ? 3 : section == kLatches ? 2 : 1) - literals.size();
      ASSIGN_OR_RETURN(const auto read,
                       Numbers(NextLine(), count, count + (section == kLatches ? 1 : 0)));
      for (const uint32_t literal : read) literals.push_back(literal);
    }
    for (const uint32_t literal : literals) {
      if (literal / 2 > variables_)
        return Error("literal ", literal, " is beyond the header's ", variables_, " variables");
    }
    if (section != kOutputs && (literals[0] < 2 || literals[0] % 2 == 1)) {
      return Error("literal ", literals[0], " cannot be defined, being odd or constant");
    }
    entries_[section].push_back({line_, std::move(literals)});
    return absl::OkStatus();
  }

  absl::Status ReadSymbols() {
    for (absl::string_view line = NextLine(); !line.empty() && line != "c"; line = NextLine()) {
      // ABC puts binary extensions straight after the letter.
      if (binary_ && line[0] == 'c') break;
      const std::pair<absl::string_view, absl::string_view> fields =
          absl::StrSplit(line.substr(1), absl::MaxSplits(absl::ByAnyChar(" \t"), 1));
      const size_t section = absl::string_view("ilo").find(line[0]);
      size_t index = 0;
      if (section == absl::string_view::npos || !absl::SimpleAtoi(fields.first, &index) ||
          index >= entries_[section].size()) {
        return Error(Quoted(line), " names no input, latch or output of the header");
      }
      ASSIGN_OR_RETURN(entries_[section][index].name,
                       ToName(source_, line_, absl::StripAsciiWhitespace(fields.second)));
      names_.Take(entries_[section][index].name);
    }
    return absl::OkStatus();
  }

  bool Named(Section section) const {
    return !entries_[section].empty() && !entries_[section][0].name.empty();
  }

  const std::string& NetOf(uint32_t literal) {
    std::string& name = nets_[literal / 2];
    if (name.empty()) name = names_.Fresh(absl::StrCat("n", literal / 2));
    return name;
  }

  Model Build() {
    Model model{ModelNameFor(source_), 1};
    for (const Section section : {kInputs, kLatches, kOutputs}) {
      int index = 0;
      for (Entry& entry : entries_[section]) {
        if (entry.name.empty())
          entry.name = names_.Fresh(absl::StrCat(std::string(1, "xly"[section]), index));
        ++index;
        if (section == kOutputs) continue;
        // A second definition keeps the first name, so that it is caught as a second driver.
        entry.name = nets_.emplace(entry.literals[0] / 2, entry.name).first->second;
      }
    }
    const auto follow = [&](const std::string& name, uint32_t literal, int line) {
      const bool inverted = literal % 2 == 1;
      if (literal < 2)
        return model.parts.push_back(
            {Part::Kind::kNode, line, name, {}, inverted ? Cover{{""}} : Cover()});
      model.parts.push_back({inverted ? Part::Kind::kNode : Part::Kind::kWire,
                             line,
                             name,
                             {NetOf(literal)},
                             {{"0"}}});
    };
    for (const Entry& input : entries_[kInputs]) model.inputs.push_back({input.name, input.line});
    for (const auto& [line, literals, name] : entries_[kAnds]) {
      const std::string cube = {literals[1] % 2 == 1 ? '0' : '1', literals[2] % 2 == 1 ? '0' : '1'};
      model.parts.push_back({Part::Kind::kNode,
                             line,
                             NetOf(literals[0]),
                             {NetOf(literals[1]), NetOf(literals[2])},
                             {{cube}}});
    }
    if (nets_.contains(0)) follow(nets_[0], 0, 1);
    for (const Entry& latch : entries_[kLatches]) {
      follow("next " + latch.name, latch.literals[1], latch.line);
      // A latch that starts as its own literal has no initial value.
      Storage storage{.data = "next " + latch.name};
      if (latch.literals.size() < 3 || latch.literals[2] < 2)
        storage.initial = latch.literals.size() == 3 && latch.literals[2] == 1;
      model.parts.push_back(RegisterPart(latch.line, latch.name, storage));
    }
    for (const auto& [line, literals, name] : entries_[kOutputs]) {
      model.outputs.push_back({name, line});
      if (literals[0] < 2 || literals[0] % 2 == 1 || NetOf(literals[0]) != name)
        follow(name, literals[0], line);
    }
    return model;
  }

  const std::string& source_;
  absl::string_view rest_;
  int line_ = 0;
  bool binary_ = false;
  uint32_t variables_ = 0;
  uint32_t implied_ = 0;  // The last variable that the binary form defined by its place.
  std::array<uint32_t, 4> counts_{};
  std::array<std::vector<Entry>, 4> entries_;
  std::map<uint32_t, std::string> nets_;  // By variable.
  NamePool names_;
};

}  // namespace

absl::StatusOr<Specification> ReadAiger(const std::string& source, absl::string_view bytes,
                                        const ReadOptions& options) {
  return AigerReader(source, bytes).Read(options);
}

}  // namespace tscgrid

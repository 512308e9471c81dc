#include "common/formats/bench_reader.h"

#include <algorithm>
#include <bitset>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/circuit/limits.h"
#include "common/formats/builtin_cells.h"
#include "common/formats/design.h"

namespace tscgrid {
namespace {

// Past this, a table of 2^width rows is too large to stand for one line of a file.
constexpr int kMaxTabulatedWidth = 6;

// KIND(name, name, ...), or a bare KIND.
struct BenchCall {
  std::string kind;
  std::vector<std::string> names;
};

absl::StatusOr<BenchCall> ReadCall(const Lines& lines, absl::string_view text) {
  const size_t open = std::min(text.find('('), text.size());
  BenchCall call{absl::AsciiStrToUpper(absl::StripAsciiWhitespace(text.substr(0, open)))};
  absl::string_view list = text.substr(open);
  if (list.empty()) return call;
  if (!absl::ConsumeSuffix(&list, ")") || list.find_first_of("()", 1) != absl::string_view::npos) {
    return lines.Error("the brackets do not match in ", Quoted(text));
  }
  for (absl::string_view name : absl::StrSplit(list.substr(1), ',')) {
    name = absl::StripAsciiWhitespace(name);
    if (absl::StrContains(name, ' ')) return lines.Error("a comma is missing in ", Quoted(name));
    if (call.names.size() == kMaxFanins)
      return lines.Error("the gate is over the limit of ", kMaxFanins, " inputs");
    ASSIGN_OR_RETURN(call.names.emplace_back(), ToName(lines.source(), lines.number(), name));
  }
  return call;
}

std::optional<Cover> CoverOfLut(absl::string_view digits, int width) {
  if (width > kMaxTabulatedWidth || digits.empty() || digits.size() > 16 ||
      !std::all_of(digits.begin(), digits.end(), absl::ascii_isxdigit)) {
    return std::nullopt;
  }
  const std::string bits =
      std::bitset<64>(std::stoull(std::string(digits), nullptr, 16)).to_string();
  return CoverOfBits(bits.substr(64 - (1 << width)), width);
}

absl::Status AddGate(const Lines& lines, const std::string& output, BenchCall call, Model& model) {
  const auto add = [&](const std::string& name, std::vector<std::string> inputs, Cover cover) {
    model.parts.push_back({.line = lines.number(),
                           .output = name,
                           .inputs = std::move(inputs),
                           .cover = std::move(cover),
                           .instantiated = true});
  };
  std::vector<std::string>& inputs = call.names;
  if (call.kind == "DFF" && inputs.size() == 1) {
    model.parts.push_back({Part::Kind::kRegister, lines.number(), output, inputs});
    return absl::OkStatus();
  }
  while ((call.kind == "XOR" || call.kind == "XNOR") && inputs.size() > kMaxTabulatedWidth) {
    const std::string partial = absl::StrCat("xor ", model.parts.size());
    add(partial, {inputs[0], inputs[1]}, *CoverOfGate("XOR", 2));
    inputs.erase(inputs.begin(), inputs.begin() + 2);
    inputs.push_back(partial);
  }
  const int width = static_cast<int>(inputs.size());
  std::optional<Cover> cover;
  if (width == 0) {
    if (call.kind == "GND" || call.kind == "VDD")
      cover = call.kind == "VDD" ? Cover{{""}} : Cover();
  } else if (absl::StartsWith(call.kind, "LUT 0X")) {
    cover = CoverOfLut(absl::string_view(call.kind).substr(6), width);
  } else {
    cover = CoverOfGate(call.kind == "BUFF"  ? "BUF"
                        : call.kind == "INV" ? "NOT"
                                             : call.kind,
                        width);
  }
  if (!cover) return lines.Error("unknown gate ", Quoted(call.kind), " of ", width, " inputs");
  add(output, std::move(inputs), *std::move(cover));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Specification> ReadBench(Lines& lines, const ReadOptions& options) {
  Design design{lines.source(), {{ModelNameFor(lines.source()), 1}}};
  Model& model = design.models[0];
  while (lines.Next()) {
    if (model.parts.size() + model.inputs.size() + model.outputs.size() > kMaxNodes) {
      return lines.Error("the circuit is over the limit of ", kMaxNodes, " nets");
    }
    const std::string line = absl::StrJoin(lines.fields(), " ");
    const size_t equals = line.find('=');
    ASSIGN_OR_RETURN(
        BenchCall call,
        ReadCall(lines, absl::StripAsciiWhitespace(absl::string_view(line).substr(equals + 1))));
    if (equals == std::string::npos) {
      if ((call.kind != "INPUT" && call.kind != "OUTPUT") || call.names.size() != 1) {
        return lines.Error(Quoted(line), " is none of INPUT(a), OUTPUT(y) and y = GATE(a, b)");
      }
      (call.kind == "INPUT" ? model.inputs : model.outputs)
          .push_back({call.names[0], lines.number()});
      continue;
    }
    const absl::string_view left =
        absl::StripAsciiWhitespace(absl::string_view(line).substr(0, equals));
    if (absl::StrContains(left, ' ')) return lines.Error(Quoted(left), " is not one name");
    ASSIGN_OR_RETURN(const std::string output, ToName(lines.source(), lines.number(), left));
    RETURN_IF_ERROR(AddGate(lines, output, std::move(call), model));
  }
  return Flatten(design, model, options);
}

}  // namespace tscgrid

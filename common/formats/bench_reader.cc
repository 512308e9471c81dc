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
  constexpr int kWidest = 8;
  if (width > kWidest || digits.empty() || digits.size() > 1 << (kWidest - 2) ||
      !std::all_of(digits.begin(), digits.end(), absl::ascii_isxdigit)) {
    return std::nullopt;
  }
  std::string bits(1 << width, '0');
  for (const char digit : digits)
    bits += std::bitset<4>(std::stoul(std::string(1, digit), nullptr, 16)).to_string();
  return CoverOfBits(bits.substr(bits.size() - (1 << width)), width);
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
  if (call.kind == "DFFRSE" && inputs.size() == 5) {
    // ABC ties off all but the data, and tools differ on the order of those pins.
    if (std::count(inputs.begin() + 1, inputs.end(), "gnd") != 4)
      return lines.Error(
          "all pins of a DFFRSE but the first must be gnd; write its resets as gates before a DFF");
    call = {"DFF", {inputs[0]}};
  }
  if ((call.kind == "DFF" || call.kind == "DFF0" || call.kind == "DFF1") && inputs.size() == 1) {
    model.parts.push_back(
        RegisterPart(lines.number(), output, {.initial = call.kind == "DFF1", .data = inputs[0]}));
    return absl::OkStatus();
  }
  if (call.kind == "NXOR") call.kind = "XNOR";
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
  } else if (call.kind == "MUX" && width == 3) {
    cover = Cover{{"11-", "0-1"}};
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

// ABC uses these two nets without defining them.
void AddSupplies(Model& model) {
  for (const std::string name : {"gnd", "vdd"}) {
    const auto reads = [&](const Part& part) { return std::ranges::count(part.inputs, name) > 0; };
    if (std::ranges::any_of(model.parts, reads) &&
        std::ranges::count(model.parts, name, &Part::output) == 0 &&
        std::ranges::count(model.inputs, name, &Port::name) == 0) {
      model.parts.push_back({.output = name, .cover = name == "vdd" ? Cover{{""}} : Cover()});
    }
  }
}

}  // namespace

absl::StatusOr<Specification> ReadBench(Lines& lines, const ReadOptions& options) {
  Design design{Places(lines.source()), {{ModelNameFor(lines.source()), 1}}};
  Model& model = design.models[0];
  NamePool outputs;
  std::string repeated;
  std::vector<std::string> warnings;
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
      if (call.kind == "OUTPUT" && !outputs.Take(call.names[0])) {
        repeated = call.names[0];
        continue;
      }
      (call.kind == "INPUT" ? model.inputs : model.outputs)
          .push_back({call.names[0], lines.number()});
      continue;
    }
    const absl::string_view left =
        absl::StripAsciiWhitespace(absl::string_view(line).substr(0, equals));
    if (absl::StrContains(left, ' ')) return lines.Error(Quoted(left), " is not one name");
    ASSIGN_OR_RETURN(const std::string output, ToName(lines.source(), lines.number(), left));
    if (call.kind == "MUX" && warnings.empty()) {
      warnings.push_back(Placed(lines.source(), lines.number(), "MUX(s, a, b), as for ",
                                Quoted(output),
                                ", is read as ABC reads it: a where s is 1, and b where it is 0; "
                                "if your tool has another order, write it with AND and OR"));
    }
    RETURN_IF_ERROR(AddGate(lines, output, std::move(call), model));
  }
  AddSupplies(model);
  ASSIGN_OR_RETURN(Specification specification, Flatten(design, model, options));
  if (!repeated.empty())
    specification.notes.push_back("an output that is listed twice, as " + Quoted(repeated) +
                                  " is, is one port");
  specification.warnings = std::move(warnings);
  return specification;
}

}  // namespace tscgrid

#include "common/formats/interface_pragmas.h"

#include <algorithm>
#include <cstdlib>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "common/circuit/limits.h"

namespace tscgrid {
namespace {

constexpr const char* kPortPragma = ".tscgrid_port";
constexpr const char* kParameterPragma = ".tscgrid_parameter";

// NAME DIRECTION signed|unsigned [LEFT RIGHT]
std::optional<ModuleInterface::Port> PortOf(const std::vector<absl::string_view>& fields) {
  if (fields.size() != 4 && fields.size() != 6) return std::nullopt;
  ModuleInterface::Port port{"", std::string(fields[2]), fields[3] == "signed"};
  if (port.direction != "input" && port.direction != "output" && port.direction != "inout")
    return std::nullopt;
  if (fields.size() == 4) return port;
  auto& [left, right] = port.range.emplace();
  const bool fits = absl::SimpleAtoi(fields[4], &left) && absl::SimpleAtoi(fields[5], &right) &&
                    std::abs(int64_t{left} - right) < kMaxInputs;
  return fits ? std::optional(port) : std::nullopt;
}

// NAME WIDTH VALUE, with a width of 0 for none. A backslash stands for a space.
std::optional<ModuleInterface::Parameter> ParameterOf(
    const std::vector<absl::string_view>& fields) {
  int width = 0;
  if (fields.size() != 4 || !absl::SimpleAtoi(fields[2], &width) || width < 0) return std::nullopt;
  ModuleInterface::Parameter parameter{"", absl::StrReplaceAll(fields[3], {{"\\", " "}})};
  if (width > 0) parameter.width = width;
  return IsParameterValue(parameter.value) ? std::optional(parameter) : std::nullopt;
}

}  // namespace

bool IsParameterValue(absl::string_view text) {
  const auto only = [&](absl::string_view allowed) {
    return !text.empty() && text.find_first_not_of(allowed) == absl::string_view::npos;
  };
  if (absl::ConsumePrefix(&text, "\"")) {
    return absl::ConsumeSuffix(&text, "\"") && std::ranges::all_of(text, [](char c) {
             return absl::ascii_isprint(c) && !absl::StrContains("\"\\`", c);
           });
  }
  if (absl::StrContains(text, '\'')) return only("0123456789'sbdhxzacef");
  return only("0123456789.eE_+-*/") && !absl::StrContains(text, "//") &&
         !absl::StrContains(text, "/*");
}

std::string WriteInterfacePragmas(const ModuleInterface& interface) {
  std::string text;
  for (const ModuleInterface::Port& port : interface.ports) {
    absl::StrAppend(&text, "#", kPortPragma, " ", port.name, " ", port.direction,
                    port.is_signed ? " signed" : " unsigned",
                    port.range ? absl::StrCat(" ", port.range->first, " ", port.range->second) : "",
                    "\n");
  }
  for (const auto& [name, value, width] : interface.parameters) {
    absl::StrAppend(&text, "#", kParameterPragma, " ", name, " ", width.value_or(0), " ",
                    absl::StrReplaceAll(value, {{" ", "\\"}}), "\n");
  }
  return text;
}

absl::Status ReadInterfacePragmas(const Lines& lines, ModuleInterface& interface) {
  NamePool names;
  for (const auto& [line, fields] : lines.pragmas()) {
    std::string* name = nullptr;
    if (fields[0] == kPortPragma) {
      if (const auto port = PortOf(fields)) name = &interface.ports.emplace_back(*port).name;
    } else if (fields[0] == kParameterPragma) {
      if (const auto parameter = ParameterOf(fields))
        name = &interface.parameters.emplace_back(*parameter).name;
    } else {
      continue;
    }
    if (name != nullptr) {
      ASSIGN_OR_RETURN(*name, ToName(lines.source(), line, fields[1]));
    }
    if (name == nullptr || !names.Take(*name))
      return lines.ErrorAt(line, "this #", fields[0], " is not as tscgrid writes it; delete it");
    if (interface.ports.size() + interface.parameters.size() > kMaxInputs + kMaxOutputs)
      return lines.ErrorAt(line, "the module is over the limit of ", kMaxInputs + kMaxOutputs,
                           " ports and parameters");
  }
  return absl::OkStatus();
}

}  // namespace tscgrid

#include "common/input/verilog/json_cells.h"

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace tscgrid::verilog {

// Cells that stand for a library's have that library's place too, and some have line 0.
int LineOf(const YosysJson& object, int otherwise) {
  if (!object.contains("attributes")) return otherwise;
  const std::string places = object["attributes"].value("src", "");
  for (absl::string_view place : absl::StrSplit(places, '|')) {
    int line = 0;
    if (absl::ConsumePrefix(&place, kListingFile) && absl::ConsumePrefix(&place, ":") &&
        absl::SimpleAtoi(place.substr(0, place.find('.')), &line) && line > 0) {
      return line;
    }
  }
  return otherwise;
}

int64_t NumberIn(const YosysJson& cell, const char* parameter) {
  uint32_t number = 0;
  for (const char bit : cell.at("parameters").value(parameter, ""))
    number = 2 * number + (bit == '1' ? 1 : 0);
  return static_cast<int32_t>(number);
}

absl::Status CheckPins(const YosysJson& modules, const Places& places) {
  for (const YosysJson& module : modules) {
    for (const auto& [name, cell] : module.at("cells").items()) {
      const std::string type = cell.at("type");
      if (!modules.contains(type)) continue;
      for (const auto& pin : cell.at("connections").items()) {
        if (modules[type].at("ports").contains(pin.key())) continue;
        return ErrorIn(
            places, LineOf(cell, 1), Quoted(UserName(type)), " has no port ",
            pin.key().starts_with('$') ? "number " + pin.key().substr(1) : Quoted(pin.key()),
            " for ", Quoted(UserName(name)), " to connect");
      }
    }
  }
  return absl::OkStatus();
}

std::string UserName(absl::string_view name) {
  if (absl::StartsWith(name, "$paramod") || absl::StartsWith(name, "$abstract")) {
    name.remove_prefix(std::min(name.find('\\'), name.size() - 1) + 1);
    name = name.substr(0, name.find('\\'));
  }
  return std::string(absl::StripPrefix(name, "\\"));
}

}  // namespace tscgrid::verilog

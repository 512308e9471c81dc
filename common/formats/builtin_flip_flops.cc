#include "common/formats/builtin_flip_flops.h"

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/circuit/sum_of_products.h"

namespace tscgrid {
namespace {

// iCE40's are Yosys's under other names.
std::string AsYosysType(absl::string_view type) {
  if (!absl::ConsumePrefix(&type, "SB_DFF")) return std::string(type);
  const char* const edge = absl::ConsumePrefix(&type, "N") ? "N" : "P";
  const bool has_enable = absl::ConsumePrefix(&type, "E");
  if (type.empty())
    return absl::StrCat(has_enable ? "$_DFFE_" : "$_DFF_", edge, has_enable ? "P_" : "_");
  const char* const family =
      type.size() == 1 ? (has_enable ? "DFFE" : "DFF") : (has_enable ? "SDFFCE" : "SDFF");
  return absl::StrCat("$_", family, "_", edge, type.back() == 'S' ? "P1" : "P0",
                      has_enable ? "P_" : "_");
}

// What each letter after the family's name is for. V is the value of a reset, which is R if it is
// asynchronous and r if not.
std::optional<std::string> MeaningsOf(const std::string& family, size_t letters) {
  static const std::multimap<std::string, std::string> kFamilies = {
      {"FF", ""},       {"DFF", "C"},       {"DFF", "CRV"},    {"DFFE", "CE"},
      {"DFFE", "CRVE"}, {"SDFF", "CrV"},    {"SDFFE", "CrVE"}, {"SDFFCE", "CrVE"},
      {"DFFSR", "CSR"}, {"DFFSRE", "CSRE"}, {"ALDFF", "CL"},   {"ALDFFE", "CLE"}};
  for (auto [entry, end] = kFamilies.equal_range(family); entry != end; ++entry) {
    if (entry->second.size() == letters) return entry->second;
  }
  return std::nullopt;
}

}  // namespace

Storage StorageOfBuiltin(const Part& instance) {
  const std::vector<std::string> words = absl::StrSplit(AsYosysType(instance.type), '_');
  const std::string letters = words.size() == 4 ? words[2] : "";
  const std::optional<std::string> meanings =
      MeaningsOf(words.size() > 1 ? words[1] : "", letters.size());
  if (!meanings) return {.other_kind = "a latch"};
  std::map<std::string, std::string> nets(instance.connections.begin(), instance.connections.end());
  const bool is_ice40 = instance.type.starts_with("SB_");
  if (is_ice40 && nets.contains("S")) nets["R"] = nets["S"];
  bool lacks_pin = false;
  const auto net = [&](const std::string& pin) {
    lacks_pin = lacks_pin || !nets.contains(pin);
    return nets[pin];
  };
  const auto has = [&](char meaning) { return meanings->find(meaning) != std::string::npos; };
  const auto is_high = [&](char meaning) {
    return has(meaning) &&
           (letters[meanings->find(meaning)] == 'P' || letters[meanings->find(meaning)] == '1');
  };

  Storage storage;
  if (is_ice40) storage.initial = false;
  if (instance.table == "0" || instance.table == "1") storage.initial = instance.table == "1";
  if (has('C')) storage = {.clock = net("C"), .falling = !is_high('C'), .initial = storage.initial};
  if (has('R')) storage.controls.push_back({net("R"), is_high('R'), is_high('V')});
  if (has('S')) storage.controls.push_back({net("S"), is_high('S'), true});
  if (has('L')) storage.controls.push_back({net("L"), is_high('L'), false, net("AD")});

  std::vector<std::string> inputs = {net("D")};
  const int width = 1 + (has('E') ? 2 : 0) + (has('r') ? 1 : 0);
  const auto active = [&](const std::string& pin, bool level) {
    inputs.push_back(net(pin));
    const TruthTable variable = TruthTable::Input(width, static_cast<int>(inputs.size()) - 1);
    return level ? variable : ~variable;
  };
  TruthTable next = TruthTable::Input(width, 0);
  const bool enable_wins = words[1] == "SDFFCE";
  for (const char meaning : std::string(enable_wins ? "rE" : "Er")) {
    if (!has(meaning)) continue;
    const TruthTable on = active(meaning == 'E' ? "E" : "R", is_high(meaning));
    next = meaning == 'E' ? (on & next) | (~on & active("Q", true))
           : is_high('V') ? next | on
                          : next & ~on;
  }
  if (width == 1) {
    storage.data = inputs[0];
  } else {
    storage.next_inputs = std::move(inputs);
    storage.next = ShortCover(next);
  }
  return lacks_pin ? Storage{.other_kind = "a flip-flop with a pin that is not connected"}
                   : storage;
}

std::string BuiltinTypeOf(const FlipFlop& flip_flop) {
  const FlipFlop::Reset& reset = flip_flop.reset.value();
  return absl::StrCat("$_DFF_", flip_flop.falling ? "N" : "P", reset.level ? "P" : "N",
                      reset.value ? "1_" : "0_");
}

}  // namespace tscgrid

#include "common/formats/builtin_cells.h"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "common/formats/builtin_flip_flops.h"

namespace tscgrid {
namespace {

absl::StatusOr<std::string> NetOnPin(const Part& instance, const std::string& pin) {
  for (const auto& [name, net] : instance.connections) {
    if (name == pin) return net;
  }
  return BadInput("pin ", pin, " of ", Quoted(instance.type), " is not connected");
}

absl::StatusOr<Part> NodeOfCell(const Part& instance, const std::vector<std::string>& pins,
                                const std::string& output_pin, Cover cover) {
  Part node{.line = instance.line, .cover = std::move(cover), .instantiated = true};
  for (const std::string& pin : pins) {
    ASSIGN_OR_RETURN(node.inputs.emplace_back(), NetOnPin(instance, pin));
  }
  ASSIGN_OR_RETURN(node.output, NetOnPin(instance, output_pin));
  if (instance.connections.size() == pins.size() + 1) return node;
  return BadInput(Quoted(instance.type), " has a connection that fits none of its pins");
}

// A pin that is tied off is not an input of the gate that the table stands for.
absl::StatusOr<Part> LookUpTable(Part instance) {
  if (instance.table.size() > 16 || instance.table.empty() ||
      instance.table.find_first_not_of("01") != std::string::npos) {
    return BadInput("SB_LUT4 needs 16 bits of LUT_INIT; write the BLIF with -param");
  }
  std::string bits = std::string(16 - instance.table.size(), '0') + instance.table;
  std::vector<std::string> pins;
  for (int i = 3; i >= 0; --i) {
    const std::string pin = absl::StrCat("I", i);
    const std::string net = NetOnPin(instance, pin).value_or("$false");
    if (!IsConstantName(net)) {
      pins.insert(pins.begin(), pin);
      continue;
    }
    std::erase_if(instance.connections, [&](const auto& entry) { return entry.first == pin; });
    std::string half;
    for (size_t place = 0; place < bits.size(); ++place) {
      if (((bits.size() - 1 - place) >> i & 1) == (net == "$true" ? 1 : 0)) half += bits[place];
    }
    bits = half;
  }
  return NodeOfCell(instance, pins, "O", CoverOfBits(bits, static_cast<int>(pins.size())));
}

// Every pin but the clock decides the next state.
absl::StatusOr<Part> RegisterOfCell(const Part& instance) {
  Part state{.kind = Part::Kind::kRegister, .line = instance.line, .type = instance.type};
  ASSIGN_OR_RETURN(state.output, NetOnPin(instance, "Q"));
  state.storage = std::make_shared<const Storage>(StorageOfBuiltin(instance));
  for (const auto& [pin, net] : instance.connections) {
    if (pin == "Q" || pin == "C") continue;
    state.inputs.insert(pin == "D" ? state.inputs.begin() : state.inputs.end(), net);
  }
  return state;
}

// Of mcnc.genlib, the library that comes with SIS and ABC. A cell has that many of the pins a to d,
// and the output O.
std::optional<Cover> CoverOfMcncCell(const std::string& type) {
  static const std::map<std::string, Cover> kCells = {{"inv1", {{"0"}}},
                                                      {"inv2", {{"0"}}},
                                                      {"inv3", {{"0"}}},
                                                      {"inv4", {{"0"}}},
                                                      {"buf", {{"1"}}},
                                                      {"nand2", {{"11"}, false}},
                                                      {"nand3", {{"111"}, false}},
                                                      {"nand4", {{"1111"}, false}},
                                                      {"nor2", {{"00"}}},
                                                      {"nor3", {{"000"}}},
                                                      {"nor4", {{"0000"}}},
                                                      {"and2", {{"11"}}},
                                                      {"or2", {{"00"}, false}},
                                                      {"xor2a", {{"01", "10"}}},
                                                      {"xor2b", {{"01", "10"}}},
                                                      {"xnor2a", {{"00", "11"}}},
                                                      {"xnor2b", {{"00", "11"}}},
                                                      {"aoi21", {{"11-", "--1"}, false}},
                                                      {"aoi22", {{"11--", "--11"}, false}},
                                                      {"oai21", {{"00-", "--0"}}},
                                                      {"oai22", {{"00--", "--00"}}},
                                                      {"zero", {{""}, false}},
                                                      {"one", {{""}}}};
  const auto cell = kCells.find(type);
  return cell != kCells.end() ? std::optional(cell->second) : std::nullopt;
}

}  // namespace

bool IsGatePrimitive(absl::string_view word) {
  static constexpr std::array<absl::string_view, 26> kKeywords = {
      "and",   "nand",     "or",       "nor",    "xor",     "xnor",    "buf",
      "not",   "bufif0",   "bufif1",   "notif0", "notif1",  "nmos",    "pmos",
      "cmos",  "rnmos",    "rpmos",    "rcmos",  "tran",    "tranif0", "tranif1",
      "rtran", "rtranif0", "rtranif1", "pullup", "pulldown"};
  return std::ranges::find(kKeywords, word) != kKeywords.end();
}

std::optional<Cover> CoverOfGate(const std::string& kind, int width) {
  if (kind == "AND" || kind == "NAND") return Cover{{std::string(width, '1')}, kind == "AND"};
  if (kind == "OR" || kind == "NOR") return Cover{{std::string(width, '0')}, kind == "NOR"};
  if ((kind == "NOT" || kind == "BUF") && width == 1) return Cover{{kind == "BUF" ? "1" : "0"}};
  if (kind != "XOR" && kind != "XNOR") return std::nullopt;
  Cover cover{.value = kind == "XOR"};
  for (Word word = 0; word < Word{1} << width; ++word) {
    if (std::popcount(word) % 2 == 1) cover.cubes.push_back(FormatWord(word, width));
  }
  return cover;
}

Cover CoverOfBits(const std::string& bits, int width) {
  Cover cover;
  for (Word word = 0; word < bits.size(); ++word) {
    if (bits[bits.size() - 1 - word] == '1') cover.cubes.push_back(FormatWord(word, width));
  }
  return cover;
}

std::optional<Part> ResolveMcncCell(const Part& instance) {
  const std::optional<Cover> cover = CoverOfMcncCell(instance.type);
  if (!cover) return std::nullopt;
  std::vector<std::string> pins = {"a", "b", "c", "d"};
  pins.resize(cover->cubes[0].size());
  absl::StatusOr<Part> node = NodeOfCell(instance, pins, "O", *cover);
  return node.ok() ? std::optional(*std::move(node)) : std::nullopt;
}

absl::StatusOr<Part> ResolveBuiltinCell(const Part& instance) {
  static const std::map<std::string, std::pair<std::string, Cover>> kGates = {
      {"$_BUF_", {"A", {{"1"}}}},
      {"$_NOT_", {"A", {{"0"}}}},
      {"$_AND_", {"AB", {{"11"}}}},
      {"$_NAND_", {"AB", {{"11"}, false}}},
      {"$_OR_", {"AB", {{"00"}, false}}},
      {"$_NOR_", {"AB", {{"00"}}}},
      {"$_XOR_", {"AB", {{"01", "10"}}}},
      {"$_XNOR_", {"AB", {{"00", "11"}}}},
      {"$_ANDNOT_", {"AB", {{"10"}}}},
      {"$_ORNOT_", {"AB", {{"01"}, false}}},
      {"$_MUX_", {"ABS", {{"1-0", "-11"}}}},
      {"$_NMUX_", {"ABS", {{"1-0", "-11"}, false}}},
      {"$_AOI3_", {"ABC", {{"11-", "--1"}, false}}},
      {"$_OAI3_", {"ABC", {{"00-", "--0"}}}},
      {"$_AOI4_", {"ABCD", {{"11--", "--11"}, false}}},
      {"$_OAI4_", {"ABCD", {{"00--", "--00"}}}}};
  if (const auto gate = kGates.find(instance.type); gate != kGates.end()) {
    std::vector<std::string> pins;
    for (const char pin : gate->second.first) pins.emplace_back(1, pin);
    return NodeOfCell(instance, pins, "Y", gate->second.second);
  }
  if (instance.type == "SB_LUT4") return LookUpTable(instance);
  for (const char* family :
       {"$_DFF", "$_SDFF", "$_ALDFF", "$_DLATCH", "$_SR_", "$_FF_", "SB_DFF"}) {
    if (absl::StartsWith(instance.type, family)) return RegisterOfCell(instance);
  }
  if (instance.type == "$pow")
    return BadInput("the operator ** has no gates of its own; write it with *");
  if (instance.type.starts_with('$') && !instance.type.starts_with("$_"))
    return BadInput(
        "Yosys makes a ", instance.type.substr(1),
        " cell of this, which is not logic; take it out, or put it under `ifndef SYNTHESIS");
  return BadInput(
      "unknown cell ", Quoted(instance.type),
      ": no file that was given defines it; add its definition, or the --library that has it");
}

}  // namespace tscgrid

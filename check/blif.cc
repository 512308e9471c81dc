#include "check/blif.h"

#include <map>
#include <set>

namespace tscgrid::check {
namespace {

Table ReadRows(Text& text, size_t width) {
  Table table;
  while (!text.AtEnd() && text.words()[0][0] != '.') {
    const std::vector<std::string> row = text.Take();
    const std::string cube = width == 0 ? "" : row[0];
    text.Require(row.size() == (width == 0 ? 1 : 2) && cube.size() == width &&
                     cube.find_first_not_of("01-") == std::string::npos &&
                     (row.back() == "0" || row.back() == "1"),
                 "a row must have a 0, 1 or - for each input, and then a 0 or a 1");
    text.Require(table.cubes.empty() || table.value == (row.back() == "1"),
                 "the rows mix the output values 0 and 1");
    table.value = row.back() == "1";
    table.cubes.push_back(cube);
  }
  return table;
}

void Define(const Text& text, const std::string& net, const Definition& definition,
            Network& network) {
  if (!network.nodes.try_emplace(net, definition).second)
    text.Fail("net '" + net + "' has two drivers");
}

using Connections = std::map<std::string, std::string>;

// TYPE PIN=NET...
Connections ConnectionsIn(const Text& text, const std::vector<std::string>& words) {
  Connections nets;
  for (size_t i = 1; i < words.size(); ++i) {
    const size_t sign = words[i].find('=');
    text.Require(sign != std::string::npos && sign + 1 < words[i].size() &&
                     nets.try_emplace(words[i].substr(0, sign), words[i].substr(sign + 1)).second,
                 "expected PIN=NET, and each pin once");
  }
  return nets;
}

std::string TakeNet(const Text& text, const std::string& pin, Connections& nets) {
  const auto wired = nets.extract(pin);
  if (wired.empty()) text.Fail("pin '" + pin + "' is not connected");
  return wired.mapped();
}

// Its initial value may follow, as .param INIT.
void AddFlipFlop(Text& text, const std::string& state, FlipFlop flip_flop, Network& network) {
  if (text.Starts(".param")) {
    const std::vector<std::string> words = text.Take(".param");
    text.Require(words.size() == 2 && words[0] == "INIT", "expected INIT and a value");
    flip_flop.initial = text.Number(words[1], 0, 1) == 1;
  }
  if (!network.flip_flops.try_emplace(state, flip_flop).second)
    text.Fail("net '" + state + "' has two drivers");
}

// DATA STATE [re|fe CLOCK] [INITIAL]
void ReadLatch(Text& text, const std::vector<std::string>& words, Network& network) {
  text.Require(words.size() >= 2 && words.size() <= 5 &&
                   (words.size() < 4 || words[2] == "re" || words[2] == "fe"),
               "expected a flip-flop on an edge, re or fe");
  FlipFlop flip_flop{words[0], words.size() < 4 || words[3] == "NIL" ? "" : words[3],
                     words.size() < 4 || words[2] == "re"};
  if (words.size() % 2 == 1 && text.Number(words.back(), 0, 3) < 2)
    flip_flop.initial = words.back() == "1";
  AddFlipFlop(text, words[1], flip_flop, network);
}

// Such as $_DFF_PN0_, for a rising edge and a reset to 0 that is active when low.
void ReadResetFlipFlop(Text& text, const std::vector<std::string>& words, Network& network) {
  const std::string& type = words[0];
  text.Require(type.size() == 10 && type.starts_with("$_DFF_") &&
                   type.find_first_not_of("PN", 6) == 8 &&
                   (type.ends_with("0_") || type.ends_with("1_")),
               "the only .subckt is a flip-flop such as $_DFF_PN0_");
  Connections nets = ConnectionsIn(text, words);
  const FlipFlop flip_flop{TakeNet(text, "D", nets),
                           TakeNet(text, "C", nets),
                           words[0][6] == 'P',
                           {{TakeNet(text, "R", nets), words[0][7] == 'P', words[0][8] == '1'}}};
  AddFlipFlop(text, TakeNet(text, "Q", nets), flip_flop, network);
}

void ReadFlipFlopCell(Text& text, const Cell& cell, Connections nets, Network& network) {
  const auto [data, is_true] = cell.PinOf("next_state");
  const auto [clock, rising] = cell.PinOf("clocked_on");
  FlipFlop flip_flop{TakeNet(text, data, nets), TakeNet(text, clock, nets), rising};
  for (const bool value : {false, true}) {
    if (!cell.storage.contains(value ? "preset" : "clear")) continue;
    const auto [pin, level] = cell.PinOf(value ? "preset" : "clear");
    flip_flop.controls.push_back({TakeNet(text, pin, nets), level, value});
  }
  text.Require(is_true && !cell.storage.contains("clocked_on_also") && nets.size() == 1 &&
                   cell.functions.contains(nets.begin()->first) &&
                   cell.functions.at(nets.begin()->first) == cell.state,
               "only a plain D flip-flop is read, with just its true output connected");
  AddFlipFlop(text, nets.begin()->second, flip_flop, network);
}

// CELL PIN=NET... Its pins take the library's order.
void ReadGate(Text& text, const std::vector<std::string>& words, const Cells& library,
              Network& network) {
  const auto found = library.find(words[0]);
  if (found == library.end()) text.Fail("'" + words[0] + "' is no cell of the --library");
  const Cell& cell = found->second;
  Connections nets = ConnectionsIn(text, words);
  if (cell.is_logic && !cell.state.empty()) return ReadFlipFlopCell(text, cell, nets, network);
  text.Require(cell.is_logic && (cell.inputs.empty() || cell.functions.size() == 1),
               "that cell is not a gate of one output");
  std::vector<std::string> pins;
  for (const std::string& pin : cell.inputs) pins.push_back(TakeNet(text, pin, nets));
  text.Require(!nets.empty(), "the gate drives nothing");
  for (const auto& [pin, net] : nets) {
    if (!cell.functions.contains(pin)) text.Fail("the cell has no input or output '" + pin + "'");
    Define(text, net, {pins, cell.TableOf(pin), words[0]}, network);
  }
}

void RequireOneDriverEach(const Text& text, const Network& network) {
  std::set<std::string> seen;
  std::vector<std::string> sources = network.inputs;
  for (const auto& [state, flip_flop] : network.flip_flops) sources.push_back(state);
  for (const std::string& input : sources) {
    if (!seen.insert(input).second || network.nodes.contains(input))
      text.Fail("net '" + input + "' has two drivers");
  }
  text.Require(
      std::set(network.outputs.begin(), network.outputs.end()).size() == network.outputs.size(),
      "an output is listed twice");
}

}  // namespace

Blif ReadFlatBlif(Text& text, const Cells& library) {
  Blif blif;
  Network* network = &blif.main;
  if (text.Starts(".model")) text.Take();
  while (!text.AtEnd()) {
    const std::string keyword = text.words()[0];
    std::vector<std::string> names = text.Take(keyword);
    if (keyword == ".inputs" || keyword == ".outputs") {
      std::vector<std::string>& ports = keyword == ".inputs" ? network->inputs : network->outputs;
      ports.insert(ports.end(), names.begin(), names.end());
    } else if (keyword == ".names" && !names.empty()) {
      const std::string net = names.back();
      names.pop_back();
      Define(text, net, {names}, *network);
      network->nodes[net].table = ReadRows(text, names.size());
    } else if (keyword == ".gate" && !names.empty()) {
      ReadGate(text, names, library, *network);
    } else if (keyword == ".latch") {
      ReadLatch(text, names, *network);
    } else if (keyword == ".subckt" && !names.empty()) {
      ReadResetFlipFlop(text, names, *network);
    } else if (keyword == ".tscgrid_reset" && blif.resets.empty() && names.size() % 2 == 0) {
      blif.resets = names;
    } else if (keyword == ".exdc" && !blif.dont_care) {
      network = &blif.dont_care.emplace();
    } else if (keyword == ".tscgrid_input_words" && !blif.occurring) {
      blif.occurring = ReadRows(text, blif.main.inputs.size());
    } else if (keyword != ".tscgrid_cut_registers" && keyword != ".tscgrid_ascending_buses" &&
               (keyword != ".end" || !text.AtEnd())) {
      text.Fail("'" + keyword + "' is not part of one flat BLIF model; tscgrid writes those " +
                "with --spec-blif and -o");
    }
  }
  RequireOneDriverEach(text, blif.main);
  text.Require((!blif.dont_care || blif.dont_care->flip_flops.empty()) &&
                   (blif.main.flip_flops.empty() || (!blif.dont_care && !blif.occurring)),
               "don't-cares and input words do not go with flip-flops");
  text.Require(!blif.occurring || blif.occurring->cubes.empty() ||
                   blif.occurring->cubes[0].size() == blif.main.inputs.size(),
               "the input words come before the last input");
  return blif;
}

}  // namespace tscgrid::check

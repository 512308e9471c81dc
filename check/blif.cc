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

// CELL PIN=NET... Its pins take the library's order.
void ReadGate(const Text& text, const std::vector<std::string>& words, const Cells& library,
              Network& network) {
  const auto found = library.find(words[0]);
  if (found == library.end()) text.Fail("'" + words[0] + "' is no cell of the --library");
  const Cell& cell = found->second;
  text.Require(cell.is_logic && (cell.inputs.empty() || cell.functions.size() == 1),
               "that cell is not a gate of one output");
  std::map<std::string, std::string> nets;
  for (size_t i = 1; i < words.size(); ++i) {
    const size_t sign = words[i].find('=');
    text.Require(sign != std::string::npos &&
                     nets.try_emplace(words[i].substr(0, sign), words[i].substr(sign + 1)).second,
                 "expected PIN=NET, and each pin once");
  }
  std::vector<std::string> pins;
  for (const std::string& pin : cell.inputs) {
    const auto wired = nets.extract(pin);
    if (wired.empty()) text.Fail("pin '" + pin + "' is not connected");
    pins.push_back(wired.mapped());
  }
  text.Require(!nets.empty(), "the gate drives nothing");
  for (const auto& [pin, net] : nets) {
    if (!cell.functions.contains(pin)) text.Fail("the cell has no input or output '" + pin + "'");
    Define(text, net, {pins, cell.TableOf(pin), words[0]}, network);
  }
}

void RequireOneDriverEach(const Text& text, const Network& network) {
  std::set<std::string> seen;
  for (const std::string& input : network.inputs) {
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
  text.Require(!blif.occurring || blif.occurring->cubes.empty() ||
                   blif.occurring->cubes[0].size() == blif.main.inputs.size(),
               "the input words come before the last input");
  return blif;
}

}  // namespace tscgrid::check

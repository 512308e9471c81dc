#include "check/blif.h"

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

uint64_t Table::Evaluate(const std::vector<uint64_t>& pins) const {
  uint64_t sum = 0;
  for (const std::string& cube : cubes) {
    uint64_t product = ~uint64_t{0};
    for (size_t pin = 0; pin < cube.size(); ++pin) {
      if (cube[pin] != '-') product &= cube[pin] == '1' ? pins[pin] : ~pins[pin];
    }
    sum |= product;
  }
  return value ? sum : ~sum;
}

Blif ReadFlatBlif(Text& text) {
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
      const auto [node, is_new] = network->nodes.try_emplace(names.back());
      if (!is_new) text.Fail("net '" + names.back() + "' has two drivers");
      names.pop_back();
      node->second = {names, ReadRows(text, names.size())};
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

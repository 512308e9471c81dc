// Each cover is factored by its most frequent literal: f = l·(cubes with l) + (the other cubes).
#include "common/search/seed/factoring.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "common/search/seed/gate_builder.h"

namespace tscgrid {
namespace {

// Deeper than this, cubes are multiplied out one by one. That bounds the stack and the time.
constexpr int kMaxDepth = 32;

Literal Product(const std::string& cube, const std::vector<Literal>& pins, GateBuilder& builder) {
  Literal product = kTrue;
  for (size_t pin = 0; pin < pins.size(); ++pin) {
    if (cube[pin] != '-') product = builder.And(product, pins[pin] ^ (cube[pin] == '0'));
  }
  return product;
}

Literal Factor(std::vector<std::string> cubes, const std::vector<Literal>& pins, int depth,
               GateBuilder& builder) {
  Literal sum = kFalse;
  while (cubes.size() > 1 && !pins.empty() && depth++ < kMaxDepth && !builder.full()) {
    std::vector<int> uses(2 * pins.size());
    for (const std::string& cube : cubes) {
      for (size_t pin = 0; pin < pins.size(); ++pin) {
        if (cube[pin] != '-') ++uses[2 * pin + (cube[pin] - '0')];
      }
    }
    const size_t best = std::max_element(uses.begin(), uses.end()) - uses.begin();
    if (uses[best] < 2) break;
    const size_t pin = best / 2;
    const char value = best % 2 == 0 ? '0' : '1';
    std::vector<std::string> with;
    std::vector<std::string> without;
    for (std::string& cube : cubes) {
      const bool has_literal = cube[pin] == value;
      if (has_literal) cube[pin] = '-';
      (has_literal ? with : without).push_back(std::move(cube));
    }
    const Literal quotient = Factor(std::move(with), pins, depth, builder);
    sum = builder.Or(sum, builder.And(pins[pin] ^ (value == '0'), quotient));
    cubes = std::move(without);
  }
  for (const std::string& cube : cubes) sum = builder.Or(sum, Product(cube, pins, builder));
  return sum;
}

}  // namespace

std::optional<Circuit> FactorNetlist(const Netlist& netlist, int max_gates) {
  GateBuilder builder(netlist.input_count(), max_gates);
  std::vector<Literal> literals;
  literals.reserve(netlist.net_count());
  for (int i = 0; i < netlist.input_count(); ++i) literals.emplace_back(kFirstInput + i);
  for (const Node& node : netlist.nodes) {
    std::vector<Literal> pins;
    for (const Net fanin : node.fanins) pins.push_back(literals[fanin]);
    literals.push_back(
        pins.size() == 2
            ? builder.Any(static_cast<Function>(LocalFunction(node).chunks()[0]), pins[0], pins[1])
            : Factor(node.cover.cubes, pins, 0, builder) ^ !node.cover.value);
    if (builder.full()) return std::nullopt;
  }
  std::vector<Literal> outputs;
  for (const Net net : netlist.outputs) outputs.push_back(literals[net]);
  return std::move(builder).Finish(std::move(outputs));
}

}  // namespace tscgrid

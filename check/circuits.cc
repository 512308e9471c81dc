#include "check/circuits.h"

#include <algorithm>
#include <utility>

#include "check/proofs.h"

namespace tscgrid::check {

std::vector<int> MatchPorts(const std::vector<std::string>& wanted,
                            const std::vector<std::string>& found) {
  std::vector<int> places;
  for (const std::string& name : wanted)
    places.push_back(static_cast<int>(std::ranges::find(found, name) - found.begin()));
  const int none = static_cast<int>(found.size());
  places.resize(none, none);
  for (int place = 0; place < none; ++place) {
    if (std::ranges::count(places, place) == 0) *std::ranges::find(places, none) = place;
  }
  return places;
}

bool IsPlainBuffer(const Definition& node) {
  return node.pins.size() == 1 && (node.table.Evaluate({0b10}) & 3) == 0b10 && node.cell.empty();
}

namespace {

// A network, and the values of those of its nets that have been put into the formula.
struct Values {
  const Network& network;
  std::unordered_map<std::string, Literal> of;
};

class FunctionCheck {
 public:
  FunctionCheck(const Blif& specification, const Network& result, Text& text, Proofs& proofs)
      : blif_(specification),
        text_(text),
        proofs_(proofs),
        free_{specification.dont_care ? *specification.dont_care : none_},
        wanted_{specification.main},
        result_{result} {}

  Circuits Run(const Rules& rules, size_t rails) && {
    const Network& given = blif_.main;
    const Network& result = result_.network;
    if (result.inputs.size() != given.inputs.size() ||
        result.outputs.size() != given.outputs.size() + rails) {
      throw Rejection("the result does not have the specification's ports and two rails");
    }
    std::vector<Literal> inputs;
    for (const int place : MatchPorts(given.inputs, result.inputs)) {
      const std::string& name = given.inputs[circuits_.inputs++];
      free_.of[name] = wanted_.of[name] = inputs.emplace_back(formula_.Variable());
      result_.of[result.inputs[place]] = inputs.back();
      AddNet({.name = result.inputs[place], .value = inputs.back()});
    }
    while (text_.Starts("free")) Place(free_, text_.Take("free"));
    ApplyRules(rules, inputs);
    while (!text_.Starts("output")) {
      if (proofs_.IsNext()) {
        proofs_.Confirm(formula_, std::exchange(claims_, {}));
      } else if (text_.Starts("spec")) {
        Place(wanted_, text_.Take("spec"));
      } else {
        PlaceNet(text_.Take("net"));
      }
    }
    FindPortsAndGates();
    ConfirmOutputs();
    return std::move(circuits_);
  }

 private:
  // A constant needs no place in the order.
  Literal Lookup(const Values& values, const std::string& name) {
    if (const auto known = values.of.find(name); known != values.of.end()) return known->second;
    const auto node = values.network.nodes.find(name);
    if (node == values.network.nodes.end() || !node->second.pins.empty())
      text_.Fail("'" + name + "' has no driver, or has not been placed");
    return formula_.Apply(node->second.table, {});
  }

  // NAME, or NAME LITERAL to claim that it equals that literal, which then stands for it. The claim
  // rests only on earlier ones, so by induction every net has its true value.
  const Definition& Place(Values& values, const std::vector<std::string>& line) {
    text_.Require(line.size() == 1 || line.size() == 2, "expected a name, and perhaps a literal");
    const auto node = values.network.nodes.find(line[0]);
    if (node == values.network.nodes.end() || values.of.contains(line[0]))
      text_.Fail("'" + line[0] + "' is not a node of this netlist, or is placed twice");
    std::vector<Literal> pins;
    for (const std::string& pin : node->second.pins) pins.push_back(Lookup(values, pin));
    Literal value = formula_.Apply(node->second.table, pins);
    if (line.size() == 2) {
      const Literal same = text_.Number(line[1], -formula_.last(), formula_.last());
      text_.Require(same != 0, "0 is not a literal");
      claims_.push_back({value, -same});
      claims_.push_back({-value, same});
      value = same;
    }
    values.of[line[0]] = value;
    return node->second;
  }

  int Find(const std::string& name) const {
    text_.Require(name != "$undef", "the result uses $undef, which could be anything");
    const auto found = circuits_.by_name.find(name);
    if (found == circuits_.by_name.end()) text_.Fail("'" + name + "' has not been placed");
    return found->second;
  }

  void AddNet(Net net) {
    for (const int pin : net.pins) circuits_.nets[pin].readers.push_back(circuits_.size());
    circuits_.by_name[net.name] = circuits_.size();
    circuits_.nets.push_back(std::move(net));
  }

  void PlaceNet(const std::vector<std::string>& line) {
    const Definition& node = Place(result_, line);
    Net net{.name = line[0], .table = node.table, .value = result_.of[line[0]]};
    for (const std::string& pin : node.pins) net.pins.push_back(Find(pin));
    net.is_gate = !net.pins.empty() && !node.is_ideal;
    AddNet(std::move(net));
  }

  void ApplyRules(const Rules& rules, const std::vector<Literal>& inputs) {
    Literal& applied = circuits_.applied;
    if (blif_.occurring) applied = formula_.Apply(*blif_.occurring, inputs);
    for (const std::string& output : blif_.main.outputs) {
      const std::vector<std::string>& listed = free_.network.outputs;
      const bool has_node = free_.network.nodes.contains(output) &&
                            (listed.empty() || std::ranges::count(listed, output) > 0) &&
                            std::ranges::count(blif_.main.inputs, output) == 0;
      circuits_.care.push_back(formula_.And(rules.free_elsewhere ? applied : kTrue,
                                            has_node ? -Lookup(free_, output) : kTrue));
    }
    if (!rules.care_words) return;
    Literal any = kFalse;
    for (const Literal care : circuits_.care) any = formula_.Or(any, care);
    applied = formula_.And(applied, any);
  }

  // Every node is a gate but a constant, and a buffer that is no cell and only gives a signal an
  // output's name.
  void FindPortsAndGates() {
    const Network& result = result_.network;
    for (const auto& [name, node] : result.nodes) {
      if (!node.pins.empty()) Find(name);
    }
    for (const int place : MatchPorts(blif_.main.outputs, result.outputs)) {
      const int output = Find(result.outputs[place]);
      Net& net = circuits_.nets[output];
      if (net.is_gate && IsPlainBuffer(result.nodes.at(net.name))) net.is_gate = false;
      net.drives_output = circuits_.outputs.size() < blif_.main.outputs.size();
      (net.drives_output ? circuits_.outputs : circuits_.rails).push_back(output);
    }
    for (int n = circuits_.size() - 1; n >= 0; --n) {
      for (const int pin : circuits_.nets[n].pins)
        circuits_.nets[pin].drives_output |= circuits_.nets[n].drives_output;
    }
  }

  void ConfirmOutputs() {
    for (size_t j = 0; j < circuits_.outputs.size(); ++j) {
      text_.Take("output");
      const Literal wanted = Lookup(wanted_, blif_.main.outputs[j]);
      const Literal wrong = formula_.Xor(wanted, circuits_.nets[circuits_.outputs[j]].value);
      claims_.push_back({wrong, circuits_.care[j]});
      if (proofs_.IsNext()) proofs_.Confirm(formula_, std::exchange(claims_, {}));
    }
    text_.Require(claims_.empty(), "the outputs lack a proof");
  }

  const Network none_;
  const Blif& blif_;
  Text& text_;
  Proofs& proofs_;
  Values free_;
  Values wanted_;
  Values result_;
  Circuits circuits_;
  Formula& formula_ = circuits_.formula;
  std::vector<Claim> claims_;  // Made, and not yet proved.
};

}  // namespace

Circuits ConfirmFunction(const Blif& specification, const Network& result, const Rules& rules,
                         Text& certificate, Proofs& proofs, size_t rails) {
  return FunctionCheck(specification, result, certificate, proofs).Run(rules, rails);
}

}  // namespace tscgrid::check

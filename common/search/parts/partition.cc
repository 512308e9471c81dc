#include "common/search/parts/partition.h"

#include <algorithm>
#include <map>
#include <utility>

#include "common/base/disjoint_sets.h"
#include "common/base/random.h"
#include "common/circuit/conversion.h"
#include "common/proof/prover.h"
#include "common/search/checker/rails.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/sim/word_rows.h"

namespace tscgrid {
namespace {

struct Component {
  IndependentPart::Instance ports;
  std::vector<Signal> gates;
};

std::vector<Component> ComponentsOf(const Circuit& plain) {
  DisjointSets sets(plain.signal_count());
  for (Signal s = plain.first_gate(); s < plain.signal_count(); ++s) {
    const auto [low, high] =
        std::minmax({sets.Find(plain.GateOf(s).a), sets.Find(plain.GateOf(s).b)});
    sets.Join(high, low);
    sets.Join(s, low);
  }
  std::map<Signal, Component> components;
  for (Signal s = plain.first_gate(); s < plain.signal_count(); ++s)
    components[sets.Find(s)].gates.push_back(s);
  for (int i = 0; i < plain.inputs; ++i) {
    if (const auto own = components.find(sets.Find(kFirstInput + i)); own != components.end())
      own->second.ports.inputs.push_back(i);
  }
  for (int j = 0; j < std::ssize(plain.outputs); ++j) {
    if (const Signal driver = plain.outputs[j].signal(); driver >= plain.first_gate())
      components[sets.Find(driver)].ports.outputs.push_back(j);
  }
  std::vector<Component> list;
  for (auto& [first, component] : components) list.push_back(std::move(component));
  return list;
}

// `places` is scratch, by signal.
Circuit CircuitOf(const Circuit& plain, const Component& component, std::vector<Signal>& places) {
  Circuit circuit{.inputs = static_cast<int>(component.ports.inputs.size())};
  for (int i = 0; i < circuit.inputs; ++i)
    places[kFirstInput + component.ports.inputs[i]] = kFirstInput + i;
  for (const Signal s : component.gates) {
    const Gate& gate = plain.GateOf(s);
    places[s] = circuit.Add(gate.Rewired(places[gate.a], places[gate.b])).signal();
  }
  for (const int j : component.ports.outputs)
    circuit.outputs.emplace_back(places[plain.outputs[j].signal()], plain.outputs[j].inverted());
  return circuit;
}

// Equal functions have equal signatures.
std::vector<uint64_t> SignatureOf(const Circuit& circuit) {
  WordRows words(circuit.inputs, WordRows::kChunksPerTile);
  Random random(0);
  std::generate_n(words.values[0], circuit.inputs * words.chunks, [&] { return random.Bits(); });
  const Rows values = ValuesOf(circuit, words, circuit.outputs);
  std::vector<uint64_t> signature(values[0], values[static_cast<int>(circuit.outputs.size())]);
  signature.push_back(circuit.inputs);
  return signature;
}

bool AreEqual(const Circuit& a, const Circuit& b) {
  if (a == b) return true;
  const Specification specification = SpecificationOf(TruePolarity(a));
  return Prover(specification, {}, {.conflicts = tuning::kEqualPartConflicts})
             .ComputesFunction(ToNetlist(TruePolarity(b), specification)) == Truth::kYes;
}

}  // namespace

std::vector<IndependentPart> Partition(const Circuit& plain) {
  std::vector<IndependentPart> parts;
  std::map<std::vector<uint64_t>, size_t> by_signature;
  std::vector<Signal> places(plain.signal_count());
  for (Component& component : ComponentsOf(plain)) {
    Circuit circuit = CircuitOf(plain, component, places);
    const auto [known, is_new] = by_signature.emplace(SignatureOf(circuit), parts.size());
    if (is_new || !AreEqual(parts[known->second].circuit, circuit)) {
      parts.push_back({std::move(circuit), {std::move(component.ports)}});
      continue;
    }
    IndependentPart& part = parts[known->second];
    part.instances.push_back(std::move(component.ports));
    if (circuit.gate_count() < part.circuit.gate_count()) part.circuit = std::move(circuit);
  }
  std::ranges::stable_sort(parts, std::greater(), [](const IndependentPart& part) {
    return part.circuit.gates.size() * part.instances.size();
  });
  if (parts.size() <= tuning::kMostParts) return parts;

  IndependentPart::Instance rest;
  for (const IndependentPart& part : std::span(parts).subspan(tuning::kMostParts - 1)) {
    for (const IndependentPart::Instance& instance : part.instances) {
      rest.inputs.insert(rest.inputs.end(), instance.inputs.begin(), instance.inputs.end());
      rest.outputs.insert(rest.outputs.end(), instance.outputs.begin(), instance.outputs.end());
    }
  }
  parts.resize(tuning::kMostParts - 1);
  parts.push_back({Tidy(ExtractInstance({plain}, rest).value().logic), {rest}});
  return parts;
}

std::optional<GroupedCircuit> ExtractInstance(const GroupedCircuit& whole,
                                              const IndependentPart::Instance& instance) {
  constexpr Signal kOutside = -1;
  const Circuit& logic = whole.logic;
  GroupedCircuit part{{.inputs = static_cast<int>(instance.inputs.size())}};
  std::vector<Signal> places(logic.signal_count(), kOutside);
  places[kZero] = kZero;
  for (int i = 0; i < part.logic.inputs; ++i)
    places[kFirstInput + instance.inputs[i]] = kFirstInput + i;
  for (Signal s = logic.first_gate(); s < logic.signal_count(); ++s) {
    const Gate& gate = logic.GateOf(s);
    if (places[gate.a] != kOutside && places[gate.b] != kOutside)
      places[s] = part.logic.Add(gate.Rewired(places[gate.a], places[gate.b])).signal();
  }
  for (const int j : instance.outputs) {
    if (places[logic.outputs[j].signal()] == kOutside) return std::nullopt;
    part.logic.outputs.emplace_back(places[logic.outputs[j].signal()], logic.outputs[j].inverted());
  }
  for (const ParityGroup& group : whole.groups) {
    ParityGroup& share = part.groups.emplace_back();
    for (const Signal check : group.checks) {
      if (places[check] != kOutside) share.checks.push_back(places[check]);
    }
  }
  return Compact(part);
}

std::vector<Signal> AddInstance(const Circuit& circuit, const IndependentPart::Instance& instance,
                                Circuit& whole) {
  std::vector<Signal> places = {kZero};
  for (const int input : instance.inputs) places.push_back(kFirstInput + input);
  for (const Gate& gate : circuit.gates)
    places.push_back(whole.Add(gate.Rewired(places[gate.a], places[gate.b])).signal());
  for (size_t j = 0; j < instance.outputs.size(); ++j)
    whole.outputs[instance.outputs[j]] =
        Literal(places[circuit.outputs[j].signal()], circuit.outputs[j].inverted());
  std::vector<Signal> checks;
  for (const Signal check : circuit.checks) checks.push_back(places[check]);
  return checks;
}

}  // namespace tscgrid

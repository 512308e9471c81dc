#include "common/search/mapping/polarity.h"

#include <set>

namespace tscgrid {
namespace {

constexpr int kMostPolaritySweeps = 6;

// Says whether the price fell. With `or_equal`, a change that leaves it is kept too.
bool TryPolarity(TreeCover& cover, Signal root, TreeCover::Polarity polarity, bool or_equal) {
  const int64_t before = cover.price();
  cover.SetPolarity(root, polarity);
  cover.Update();
  const int64_t gain = before - cover.price();
  gain >= (or_equal ? 0 : 1) && cover.inverted_ports() == 0 ? cover.Commit() : cover.Undo();
  return cover.price() < before;
}

}  // namespace

GroupedCircuit WithoutSharedInverters(GroupedCircuit plain) {
  std::vector<bool> has_inverter(plain.logic.signal_count());
  for (Gate& gate : std::span(plain.logic.gates).subspan(plain.logic.locked)) {
    if (gate.function != kInverter || gate.binding.size > 1 || has_inverter[gate.a]) continue;
    has_inverter[gate.a] = true;
    gate.binding = {};
  }
  return Compact(plain);
}

void ShareInverters(TreeCover& cover, bool flips) {
  std::vector<Signal> roots;
  for (Signal s = kFirstInput; s < cover.end(); ++s) {
    if (cover.IsRoot(s))
      cover.SetPolarity(roots.emplace_back(s), {cover.PolarityOf(s).inverted, true});
  }
  cover.Update();
  cover.Commit();
  bool gained = true;
  for (int sweep = 0; gained && sweep < (flips ? kMostPolaritySweeps : 1); ++sweep) {
    gained = false;
    for (const Signal root : roots) {
      const auto [inverted, has_inverter] = cover.PolarityOf(root);
      gained = TryPolarity(cover, root, {inverted, !has_inverter}, has_inverter) || gained;
      for (const bool shared : {true, false}) {
        if (flips && root >= cover.first_free_gate())
          gained = TryPolarity(cover, root, {!inverted, shared}, false) || gained;
      }
    }
  }
}

GroupedCircuit WithRealPolarity(const GroupedCircuit& circuit, const TreeCover& cover,
                                std::span<const Signal> vertices) {
  const Circuit& given = circuit.logic;
  std::set<std::pair<Signal, Signal>> shared_pins;  // A reader and its input, in the cover.
  for (Signal s = cover.first_free_gate(); s < cover.end(); ++s) {
    if (!cover.IsRoot(s)) continue;
    cover.ForEachLeaf(s, [&](Signal reader, Literal net) {
      const auto [inverted, has_inverter] = cover.PolarityOf(net.signal());
      if (has_inverter && net.inverted() != inverted) shared_pins.emplace(reader, net.signal());
    });
  }
  GroupedCircuit result = circuit;
  Circuit& logic = result.logic;
  logic.gates.resize(given.locked);
  // By signal, it as a literal of its net, and of its inverter once that is made.
  std::vector<Literal> own;
  std::vector<std::optional<Literal>> by_inverter(given.signal_count());
  const auto through_inverter = [&](Signal s) {
    if (!by_inverter[s])
      by_inverter[s] = logic.Add(Gate::Repeater(kInverter, own[s].signal())) ^ !own[s].inverted();
    return *by_inverter[s];
  };
  for (Signal s = 0; s < given.signal_count(); ++s) {
    if (s < given.first_free_gate()) {
      own.emplace_back(s);
      continue;
    }
    const auto pin = [&](Signal input) {
      return shared_pins.contains({vertices[s], vertices[input]}) ? through_inverter(input)
                                                                  : own[input];
    };
    const Literal a = pin(given.GateOf(s).a);
    Gate gate = given.GateOf(s).Rewired(a, pin(given.GateOf(s).b));
    gate.binding = cover[vertices[s]].gate.binding;
    const bool inverted = cover.IsRoot(vertices[s]) && cover.PolarityOf(vertices[s]).inverted;
    if (inverted) gate.function = Complement(gate.function);
    own.push_back(logic.Add(gate) ^ inverted);
  }
  for (Literal& output : logic.outputs) {
    const Signal s = output.signal();
    const bool is_direct = s == kZero || own[s].inverted() == output.inverted();
    output = (is_direct ? own[s] : through_inverter(s)) ^ output.inverted();
  }
  for (ParityGroup& group : result.groups) {
    for (Signal& check : group.checks) {
      group.parity ^= own[check].inverted();
      check = own[check].signal();
    }
  }
  return result;
}

}  // namespace tscgrid

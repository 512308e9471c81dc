// On any one word, a fault either flips its gate's output or does nothing, and one of the two
// faults on that output does flip it. So a gate is fault-secure exactly if its flip is, and a fault
// is tested where it is excited and the flip raises the alarm.
#include "common/proof/sat/proof.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/proof/sat/windows.h"

namespace tscgrid::sat {
namespace {

// Bounds the memory for a netlist that cannot be taken apart into windows.
constexpr int kMostVertices = 6'000'000;

// The edges of a run of nets, with one gate flipped.
class Flipped {
 public:
  Flipped(const Netlist& netlist, const std::vector<Edge>& good, Net gate, Net end, Graph& graph)
      : good_(good), gate_(gate), graph_(graph), bad_{Not(good[gate])} {
    std::vector<Edge> pins;
    for (Net net = gate + 1; net < end; ++net) {
      const Node& node = netlist.NodeOf(net);
      bool reached = false;
      pins.clear();
      for (const Net fanin : node.fanins) {
        pins.push_back(fanin < gate ? good[fanin] : bad_[fanin - gate]);
        reached = reached || pins.back() != good[fanin];
      }
      bad_.push_back(reached ? graph.OfCover(node.cover, pins) : good[net]);
    }
  }

  Edge Changes(Net net) const {
    return net < gate_ ? kNever : graph_.Xor(bad_[net - gate_], good_[net]);
  }

  Edge ChangesSum(const Window& window) const {
    Edge change = kNever;
    for (const Net net : window.sum) change = graph_.Xor(change, Changes(net));
    return change;
  }

 private:
  const std::vector<Edge>& good_;
  const Net gate_;
  Graph& graph_;
  std::vector<Edge> bad_;  // From the gate on.
};

class RailCheck {
 public:
  RailCheck(const Specification& specification, const Rules& rules, const Netlist& netlist,
            int conflicts, const std::stop_token& stop, Verdict& verdict)
      : netlist_(netlist),
        conflicts_(conflicts),
        stop_(stop),
        verdict_(verdict),
        outputs_(netlist.output_count() - 2),
        world_(specification, rules, conflicts, stop),
        is_gate_(GateNets(netlist)),
        parts_(Unravel(netlist, stop)),
        last_needed_(netlist.net_count()),
        local_(netlist.net_count()) {
    for (int j = 0; j < outputs_; ++j) last_needed_[netlist.outputs[j]] = netlist.net_count();
    for (Net net = netlist.net_count() - 1; net >= netlist.input_count(); --net) {
      if (last_needed_[net] == 0) continue;
      for (const Net fanin : netlist.NodeOf(net).fanins)
        last_needed_[fanin] = std::max(last_needed_[fanin], net);
    }
    std::vector<bool> in_remainder(netlist.net_count());
    std::fill_n(in_remainder.begin(), parts_.windows.back().end, true);
    good_ = world_.Add(netlist, in_remainder);
  }

  void Run() {
    if (!FindFalseAlarm() || !FindUntestedFaults()) return;
    for (const Window& window : parts_.windows) {
      const bool try_locally = false_alarm_ == kNever && &window != &parts_.windows.back();
      if (try_locally && AreSecureLocally(window, window.begin, window.end, 0)) continue;
      for (Net gate = window.begin; gate < window.end; ++gate) {
        if (!is_gate_[gate] || last_needed_[gate] == 0) continue;
        const auto is_enough = [&](int margin) {
          return AreSecureLocally(window, gate, gate + 1, margin);
        };
        if (!(try_locally && (is_enough(0) || is_enough(30) || is_enough(200))) &&
            !IsSecure(window, gate))
          return;
      }
    }
  }

 private:
  bool GiveUp(const std::string& question) {
    verdict_.unknown.push_back(question);
    return false;
  }

  // These say whether to go on.

  bool FindFalseAlarm() {
    Edge equal = parts_.parity ? kNever : kAlways;
    for (const Net net : parts_.windows.back().sum) equal = world_.graph().Xor(equal, good_[net]);
    const World::Finding finding = world_.Ask({equal, world_.applied()});
    if (finding.answer == Answer::kUnknown) return GiveUp("whether there is a false alarm");
    if (finding.answer == Answer::kImpossible) return true;
    false_alarm_ = equal;
    verdict_.false_alarms = 1;
    verdict_.false_alarm = finding.word;
    return true;
  }

  bool FindUntestedFaults() {
    Graph& graph = world_.graph();
    std::vector<Fault> faults;
    std::vector<Edge> alarms;
    for (auto window = parts_.windows.rbegin(); window != parts_.windows.rend(); ++window) {
      for (Net gate = window->begin; gate < window->end; ++gate) {
        if (!is_gate_[gate]) continue;
        if (graph.size() > kMostVertices)
          return GiveUp("its faults, since the checker is too large to take in one piece");
        const Edge change = Flipped(netlist_, good_, gate, window->end, graph).ChangesSum(*window);
        for (const Fault& fault : FaultsOf(netlist_, gate)) {
          faults.push_back(fault);
          alarms.push_back(graph.Xor(false_alarm_,
                                     graph.And(change, Excitation(netlist_, fault, good_, graph))));
        }
      }
    }
    const std::vector<Answer> answers = world_.Reach(alarms, verdict_.witnesses);
    std::optional<Fault> unsettled;
    for (size_t i = 0; i < faults.size(); ++i) {
      if (answers[i] == Answer::kImpossible) verdict_.untested.push_back(faults[i]);
      if (answers[i] == Answer::kUnknown) unsettled = faults[i];
    }
    return !unsettled || GiveUp("whether any word signals " + Describe(*unsettled, netlist_));
  }

  // A question that asks for more than is needed, and is small. With any values at all on the nets
  // before the window, no flip may change a net that the outputs need after it, unless it raises
  // the alarm. `margin` widens the window on both sides.
  bool AreSecureLocally(const Window& window, Net first_gate, Net last_gate, int margin) {
    const Net end = std::min(window.end + margin, netlist_.net_count());
    Graph graph;
    AddCutOff(netlist_, std::max(window.begin - margin, netlist_.input_count()), end, graph,
              local_);
    Edge silent = kNever;
    for (Net gate = first_gate; gate < last_gate; ++gate) {
      if (!is_gate_[gate] || last_needed_[gate] == 0) continue;
      const Flipped flipped(netlist_, local_, gate, end, graph);
      Edge escapes = kNever;
      for (Net net = gate; net < end; ++net) {
        if (last_needed_[net] >= end) escapes = graph.Or(escapes, flipped.Changes(net));
      }
      silent = graph.Or(silent, graph.And(escapes, Not(flipped.ChangesSum(window))));
    }
    return Decide(graph, silent, conflicts_ / 10, stop_) == Answer::kImpossible;
  }

  // The exact question.
  bool IsSecure(const Window& window, Net gate) {
    const std::string question =
        absl::StrCat("whether gate '", netlist_.NameOf(gate), "' is fault-secure");
    Graph& graph = world_.graph();
    if (graph.size() > 2 * kMostVertices) return GiveUp(question);
    const Flipped flipped(netlist_, good_, gate, netlist_.net_count(), graph);
    std::vector<Edge> corrupted;
    Edge any = kNever;
    for (int j = 0; j < outputs_; ++j) {
      any = graph.Or(any, corrupted.emplace_back(
                              graph.And(flipped.Changes(netlist_.outputs[j]), world_.Care(j))));
    }
    const Edge alarm = graph.Xor(false_alarm_, flipped.ChangesSum(window));
    const World::Finding finding = world_.Ask({any, Not(alarm), world_.applied()});
    if (finding.answer != Answer::kPossible)
      return finding.answer == Answer::kImpossible || GiveUp(question);
    const std::vector<uint64_t> values = world_.ValuesOn(finding.word);
    const auto output = std::find_if(corrupted.begin(), corrupted.end(),
                                     [&](Edge edge) { return ValueOf(edge, values) != 0; });
    verdict_.silent_errors = 1;
    verdict_.silent_error = {{gate, std::nullopt, ValueOf(good_[gate], values) == 0},
                             finding.word,
                             static_cast<int>(output - corrupted.begin())};
    return false;
  }

  const Netlist& netlist_;
  const int conflicts_;
  const std::stop_token& stop_;
  Verdict& verdict_;
  const int outputs_;
  World world_;
  const std::vector<bool> is_gate_;
  const Unravelling parts_;
  // By net.
  std::vector<Net> last_needed_;  // Its last reader that leads to an output, or 0 if none does.
  std::vector<Edge> good_;        // In the world's graph.
  std::vector<Edge> local_;       // In that of a local question.
  Edge false_alarm_ = kNever;
};

}  // namespace

Edge Excitation(const Netlist& netlist, const Fault& fault, const std::vector<Edge>& nets,
                Graph& graph) {
  Edge faulty = fault.stuck_at ? kAlways : kNever;
  if (fault.pin) {
    const Node& node = netlist.NodeOf(fault.gate);
    std::vector<Edge> pins;
    for (const Net fanin : node.fanins) pins.push_back(nets[fanin]);
    pins[*fault.pin] = faulty;
    faulty = graph.OfCover(node.cover, pins);
  }
  return graph.Xor(faulty, nets[fault.gate]);
}

void CheckFunction(const Specification& specification, const Rules& rules, const Netlist& netlist,
                   int conflicts, const std::stop_token& stop, Verdict& verdict) {
  World world(specification, rules, conflicts, stop);
  const std::vector<Edge> wanted = world.AddFunction();
  const int outputs = specification.function.output_count();
  const std::vector<Edge> nets = world.Add(netlist, NetsDriving(netlist, outputs));
  for (int j = 0; j < outputs; ++j) {
    const World::Finding finding =
        world.Ask({world.graph().Xor(wanted[j], nets[netlist.outputs[j]]), world.Care(j)});
    if (finding.answer == Answer::kPossible) verdict.wrong_outputs.push_back({j, finding.word});
    if (finding.answer != Answer::kUnknown) continue;
    verdict.unknown.push_back(
        absl::StrCat("whether output '", netlist.NameOf(netlist.outputs[j]), "' is right"));
    return;
  }
}

void CheckRails(const Specification& specification, const Rules& rules, const Netlist& netlist,
                int conflicts, const std::stop_token& stop, Verdict& verdict) {
  RailCheck(specification, rules, netlist, conflicts, stop, verdict).Run();
}

}  // namespace tscgrid::sat

// Every formula here allows at least what the real circuit can do: a net that it does not model is
// a free variable, and so can take its real value.
#include "check/security.h"

#include <algorithm>
#include <map>

#include "check/proofs.h"
#include "check/region.h"

namespace tscgrid::check {
namespace {

constexpr int kAnyOfThem = -1;

// Covers some gates, and follows their faults through `nodes`.
class SecurityStep {
 public:
  SecurityStep(const Circuits& circuits, const Alarm& alarm, const std::set<int>& gates,
               const std::set<int>& nodes, bool whole, const Text& text)
      : circuits_(circuits),
        alarm_(alarm),
        gates_(gates),
        nodes_(nodes),
        whole_(whole),
        good_(whole ? Region(circuits) : Region(circuits, nodes, text)),
        reached_(gates.empty() ? circuits.size() : *gates.begin()) {}

  const Formula& formula() const { return good_.formula; }

  // That a flip of one gate among the nodes, or of any one outside them, is never silent.
  Claim NeverSilent(int gate) {
    flipped_ = gate;
    bad_.clear();
    if (gate != kAnyOfThem) bad_[gate] = -good_.Value(gate);
    for (auto node = nodes_.upper_bound(gate); node != nodes_.end(); ++node) {
      const Net& net = circuits_.nets[*node];
      std::vector<Literal> pins;
      bool changed = false;
      for (const int pin : net.pins) changed |= pins.emplace_back(Bad(pin)) != good_.Value(pin);
      if (changed) bad_[*node] = good_.formula.Apply(net.table, pins);
    }
    const Literal corrupts = whole_ || gate == kAnyOfThem ? CorruptsAnOutput() : Escapes();
    return {whole_ ? circuits_.applied : kTrue, corrupts, -Alarms()};
  }

 private:
  // Whether a path leads to the net from one of the gates.
  bool IsReached(int net) {
    for (int next = static_cast<int>(reached_.size()); next <= net; ++next) {
      reached_.push_back(
          gates_.contains(next) ||
          std::ranges::any_of(circuits_.nets[next].pins, [&](int pin) { return reached_[pin]; }));
    }
    return reached_[net];
  }

  // Under the flip.
  Literal Bad(int net) {
    if (const auto known = bad_.find(net); known != bad_.end()) return known->second;
    if (net < flipped_ || nodes_.contains(net) || !IsReached(net)) return good_.Value(net);
    return bad_[net] = good_.formula.Variable();
  }

  Literal Changes(int net) {
    if (net < flipped_ || !IsReached(net)) return kFalse;
    const Literal bad = Bad(net);
    return good_.formula.Xor(bad, good_.Value(net));
  }

  Literal CorruptsAnOutput() {
    Literal any = kFalse;
    for (size_t j = 0; j < circuits_.outputs.size(); ++j) {
      const Literal changes = Changes(circuits_.outputs[j]);
      any = good_.formula.Or(any, good_.formula.And(changes, whole_ ? circuits_.care[j] : kTrue));
    }
    return any;
  }

  // A path of changed nets from the flipped gate to an output ends among the nodes, or leaves them.
  Literal Escapes() {
    Literal any = kFalse;
    const auto leaves = [&](int reader) {
      return circuits_.nets[reader].drives_output && !nodes_.contains(reader);
    };
    for (auto node = nodes_.lower_bound(flipped_); node != nodes_.end(); ++node) {
      if (std::ranges::count(circuits_.outputs, *node) > 0 ||
          std::ranges::any_of(circuits_.nets[*node].readers, leaves)) {
        any = good_.formula.Or(any, Changes(*node));
      }
    }
    return any;
  }

  // Each check holds with no fault, and each window without the flipped gate still holds. So a
  // check fails exactly if the sum of its remainder and its other windows changes.
  Literal Alarms() {
    std::set<int> windows;
    for (const int gate : flipped_ == kAnyOfThem ? gates_ : std::set{flipped_})
      windows.insert(alarm_.windows_of[gate].begin(), alarm_.windows_of[gate].end());
    std::vector<Equation> sums = alarm_.remainders;
    for (const int window : windows)
      sums[alarm_.windows[window].check].Add(alarm_.windows[window].equation);
    Literal any = kFalse;
    for (const Equation& sum : sums) {
      Literal changes = kFalse;
      for (const int net : sum.nets) changes = good_.formula.Xor(changes, Changes(net));
      any = good_.formula.Or(any, changes);
    }
    return any;
  }

  const Circuits& circuits_;
  const Alarm& alarm_;
  const std::set<int>& gates_;
  const std::set<int>& nodes_;
  const bool whole_;
  Region good_;
  std::vector<bool> reached_;  // By net, as far as it has been asked for.
  int flipped_ = kAnyOfThem;
  std::map<int, Literal> bad_;
};

}  // namespace

void ConfirmFaultSecurity(const Circuits& circuits, const Alarm& alarm, Text& certificate,
                          Proofs& proofs) {
  std::set<int> all;
  for (int node = circuits.inputs; node < circuits.size(); ++node) all.insert(node);
  std::vector<bool> covered(circuits.size());
  while (certificate.Starts("secure")) {
    const std::vector<std::string> kind = certificate.Take("secure");
    certificate.Require(kind.size() == 2 && (kind[0] == "each" || kind[0] == "any") &&
                            (kind[1] == "local" || kind[1] == "whole"),
                        "expected 'each' or 'any', and then 'local' or 'whole'");
    const bool each = kind[0] == "each";
    const bool whole = kind[1] == "whole";
    const std::set<int> gates = NetsNamed(certificate.Take("gates"), circuits, certificate);
    std::set<int> listed;
    if (!each || !whole) listed = NetsNamed(certificate.Take("nodes"), circuits, certificate);
    const std::set<int>& nodes = each && whole ? all : listed;
    for (const int gate : gates) {
      certificate.Require(circuits.nets[gate].drives_output && nodes.contains(gate) == each,
                          "a gate leads to no output, or is on the wrong side of the nodes");
      covered[gate] = true;
    }
    SecurityStep step(circuits, alarm, gates, nodes, whole, certificate);
    std::vector<Claim> claims;
    for (const int gate : each ? gates : std::set{kAnyOfThem})
      claims.push_back(step.NeverSilent(gate));
    proofs.Confirm(step.formula(), claims);
  }
  for (int net = 0; net < circuits.size(); ++net) {
    if (circuits.nets[net].is_gate && circuits.nets[net].drives_output && !covered[net])
      certificate.Fail("no step shows that gate '" + circuits.nets[net].name + "' is fault-secure");
  }
}

}  // namespace tscgrid::check

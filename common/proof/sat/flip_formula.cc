#include "common/proof/sat/flip_formula.h"

#include "absl/strings/str_cat.h"

namespace tscgrid::sat {
namespace {

constexpr Net kAnyGate = -1;

}  // namespace

std::string FlipScope::Lines(const Topology& topology) const {
  return absl::StrCat("secure ", each ? "each " : "any ", whole != nullptr ? "whole" : "local",
                      "\ngates", topology.Names(gates), "\n",
                      each && whole != nullptr ? "" : "nodes" + topology.Names(nodes) + "\n");
}

FlipFormula::FlipFormula(const Topology& topology, const Decomposition* decomposition,
                         const FlipScope& scope)
    : topology_(topology),
      decomposition_(decomposition),
      scope_(scope),
      good_(scope.whole != nullptr ? Region(*scope.whole) : Region(topology, scope.nodes)) {
  for (const Net gate : scope.each ? scope.gates : NetSet{kAnyGate})
    questions_.push_back(SilentError(gate));
}

Question FlipFormula::SilentError(Net gate) {
  flipped_ = gate;
  bad_.clear();
  if (gate != kAnyGate) bad_[gate] = Not(good_.Value(gate));
  std::vector<Edge> pins;
  for (auto node = std::ranges::upper_bound(scope_.nodes, gate); node != scope_.nodes.end();
       ++node) {
    pins.clear();
    bool changed = false;
    for (const Net fanin : topology_.Fanins(*node)) {
      pins.push_back(Bad(fanin));
      changed = changed || pins.back() != good_.Value(fanin);
    }
    if (changed) bad_[*node] = good_.graph().OfCover(topology_.netlist().NodeOf(*node).cover, pins);
  }
  const Edge corrupts =
      scope_.whole != nullptr || gate == kAnyGate ? CorruptsAnOutput() : Escapes();
  return {good_.applied(), corrupts, Not(Alarms())};
}

bool FlipFormula::IsReached(Net net) {
  if (const int level = topology_.TopLevel({&net, 1}); level > reached_level_) {
    // It is enough at first to look as far as the scope's nodes.
    reached_level_ =
        reached_.empty() ? std::max(level, topology_.TopLevel(scope_.nodes)) : topology_.size();
    reached_.resize(topology_.size());
    for (const Net each : topology_.Downstream(scope_.gates, reached_level_)) reached_[each] = true;
  }
  return reached_[net];
}

Edge FlipFormula::Bad(Net net) {
  if (const auto known = bad_.find(net); known != bad_.end()) return known->second;
  if (net < flipped_ || !IsReached(net) || Contains(scope_.nodes, net)) return good_.Value(net);
  return bad_[net] = good_.graph().NewVariable();
}

Edge FlipFormula::Changes(Net net) {
  if (net < flipped_ || !IsReached(net)) return kNever;
  const Edge bad = Bad(net);
  return good_.graph().Xor(bad, good_.Value(net));
}

Edge FlipFormula::CorruptsAnOutput() {
  Edge any = kNever;
  for (size_t j = 0; j < topology_.outputs().size(); ++j) {
    const Edge changes = Changes(topology_.outputs()[j]);
    any = good_.graph().Or(any, good_.graph().And(changes, good_.Care(j)));
  }
  return any;
}

// A path of changed nets from the gate to an output ends among the nodes, or leaves them.
Edge FlipFormula::Escapes() {
  const auto leaves = [&](Net reader) {
    return topology_.DrivesOutput(reader) && !Contains(scope_.nodes, reader);
  };
  Edge any = kNever;
  for (auto node = std::ranges::lower_bound(scope_.nodes, flipped_); node != scope_.nodes.end();
       ++node) {
    if (topology_.IsOutput(*node) || std::ranges::any_of(topology_.Readers(*node), leaves))
      any = good_.graph().Or(any, Changes(*node));
  }
  return any;
}

Edge FlipFormula::Alarms() {
  Graph& graph = good_.graph();
  if (decomposition_ == nullptr) {
    const Edge first = Bad(topology_.rails()[0]);
    return Not(graph.Xor(first, Bad(topology_.rails()[1])));
  }
  Edge any = kNever;
  for (const Equation& sum : decomposition_->SumsSeeing(
           flipped_ == kAnyGate ? std::span(scope_.gates) : std::span<const Net>(&flipped_, 1))) {
    Edge changes = kNever;
    for (const Net net : sum.nets) changes = graph.Xor(changes, Changes(net));
    any = graph.Or(any, changes);
  }
  return any;
}

}  // namespace tscgrid::sat

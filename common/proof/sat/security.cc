#include "common/proof/sat/security.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "common/base/parallel.h"
#include "common/proof/sat/step.h"

namespace tscgrid::sat {
namespace {

constexpr size_t kMostLocalNodes = 1500;
constexpr int kLocalConflicts = 3000;
constexpr int kGroupConflicts = 10'000;
// Even a duplicate takes a few for each, and with registers there are thousands.
constexpr int kConflictsPerOutput = 15;
constexpr size_t kGatesPerExactStep = 8;
constexpr size_t kExactStepsPerRound = 16;

NetSet Without(const NetSet& all, const NetSet& some) {
  NetSet rest;
  std::ranges::set_difference(all, some, std::back_inserter(rest));
  return rest;
}

// The nodes on paths from the gates to the targets.
NetSet NodesBetween(const Topology& topology, const NetSet& gates, const NetSet& targets) {
  const NetSet reached = topology.Downstream(gates, topology.TopLevel(targets));
  std::vector<bool> needed(topology.size());
  for (const Net target : targets) needed[target] = true;
  NetSet nodes;
  for (auto net = reached.rbegin(); net != reached.rend(); ++net) {
    if (!needed[*net]) continue;
    nodes.push_back(*net);
    for (const Net fanin : topology.Fanins(*net)) needed[fanin] = true;
  }
  std::ranges::reverse(nodes);
  return nodes;
}

// The nodes, with that many levels more of those that they feed on the way to outputs, and twice as
// many of those that feed all these. It stops once there are too many.
NetSet Widened(const Topology& topology, const NetSet& nodes, const NetSet& gates, int levels) {
  std::set<Net> all(nodes.begin(), nodes.end());
  NetSet front = Union(gates, NodesBetween(topology, gates, nodes));
  const auto grow = [&](const auto& neighbours, const auto& wanted) {
    NetSet next;
    for (const Net net : front) {
      for (const Net other : neighbours(net)) {
        if (wanted(other) && all.size() <= kMostLocalNodes && all.insert(other).second)
          next.push_back(other);
      }
    }
    front = std::move(next);
  };
  for (int level = 0; level < levels; ++level) {
    grow([&](Net net) { return std::span(topology.Readers(net)); },
         [&](Net net) { return topology.DrivesOutput(net); });
  }
  front.assign(all.begin(), all.end());
  for (int level = 0; level < 2 * levels; ++level) {
    grow([&](Net net) { return topology.Fanins(net); },
         [&](Net net) { return net >= topology.first_node(); });
  }
  return {all.begin(), all.end()};
}

NetSet NetsOf(const std::vector<Equation>& sums) {
  NetSet nets;
  for (const Equation& sum : sums) nets.insert(nets.end(), sum.nets.begin(), sum.nets.end());
  std::ranges::sort(nets);
  nets.erase(std::unique(nets.begin(), nets.end()), nets.end());
  return nets;
}

}  // namespace

SecurityProof::SecurityProof(const Topology& topology, const Decomposition* decomposition,
                             const Effort& effort, int threads, std::atomic<int>& open)
    : topology_(topology),
      decomposition_(decomposition),
      effort_(effort),
      threads_(threads),
      open_count_(open) {
  for (Net net = topology.first_node(); net < topology.size(); ++net) {
    if (topology.IsGate(net) && topology.DrivesOutput(net)) open_.push_back(net);
  }
  open_count_ = static_cast<int>(open_.size());
}

SecurityProof::Proved SecurityProof::Attempt(FlipScope scope, int conflicts) const {
  if (effort_.stop.stop_requested()) return {};
  FlipFormula formula(topology_, decomposition_, scope);
  Effort effort = effort_.AtMost(conflicts);
  if (!scope.each) {
    effort.conflicts = std::max(effort.conflicts,
                                kConflictsPerOutput * static_cast<int>(topology_.outputs().size()));
  }
  const Step step = Settle(formula.graph(), formula.questions(), effort);
  if (step.holds())
    return {scope.gates, effort_.logs_proof ? scope.Lines(topology_) + step.proof : ""};
  NetSet secure;
  for (size_t i = 0; scope.each && i < scope.gates.size(); ++i) {
    if (step.outcomes[i].answer == Answer::kUnsatisfiable) secure.push_back(scope.gates[i]);
  }
  if (secure.empty()) return {};
  // A certificate's step has only the gates that it covers. This is done with or without one, so
  // that asking for it changes no verdict.
  scope.gates = std::move(secure);
  return Attempt(std::move(scope), conflicts);
}

// The gates are in the same windows.
SecurityProof::Proved SecurityProof::ProveAround(const NetSet& gates) const {
  const NetSet seen = NetsOf(decomposition_->SumsSeeing(gates));
  NetSet core = Union(gates, NodesBetween(topology_, gates, seen));
  for (const int window : decomposition_->windows_of[gates[0]])
    core = Union(core, decomposition_->windows[window].nodes);
  Proved all;
  NetSet left = gates;
  for (const int levels : {0, 1, 2, 4, 8}) {
    NetSet nodes = levels == 0 ? core : Widened(topology_, core, left, levels);
    if (nodes.size() <= kMostLocalNodes) nodes = Union(nodes, NodesBetween(topology_, left, nodes));
    if (nodes.size() > kMostLocalNodes) break;
    const Proved proved = Attempt({left, std::move(nodes)}, kLocalConflicts);
    all = {Union(all.gates, proved.gates), all.certificate + proved.certificate};
    left = Without(left, proved.gates);
    if (left.empty()) break;
  }
  open_count_ -= static_cast<int>(all.gates.size());
  return all;
}

// Whatever the function's gates that the flip reaches then carry, the checker must notice.
SecurityProof::Proved SecurityProof::ProveThroughChecker(const NetSet& gates,
                                                         const Encoding* whole) const {
  NetSet nodes =
      NodesBetween(topology_, gates,
                   Union(NetsOf(decomposition_->SumsSeeing(gates)),
                         NetsOf({{{topology_.outputs().begin(), topology_.outputs().end()}}})));
  // A wire is followed too, since it only gives an output its name.
  std::erase_if(nodes,
                [&](Net net) { return topology_.DrivesOutput(net) && topology_.IsGate(net); });
  Proved proved = Attempt({gates, std::move(nodes), false, whole}, kGroupConflicts);
  open_count_ -= static_cast<int>(proved.gates.size());
  return proved;
}

void SecurityProof::Close(const std::vector<Proved>& all) {
  NetSet closed;
  for (const Proved& proved : all) {
    closed.insert(closed.end(), proved.gates.begin(), proved.gates.end());
    certificate_ += proved.certificate;
  }
  std::ranges::sort(closed);
  open_ = Without(open_, closed);
}

void SecurityProof::ProveLocally() {
  // This alone settles duplication.
  if (!open_.empty() && decomposition_->remainders.size() > 1)
    Close({ProveThroughChecker(open_, nullptr)});
  std::map<std::vector<int>, NetSet> by_windows;
  for (const Net gate : open_) {
    if (!decomposition_->windows_of[gate].empty())
      by_windows[decomposition_->windows_of[gate]].push_back(gate);
  }
  std::vector<const NetSet*> groups;
  for (const auto& [windows, gates] : by_windows) groups.push_back(&gates);
  std::vector<Proved> proved(groups.size());
  ParallelFor(threads_, groups.size(), [&](size_t i) {
    if (!effort_.stop.stop_requested()) proved[i] = ProveAround(*groups[i]);
  });
  Close(proved);
}

// All gates at once, and then those that reach the same outputs.
void SecurityProof::ProveInGroups(const Encoding& whole) {
  if (!open_.empty()) Close({ProveThroughChecker(open_, &whole)});
  if (open_.empty()) return;
  std::vector<NetSet> outputs_reached(topology_.size());
  for (Net net = topology_.size() - 1; net >= open_.front(); --net) {
    if (topology_.IsOutput(net)) outputs_reached[net] = Union(outputs_reached[net], {net});
    for (const Net fanin : topology_.Fanins(net))
      outputs_reached[fanin] = Union(outputs_reached[fanin], outputs_reached[net]);
  }
  std::map<NetSet, NetSet> by_outputs;
  for (const Net gate : open_) by_outputs[outputs_reached[gate]].push_back(gate);
  std::vector<const NetSet*> groups;
  for (const auto& [outputs, gates] : by_outputs) {
    if (gates.size() > 1 && gates.size() < open_.size()) groups.push_back(&gates);
  }
  std::vector<Proved> proved(groups.size());
  ParallelFor(threads_, groups.size(), [&](size_t i) {
    if (!effort_.stop.stop_requested()) proved[i] = ProveThroughChecker(*groups[i], &whole);
  });
  Close(proved);
}

// Rounds are of a fixed size, so that the verdict does not depend on the number of threads.
void SecurityProof::ProveExactly(const Encoding& whole) {
  NetSet nodes(topology_.size() - topology_.first_node());
  std::iota(nodes.begin(), nodes.end(), topology_.first_node());
  for (bool settled = true; settled && !open_.empty();) {
    const size_t count = std::min(open_.size(), kGatesPerExactStep * kExactStepsPerRound);
    std::vector<Proved> proved((count + kGatesPerExactStep - 1) / kGatesPerExactStep);
    std::vector<std::optional<SilentFlip>> silent(proved.size());
    ParallelFor(threads_, proved.size(), [&](size_t k) {
      if (effort_.stop.stop_requested()) return;
      const auto gates = std::span(open_).first(count).subspan(k * kGatesPerExactStep);
      const FlipScope scope{
          {gates.begin(),
           gates.begin() + std::min<ptrdiff_t>(std::ssize(gates), kGatesPerExactStep)},
          nodes,
          true,
          &whole};
      FlipFormula formula(topology_, decomposition_, scope);
      const Step step = Settle(formula.graph(), formula.questions(), effort_);
      for (size_t i = 0; i < scope.gates.size(); ++i) {
        const auto& [answer, example] = step.outcomes[i];
        if (answer == Answer::kUnsatisfiable) proved[k].gates.push_back(scope.gates[i]);
        if (answer == Answer::kSatisfiable && !silent[k]) silent[k] = {scope.gates[i], example};
      }
      if (effort_.logs_proof) proved[k].certificate = scope.Lines(topology_) + step.proof;
      open_count_ -= static_cast<int>(proved[k].gates.size());
    });
    const size_t before = open_.size();
    Close(proved);
    settled = before - open_.size() == count;
    for (const std::optional<SilentFlip>& flip : silent) {
      if (!silent_flip_) silent_flip_ = flip;
    }
  }
}

}  // namespace tscgrid::sat

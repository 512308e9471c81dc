#include "common/proof/clocked/reachability.h"

#include <algorithm>
#include <list>
#include <map>
#include <set>
#include <utility>

namespace tscgrid::clocked {

// Depth first, with each new variable put after the last one that was met. That interleaves two
// words which are compared or added.
void Reachability::OrderVariables(const NextState& formula, const std::vector<int>& bits) {
  const sat::Graph& graph = formula.graph;
  std::vector<int> levels(graph.size());
  for (int vertex = 1; vertex < graph.size(); ++vertex) {
    if (!graph[vertex].is_variable())
      levels[vertex] = 1 + std::max(levels[graph[vertex].a / 2], levels[graph[vertex].b / 2]);
  }
  std::list<int> order;
  std::vector<std::optional<std::list<int>::iterator>> last_of(graph.size());
  auto last = order.end();
  for (const int bit : bits) {
    // A vertex is met on the way down, and its complement stands for it on the way up.
    for (std::vector pending = {formula.state[bit] / 2, formula.next[bit] / 2}; !pending.empty();) {
      const int vertex = pending.back();
      pending.pop_back();
      if (vertex <= 0) {
        if (vertex < 0) last_of[~vertex] = last;
      } else if (last_of[vertex]) {
        last = last_of[vertex].value();
      } else if (graph[vertex].is_variable()) {
        last_of[vertex] = last = order.insert(last == order.end() ? last : std::next(last), vertex);
      } else {
        int shallow = graph[vertex].a / 2, deep = graph[vertex].b / 2;
        if (std::pair(levels[deep], deep) < std::pair(levels[shallow], shallow))
          std::swap(shallow, deep);
        pending.insert(pending.end(), {~vertex, deep, shallow});
      }
    }
  }
  std::vector<int> own_bit(graph.size(), -1);
  for (const int bit : bits) own_bit[formula.state[bit] / 2] = bit;
  variable_of_.assign(graph.size(), -1);
  for (const int vertex : order) {
    variable_of_[vertex] = static_cast<int>(bit_of_.size());
    bit_of_.insert(bit_of_.end(), own_bit[vertex] < 0 ? 1 : 2, own_bit[vertex]);
    is_next_.resize(bit_of_.size());
    is_next_.back() = own_bit[vertex] >= 0;
  }
}

// Sets the transitions, and returns those that hold the reset. Each other variable is taken out
// after the last bit that reads it.
Bdds::Ref Reachability::Relate(const Problem& problem, const std::vector<int>& bits) {
  const NextState& formula = problem.formula;
  std::vector<Bdds::Ref> functions(formula.graph.size(), -1);
  functions[0] = Bdds::kZero;
  const auto of = [&](sat::Edge edge) {
    return edge % 2 == 0 ? functions[edge / 2] : bdds_.Not(functions[edge / 2]);
  };
  std::vector<size_t> last_reader(bit_of_.size());
  for (size_t k = 0; k < bits.size(); ++k) {
    for (const int vertex : formula.graph.ConeOf({&formula.next[bits[k]], 1})) {
      const sat::Graph::Vertex& own = formula.graph[vertex];
      if (own.is_variable()) last_reader[variable_of_[vertex]] = k;
      if (functions[vertex] >= 0) continue;
      const Bdds::Ref a = of(own.a), b = of(own.b);
      functions[vertex] = own.is_variable()
                              ? bdds_.Make(variable_of_[vertex], Bdds::kZero, Bdds::kOne)
                          : own.is_xor ? bdds_.IfThenElse(a, bdds_.Not(b), b)
                                       : bdds_.And(a, b);
    }
  }
  Bdds::Ref held = Bdds::kOne;
  for (const auto& [input, level] : problem.startup.resets) {
    const int variable = variable_of_[formula.inputs[input] / 2];
    if (variable < 0) continue;
    last_reader[variable] = bits.size();
    held = bdds_.And(held, bdds_.Make(variable, level ? 0 : 1, level ? 1 : 0));
  }
  const auto quantify = [&](size_t reader) {
    std::vector<bool> done(bit_of_.size());
    for (size_t variable = 0; variable < done.size(); ++variable)
      done[variable] = bit_of_[variable] < 0 && last_reader[variable] == reader;
    bdds_.Quantify(std::move(done));
  };
  Bdds::Ref all = Bdds::kOne;
  for (size_t k = 0; k < bits.size(); ++k) {
    const Bdds::Ref value = of(formula.next[bits[k]]);
    const Bdds::Ref next =
        bdds_.Make(variable_of_[formula.state[bits[k]] / 2] + 1, Bdds::kZero, Bdds::kOne);
    quantify(k);
    all = bdds_.AndExists(all, bdds_.IfThenElse(next, value, bdds_.Not(value)));
  }
  quantify(bits.size());
  transitions_ = bdds_.AndExists(all, Bdds::kOne);
  return bdds_.AndExists(all, held);
}

Bdds::Ref Reachability::Only(const State& state) {
  Bdds::Ref cube = Bdds::kOne;
  for (int variable = static_cast<int>(bit_of_.size()) - 1; variable >= 0; --variable) {
    if (bit_of_[variable] < 0 || is_next_[variable]) continue;
    cube = state[bit_of_[variable]] == '1' ? bdds_.Make(variable, Bdds::kZero, cube)
                                           : bdds_.Make(variable, cube, Bdds::kZero);
  }
  return cube;
}

Bdds::Ref Reachability::Close(Bdds::Ref reached, Bdds::Ref frontier, bool keeps_rings) {
  while ((frontier = bdds_.IfThenElse(reached, Bdds::kZero, frontier)) != Bdds::kZero &&
         !bdds_.exhausted()) {
    if (keeps_rings) rings_.push_back(frontier);
    reached = bdds_.Or(reached, frontier);
    frontier = bdds_.AndExists(frontier, transitions_);
  }
  return reached;
}

void Reachability::Export(Bdds::Ref reached, const std::vector<bool>& is_asynchronous) {
  std::vector<bool> forced(bit_of_.size());
  for (size_t i = 0; i < forced.size(); ++i)
    forced[i] = bit_of_[i] >= 0 && is_asynchronous[bit_of_[i]];
  bdds_.Quantify(std::move(forced));
  std::vector roots = {reached, bdds_.AndExists(reached, Bdds::kOne)};
  rings_.insert(rings_.end(), {transitions_, roots[0], roots[1]});
  bdds_.KeepOnly(rings_);
  roots.assign(rings_.end() - 2, rings_.end());
  transitions_ = rings_.end()[-3];
  rings_.erase(rings_.end() - 3, rings_.end());
  Bdds own = bdds_;
  own.KeepOnly(roots);
  for (Bdds::Ref f = Bdds::kOne + 1; f < own.size(); ++f)
    invariant_.choices.push_back({bit_of_[own[f].variable], own[f].low, own[f].high});
  if (roots[0] == Bdds::kOne) return;
  invariant_.roots = {roots[0]};
  invariant_.roots_in_reset = {roots[1]};
}

std::optional<Reachability> Reachability::Of(const Problem& problem, const std::vector<int>& bits,
                                             int64_t steps) {
  constexpr size_t kMostVariables = 1000;
  Reachability own(steps);
  own.OrderVariables(problem.formula, bits);
  if (own.bit_of_.size() > kMostVariables) return std::nullopt;
  const Bdds::Ref resets = own.Relate(problem, bits);
  std::vector<bool> is_present = own.is_next_;
  is_present.flip();
  own.bdds_.Quantify(std::move(is_present), own.is_next_);
  const Bdds::Ref from_first = own.Close(Bdds::kZero, own.Only(problem.first), true);
  Bdds::Ref starts =
      problem.startup.has_reset() ? own.bdds_.AndExists(resets, Bdds::kOne) : Bdds::kZero;
  if (problem.startup.from_initial_values) starts = own.bdds_.Or(starts, own.Only(problem.initial));
  const Bdds::Ref reached = own.Close(from_first, starts, false);
  own.is_all_from_first_ = reached == from_first;
  if (!own.bdds_.exhausted()) own.Export(reached, problem.is_asynchronous);
  return own.bdds_.exhausted() ? std::nullopt : std::optional(std::move(own));
}

std::optional<int> Reachability::DistanceOf(const State& state) const {
  for (size_t distance = 0; distance < rings_.size(); ++distance) {
    Bdds::Ref f = rings_[distance];
    while (f > Bdds::kOne)
      f = state[bit_of_[bdds_[f].variable]] == '1' ? bdds_[f].high : bdds_[f].low;
    if (f == Bdds::kOne) return distance;
  }
  return std::nullopt;
}

// Bits keep their values where they can.
State Reachability::Predecessor(const State& state, int distance) const {
  State before = state;
  std::set<std::pair<Bdds::Ref, Bdds::Ref>> failed;
  const auto find = [&](Bdds::Ref ring, Bdds::Ref step, const auto& self) -> bool {
    if (ring == Bdds::kZero || step == Bdds::kZero || failed.contains({ring, step})) return false;
    if (ring == Bdds::kOne && step == Bdds::kOne) return true;
    const int top = std::min(bdds_[ring].variable, bdds_[step].variable);
    for (const bool changes : {false, true}) {
      const bool value = (state[bit_of_[top]] == '1') != changes;
      if ((changes && is_next_[top]) ||
          !self(bdds_.Branch(ring, top, value), bdds_.Branch(step, top, value), self))
        continue;
      if (!is_next_[top]) before[bit_of_[top]] = value ? '1' : '0';
      return true;
    }
    failed.emplace(ring, step);
    return false;
  };
  find(rings_[distance - 1], transitions_, find);
  return before;
}

// A cluster grows from the bit that reads the fewest, by the one that is most tied to it.
std::vector<std::vector<int>> ClustersOf(const NextState& formula, size_t most) {
  constexpr size_t kMostTies = 64;
  const int count = static_cast<int>(formula.state.size());
  std::vector<std::vector<std::pair<int, double>>> ties(count);
  std::vector<std::pair<size_t, int>> seeds;
  for (int bit = 0; bit < count; ++bit) {
    const std::vector<int> support = formula.SupportOf({&formula.next[bit], 1});
    seeds.emplace_back(support.size(), bit);
    for (size_t k = 0; k < support.size() && support.size() <= kMostTies; ++k) {
      const double weight = 1.0 / static_cast<double>(support.size());
      ties[bit].emplace_back(support[k], 2 * weight);
      ties[support[k]].emplace_back(bit, weight);
    }
  }
  std::ranges::sort(seeds);
  std::vector<bool> taken(count);
  std::vector<std::vector<int>> clusters;
  for (const auto& [size, seed] : seeds) {
    if (taken[seed]) continue;
    std::vector<int>& cluster = clusters.emplace_back();
    for (std::map<int, double> pulls = {{seed, 1}}; !pulls.empty() && cluster.size() < most;) {
      const int bit =
          std::ranges::max_element(pulls, {}, &std::pair<const int, double>::second)->first;
      pulls.erase(bit);
      taken[bit] = true;
      cluster.push_back(bit);
      for (const auto& [other, weight] : ties[bit]) {
        if (!taken[other]) pulls[other] += weight;
      }
    }
  }
  return clusters;
}

}  // namespace tscgrid::clocked

#include "common/proof/sat/two_rail.h"

#include <bit>
#include <map>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/proof/sat/region.h"
#include "common/proof/sat/step.h"

namespace tscgrid::sat {
namespace {

constexpr size_t kMostCutNets = 9;  // Their patterns fill one Bits.
constexpr size_t kMostCellNodes = 20;

struct Cut {
  NetSet nodes;
  std::vector<Net> leaves;  // Nearest to the top first.
};

// Takes in the leaf that widens the cut least, and among equals the nearest. One that is also read
// from elsewhere is most likely an input of the cell. False if there is none to take.
bool Deepen(const Topology& topology, const NetSet& above, Cut& cut) {
  const auto is_new = [&](Net net) {
    return !Contains(cut.nodes, net) && std::ranges::count(cut.leaves, net) == 0;
  };
  const auto is_inside = [&](Net net) { return Contains(cut.nodes, net) || Contains(above, net); };
  std::optional<std::pair<int64_t, size_t>> best;
  for (size_t i = 0; i < cut.leaves.size(); ++i) {
    const Net leaf = cut.leaves[i];
    if (leaf < topology.first_node() || topology.DrivesOutput(leaf)) continue;
    const std::pair rank(std::ranges::count_if(topology.Fanins(leaf), is_new) +
                             (std::ranges::all_of(topology.Readers(leaf), is_inside) ? 0 : 2),
                         i);
    best = std::min(best.value_or(rank), rank);
  }
  if (!best) return false;
  const Net leaf = cut.leaves[best->second];
  std::erase(cut.leaves, leaf);
  cut.nodes = Union(cut.nodes, {leaf});
  for (const Net fanin : topology.Fanins(leaf)) {
    if (is_new(fanin)) cut.leaves.push_back(fanin);
  }
  return cut.leaves.size() <= kMostCutNets && cut.nodes.size() <= kMostCellNodes;
}

// The patterns on the leaves for which the equation holds.
std::vector<unsigned> Solutions(const Topology& topology, const Cut& cut,
                                const Equation& equation) {
  const Batch patterns = EnumeratedBatch(cut.leaves.size(), 0);
  std::map<Net, Bits> values;
  for (size_t i = 0; i < cut.leaves.size(); ++i) values[cut.leaves[i]] = patterns[i];
  for (const Net node : cut.nodes)
    values[node] = topology.Evaluate(node, [&](Net fanin) { return values.at(fanin); });
  Bits sum;
  for (const Net net : equation.nets) sum ^= values.at(net);
  std::vector<unsigned> solutions;
  for (int pattern = 0; pattern < 1 << cut.leaves.size(); ++pattern) {
    if (sum.Get(pattern) == equation.parity) solutions.push_back(pattern);
  }
  return solutions;
}

// The shortest equations that define the solutions, if those are an affine space of a quarter of
// all patterns or less.
std::vector<Equation> DefiningEquations(const std::vector<unsigned>& solutions, const Cut& cut) {
  const size_t patterns = size_t{1} << cut.leaves.size();
  if (!std::has_single_bit(solutions.size()) || 4 * solutions.size() > patterns) return {};
  std::vector<unsigned> constant_sums;
  for (unsigned mask = 1; mask < patterns; ++mask) {
    const auto agrees = [&](unsigned each) {
      return std::popcount((each ^ solutions[0]) & mask) % 2 == 0;
    };
    if (std::ranges::all_of(solutions, agrees)) constant_sums.push_back(mask);
  }
  if ((constant_sums.size() + 1) * solutions.size() != patterns) return {};
  std::ranges::stable_sort(constant_sums, {}, [](unsigned mask) { return std::popcount(mask); });
  std::vector<unsigned> basis;
  std::vector<Equation> equations;
  for (const unsigned mask : constant_sums) {
    unsigned reduced = mask;
    for (const unsigned earlier : basis) reduced = std::min(reduced, reduced ^ earlier);
    if (reduced == 0) continue;
    basis.push_back(reduced);
    Equation& equation =
        equations.emplace_back(Equation{{}, std::popcount(mask & solutions[0]) % 2 == 1});
    for (size_t i = 0; i < cut.leaves.size(); ++i) {
      if ((mask >> i & 1) != 0) equation.Add({{cut.leaves[i]}});
    }
  }
  return equations;
}

// Says whether it replaced the check.
bool Split(const Topology& topology, size_t check, const Effort& effort, Checks& checks) {
  const Equation whole = checks.equations[check];
  Cut cut{.leaves = whole.nets};
  std::vector<Equation> parts;
  while (parts.empty() && Deepen(topology, checks.nodes, cut))
    parts = DefiningEquations(Solutions(topology, cut, whole), cut);
  if (parts.empty()) return false;

  Region region(topology, cut.nodes);
  const Edge before = region.Violation(whole);
  Edge after = kNever;
  for (const Equation& part : parts) after = region.graph().Or(after, region.Violation(part));
  const Edge differ = region.graph().Xor(before, after);
  const Step step = Settle(region.graph(), {{differ}}, effort);
  if (!step.holds()) return false;

  checks.equations[check] = parts[0];
  checks.equations.insert(checks.equations.end(), parts.begin() + 1, parts.end());
  checks.nodes = Union(checks.nodes, cut.nodes);
  if (!effort.logs_proof) return true;
  absl::StrAppend(&checks.certificate, "split ", check, "\nnodes", topology.Names(cut.nodes), "\n");
  for (const Equation& part : parts) checks.certificate += part.Line(topology);
  checks.certificate += step.proof;
  return true;
}

}  // namespace

Checks SplitTwoRailCells(const Topology& topology, const Effort& effort) {
  Checks checks{.equations = {RailsDiffer(topology)}};
  // A tree has fewer cells than gates. Cells that feed several others could be split without end.
  for (size_t check = 0; check < checks.equations.size(); ++check) {
    while (std::ssize(checks.equations) < topology.size() &&
           Split(topology, check, effort, checks)) {
    }
  }
  return checks;
}

}  // namespace tscgrid::sat

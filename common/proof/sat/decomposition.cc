#include "common/proof/sat/decomposition.h"

#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/base/parallel.h"
#include "common/proof/sat/region.h"
#include "common/proof/sat/step.h"
#include "common/proof/sat/two_rail.h"

namespace tscgrid::sat {
namespace {

constexpr int kSampleBatches = 2;
constexpr int kWindowConflicts = 2000;
constexpr int kMostSearches = 8;

struct Guess {
  Window window;
  Step step;
  std::vector<Net> leaves;  // Those of the step's example.
};

NetSamples DrawSamples(const Topology& topology) {
  Random random(0);
  NetSamples samples;
  for (int i = 0; i < kSampleBatches; ++i) {
    samples.real.push_back(topology.Simulate(RandomBatch(topology.first_node(), true, random)));
    samples.free.push_back(RandomBatch(topology.size(), false, random));
  }
  return samples;
}

// By net: whether simulation cannot tell it from another gate that feeds the check, or from that
// gate's complement. The check's own two sides always look so, and count only if one is an output.
std::vector<bool> LookAlikes(const Topology& topology, const Equation& check,
                             const NetSamples& samples) {
  const auto signature = [&](Net net) {
    uint64_t hash = 0;
    for (const std::vector<Bits>& batch : samples.real) {
      for (const uint64_t chunk : batch[net].Inverted(samples.real[0][net].Get(0)).chunks)
        hash = Random::Derive(hash, chunk);
    }
    return hash;
  };
  const std::vector<bool> in_cone = topology.Feeding(check.nets);
  absl::flat_hash_map<uint64_t, int> gates;
  for (Net net = topology.first_node(); net < topology.size(); ++net) {
    if (in_cone[net] && topology.Fanins(net).size() > 1) ++gates[signature(net)];
  }
  if (std::ranges::none_of(check.nets, [&](Net net) { return topology.IsOutput(net); })) {
    for (const Net net : check.nets) gates.erase(signature(net));
  }
  std::vector<bool> alike(topology.size());
  for (Net net = topology.first_node(); net < topology.size(); ++net)
    alike[net] = in_cone[net] && gates[signature(net)] > 1;
  return alike;
}

// Those that do not hold by the mere shape of their gates, as those between exact copies do.
std::vector<size_t> ChecksToTakeApart(const Topology& topology,
                                      const std::vector<Equation>& checks) {
  if (checks.size() == 1) return {0};
  NetSet nodes(topology.size() - topology.first_node());
  std::iota(nodes.begin(), nodes.end(), topology.first_node());
  Region whole(topology, nodes);
  std::vector<size_t> open;
  for (size_t check = 0; check < checks.size(); ++check) {
    if (whole.Violation(checks[check]) != kNever) open.push_back(check);
  }
  return open;
}

std::vector<Guess> GuessAndProve(const Topology& topology, const Equation& check, Reach reach,
                                 const NetSamples& samples, const Effort& effort, int threads) {
  const std::vector<bool> kept = reach == Reach::kEqualNets ? LookAlikes(topology, check, samples)
                                                            : std::vector<bool>(topology.size());
  std::vector<Window> windows = FindWindows(topology, check, samples, kept, effort.stop);
  std::vector<Guess> guesses(windows.size());
  ParallelFor(threads, windows.size(), [&](size_t i) {
    Region region(topology, windows[i].nodes);
    const Edge violation = region.Violation(windows[i].equation);
    guesses[i] = {std::move(windows[i]),
                  Settle(region.graph(), {{violation}}, effort.AtMost(kWindowConflicts)),
                  region.leaves()};
  });
  return guesses;
}

// Puts what refuted a guess among the free values, from case `next` on. False if nothing did.
bool Learn(const std::vector<Guess>& guesses, int& next, NetSamples& samples) {
  const int first = next;
  for (const Guess& guess : guesses) {
    const Outcome& outcome = guess.step.outcomes[0];
    if (outcome.answer != Answer::kSatisfiable || next == Bits::kCases) continue;
    for (size_t i = 0; i < guess.leaves.size(); ++i)
      samples.free[0][guess.leaves[i]].Set(next, outcome.example[i] == '1');
    ++next;
  }
  return next > first;
}

}  // namespace

std::vector<Equation> Decomposition::SumsSeeing(std::span<const Net> gates) const {
  std::vector<int> touched;
  for (const Net gate : gates) {
    if (Contains(splitting_nodes, gate)) return {rails};
    touched.insert(touched.end(), windows_of[gate].begin(), windows_of[gate].end());
  }
  std::ranges::sort(touched);
  touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
  std::vector<Equation> sums = remainders;
  for (const int window : touched) sums[check_of[window]].Add(windows[window].equation);
  return sums;
}

Decomposition Decompose(const Topology& topology, Reach reach, const Effort& effort, int threads) {
  Checks checks = SplitTwoRailCells(topology, effort);
  NetSamples samples = DrawSamples(topology);
  std::vector<std::vector<Guess>> guesses(checks.equations.size());
  std::vector<size_t> open = ChecksToTakeApart(topology, checks.equations);
  for (int search = 0, learnt = 0; search < kMostSearches && !open.empty(); ++search) {
    ParallelFor(threads, open.size(), [&](size_t i) {
      guesses[open[i]] = GuessAndProve(topology, checks.equations[open[i]], reach, samples, effort,
                                       open.size() == 1 ? threads : 1);
    });
    std::erase_if(open, [&](size_t check) { return !Learn(guesses[check], learnt, samples); });
  }

  Decomposition result{.remainders = std::move(checks.equations),
                       .splitting_nodes = std::move(checks.nodes),
                       .rails = RailsDiffer(topology),
                       .certificate = std::move(checks.certificate)};
  result.windows_of.resize(topology.size());
  for (int check = 0; check < static_cast<int>(guesses.size()); ++check) {
    for (auto& [window, step, leaves] : guesses[check]) {
      if (!step.holds()) continue;
      if (effort.logs_proof) {
        absl::StrAppend(&result.certificate, "window ", check, "\nnodes",
                        topology.Names(window.nodes), "\n", window.equation.Line(topology),
                        step.proof);
      }
      for (const Net node : window.nodes)
        result.windows_of[node].push_back(static_cast<int>(result.windows.size()));
      result.remainders[check].Add(window.equation);
      result.check_of.push_back(check);
      result.windows.push_back(std::move(window));
    }
  }
  std::vector<Net> terms;
  for (const Equation& remainder : result.remainders)
    terms.insert(terms.end(), remainder.nets.begin(), remainder.nets.end());
  result.feeds_remainder = topology.Feeding(terms);
  return result;
}

}  // namespace tscgrid::sat

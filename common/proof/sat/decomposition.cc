#include "common/proof/sat/decomposition.h"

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

std::vector<Guess> GuessAndProve(const Topology& topology, const Equation& check,
                                 const NetSamples& samples, const Effort& effort, int threads) {
  std::vector<Window> windows = FindWindows(topology, check, samples, effort.stop);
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

Decomposition Decompose(const Topology& topology, const Effort& effort, int threads) {
  Checks checks = SplitTwoRailCells(topology, effort);
  NetSamples samples = DrawSamples(topology);
  std::vector<std::vector<Guess>> guesses(checks.equations.size());
  std::vector<size_t> open(guesses.size());
  for (size_t check = 0; check < open.size(); ++check) open[check] = check;
  for (int search = 0, learnt = 0; search < kMostSearches && !open.empty(); ++search) {
    ParallelFor(threads, open.size(), [&](size_t i) {
      guesses[open[i]] = GuessAndProve(topology, checks.equations[open[i]], samples, effort,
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

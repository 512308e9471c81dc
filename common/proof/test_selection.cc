#include "common/proof/test_selection.h"

#include <algorithm>
#include <bit>
#include <set>

#include "common/proof/faulty_netlist.h"

namespace tscgrid {
namespace {

template <class Visit>
void ForEachWord(const TruthTable& words, const Visit& visit) {
  for (size_t i = 0; i < words.chunks().size(); ++i) {
    for (uint64_t rest = words.chunks()[i]; rest != 0; rest &= rest - 1)
      visit(64 * i + std::countr_zero(rest));
  }
}

// Takes the faults with the fewest tests first, and for each the word that reveals the most others.
std::vector<Word> ChooseGreedily(const std::vector<TruthTable>& alarms) {
  std::vector<int> gain(alarms[0].words());
  std::vector<std::pair<int64_t, size_t>> open;
  for (size_t i = 0; i < alarms.size(); ++i) {
    ForEachWord(alarms[i], [&](size_t word) { ++gain[word]; });
    open.emplace_back(alarms[i].Count(), i);
  }
  std::sort(open.begin(), open.end());
  std::vector<Word> chosen;
  while (!open.empty()) {
    const TruthTable& hardest = alarms[open[0].second];
    Word best = *hardest.First();
    ForEachWord(hardest, [&](size_t word) { best = gain[word] > gain[best] ? word : best; });
    chosen.push_back(best);
    std::erase_if(open, [&](const auto& entry) {
      if (!alarms[entry.second].Get(best)) return false;
      ForEachWord(alarms[entry.second], [&](size_t word) { --gain[word]; });
      return true;
    });
  }
  return chosen;
}

void DropNeedlessWords(const std::vector<TruthTable>& alarms, std::vector<Word>& chosen) {
  std::vector<int> tests(alarms.size());
  for (size_t i = 0; i < alarms.size(); ++i) {
    for (const Word word : chosen) tests[i] += alarms[i].Get(word) ? 1 : 0;
  }
  std::erase_if(chosen, [&](Word word) {
    for (size_t i = 0; i < alarms.size(); ++i) {
      if (tests[i] == 1 && alarms[i].Get(word)) return false;
    }
    for (size_t i = 0; i < alarms.size(); ++i) tests[i] -= alarms[i].Get(word) ? 1 : 0;
    return true;
  });
}

}  // namespace

absl::StatusOr<TestSet> FindTests(const Prover& prover, const Netlist& netlist,
                                  const Verdict& verdict) {
  constexpr int kSampledWords = 1024;
  std::set<InputWord> distinct = verdict.witnesses;
  for (InputWord& word : prover.SampleWords(kSampledWords)) distinct.insert(std::move(word));
  const std::vector<InputWord> pool(distinct.begin(), distinct.end());
  const std::vector<TruthTable> good = EvaluateNets(netlist, pool);
  const std::vector<bool> is_gate = GateNets(netlist);
  FaultyNetlist faulty(netlist, good);
  TestSet tests;
  std::vector<TruthTable> alarms;
  for (Net gate = 0; gate < netlist.net_count(); ++gate) {
    if (!is_gate[gate]) continue;
    faulty.ChooseGate(gate);
    // A fault on a pin does just what one on the output does, on the words where it does anything.
    TruthTable when_flipped(good[gate].inputs());
    TruthTable output = when_flipped;
    for (const bool stuck_at : {false, true}) {
      faulty.Inject({gate, std::nullopt, stuck_at});
      when_flipped |= faulty.Alarm();
    }
    for (const Fault& fault : FaultsOf(netlist, gate)) {
      EvaluateFaultyGate(netlist, fault, good, output);
      if (!alarms.emplace_back((output ^ good[gate]) & when_flipped).Any()) {
        return absl::InternalError("no test was found for " + Describe(fault, netlist));
      }
      tests.faults.push_back({fault, 0});
    }
  }
  if (alarms.empty()) return TestSet{{pool[0]}};
  std::vector<Word> chosen = ChooseGreedily(alarms);
  DropNeedlessWords(alarms, chosen);
  for (const Word word : chosen) tests.words.push_back(pool[word % pool.size()]);
  for (size_t i = 0; i < alarms.size(); ++i) {
    while (!alarms[i].Get(chosen[tests.faults[i].word])) ++tests.faults[i].word;
  }
  return tests;
}

}  // namespace tscgrid

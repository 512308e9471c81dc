#include "tests/benchmarks/cells.h"

#include <benchmark/benchmark.h>

#include <iostream>

#include "absl/strings/str_format.h"
#include "common/search/problem/record.h"
#include "common/search/problem/setup.h"

namespace tscgrid {
namespace {

// Its proofs count too.
void RegisterIsland(const std::string& name, const std::shared_ptr<const Problem>& problem) {
  constexpr int64_t kMoves = 500'000;
  const auto search = [problem](benchmark::State& state) {
    while (state.KeepRunning()) {
      const auto island = problem->strategy().NewIsland(1);
      for (int64_t left = kMoves; left > 0;) left -= island->Advance(left);
    }
    state.counters["tried"] = {static_cast<double>(state.iterations() * kMoves),
                               benchmark::Counter::kIsRate};
  };
  benchmark::RegisterBenchmark(name.c_str(), search)->UseRealTime();
}

}  // namespace

void RegisterCellBenchmarks(const std::vector<NamedProblem>& loads,
                            const std::shared_ptr<const Library>& library) {
  for (const auto& [name, in_gates] : loads) {
    Specification specification = in_gates->specification();
    specification.library = library;
    const auto in_cells = SetUpProblem(specification, {}).value();
    RegisterIsland("island/gates/" + name, in_gates);
    RegisterIsland("island/cells/" + name, in_cells);
    const std::optional<int> delay = FirstPlainSize(*in_cells).cells.value().lockstep_delay;
    if (!delay) continue;
    const Settings limited{.rules = {.max_delay = *delay, .max_alarm_delay = 2 * *delay}};
    RegisterIsland("island/timed/" + name, SetUpProblem(specification, limited).value());
  }
}

void PrintCellRates(const std::vector<NamedProblem>& loads,
                    const std::function<double(const std::string&)>& rate) {
  std::cout << "\n| Circuit | Moves/s in gates | In cells ÷ that | Under --max-delay ÷ that |\n| "
               "--- | --: | --: | --: |\n";
  for (const NamedProblem& load : loads) {
    const double gates = rate("island/gates/" + load.name);
    if (gates == 0) continue;
    std::cout << absl::StrFormat("| %s | %.0fk | %.2f | %.2f |\n", load.name, gates / 1e3,
                                 rate("island/cells/" + load.name) / gates,
                                 rate("island/timed/" + load.name) / gates);
  }
}

}  // namespace tscgrid

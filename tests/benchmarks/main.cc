// Measures the engine, and ends with a table of ratios taken within this one run.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <iostream>
#include <map>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "common/cost/gate_count.h"
#include "common/grid/local_grid.h"
#include "common/input/files/design_files.h"
#include "common/search/moves/editor.h"
#include "common/search/problem/setup.h"
#include "common/search/rewiring/sampled_walk.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/word_store.h"
#include "common/search/walk/annealing_schedule.h"
#include "common/search/walk/walk.h"
#include "common/sim/simulator.h"
#include "tests/benchmarks/baselines.h"
#include "tests/benchmarks/cells.h"
#include "tests/benchmarks/limit.h"
#include "tests/benchmarks/workloads.h"

namespace tscgrid {
namespace {

using benchmark::State;

// Keeps each benchmark's rates. Of several repetitions it keeps the best, as the least disturbed.
class Collector : public benchmark::ConsoleReporter {
 public:
  Collector() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      for (const auto& [counter, value] : run.counters) {
        double& best = rates_[run.run_name.function_name + " " + counter];
        best = std::max<double>(best, value);
      }
    }
    ConsoleReporter::ReportRuns(runs);
  }

  double Rate(const std::string& name, const std::string& counter) {
    return rates_[name + " " + counter];
  }

 private:
  std::map<std::string, double> rates_;
};

void Count(State& state, const std::string& counter, int64_t count) {
  state.counters[counter] = {static_cast<double>(count), benchmark::Counter::kIsRate};
}

template <class Body>
void Register(const std::string& name, Body body) {
  benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime();
}

template <class Baseline>
void EvaluateWith(State& state, const Workload& load, Baseline baseline) {
  while (state.KeepRunning()) benchmark::DoNotOptimize(baseline.Evaluate(load.circuit));
  Count(state, "evaluations", state.iterations());
}

void Evaluate(State& state, const Workload& load, const VectorTarget& target) {
  Simulator simulator(load.words, target);
  while (state.KeepRunning()) {
    simulator.Load(load.circuit);
    benchmark::DoNotOptimize(simulator.FindWeaknesses());
  }
  Count(state, "evaluations", state.iterations());
}

// One whole offspring of 300 moves a gate, over and over.
void Move(State& state, const Workload& load, const VectorTarget& target) {
  Random random(1);
  Walk walk(load.words, *GateCountModel(), random, target);
  const Circuit start = Tidy(load.circuit);
  while (state.KeepRunning()) {
    walk.Start(start, true);
    for (int stage = 0; stage < 300; ++stage) {
      const AnnealingParameters parameters = AnnealingSchedule::Default().At(stage / 300.0);
      for (int i = 0; i < start.total_gates(); ++i) walk.Step(parameters);
    }
  }
  Count(state, "tried", walk.statistics().tried);
  Count(state, "accepted", walk.statistics().accepted);
}

// At about the middle of a pass.
void MoveOnSample(State& state, const SampledWorkload& load, bool checked,
                  const VectorTarget& target) {
  Random random(1);
  const Circuit conditions = ConditionsOf(load.problem->specification(), {}).value();
  const std::vector<InputWord> first_words = load.problem->prover().SampleWords(4096);
  WordStore words(conditions, first_words);
  Window window = words.WholeWindow(checked ? load.checked : GroupedCircuit{load.plain}, random);
  if (checked) window.miter_stages = 1;
  SampledWalk walk(std::move(window), checked ? std::nullopt : std::optional(Surcharges()), random,
                   target);
  while (state.KeepRunning()) {
    for (int move = 0; move < 20'000; ++move) walk.Step({0.33, 1.2});
  }
  Count(state, "tried", walk.statistics().tried);
  Count(state, "accepted", walk.statistics().accepted);
  Count(state, "gate-words", walk.gate_words());
}

std::string Name(const VectorTarget& target, bool checked, const SampledWorkload& load) {
  return absl::StrCat(target.name, checked ? "/checked/" : "/plain/", load.name);
}

void RegisterSampled(const std::vector<SampledWorkload>& loads) {
  for (const SampledWorkload& load : loads) {
    for (const VectorTarget& target : VectorTargets()) {
      for (const bool checked : {false, true})
        Register(Name(target, checked, load),
                 [&, checked](State& state) { MoveOnSample(state, load, checked, target); });
    }
  }
}

void PrintSampledRates(const std::vector<SampledWorkload>& loads, Collector& results) {
  std::cout << "\n| Circuit | Inputs | Gates | Target | Plain moves/s | Checked moves/s | "
               "Accepted/s | Of limit |\n"
               "| --- | --: | --: | --- | --: | --: | --: | --: |\n";
  for (const SampledWorkload& load : loads) {
    for (const VectorTarget& target : VectorTargets()) {
      const std::string name = Name(target, true, load);
      if (results.Rate(name, "tried") == 0) continue;
      std::cout << absl::StrFormat(
          "| %s | %d | %d | %s | %.0fk | %.0fk | %.1fk | %.0f%% |\n", load.name, load.plain.inputs,
          load.checked.total_gates(), target.name,
          results.Rate(Name(target, false, load), "tried") / 1e3, results.Rate(name, "tried") / 1e3,
          results.Rate(name, "accepted") / 1e3,
          100 * results.Rate(name, "gate-words") /
              results.Rate(target.name + "/limit", "gate-words"));
    }
  }
}

void Search(State& state, const Workload& load, int threads) {
  const Settings settings{.evaluations = int64_t{1'000'000} * threads};
  const auto problem = SetUpProblem(load.problem->specification(), settings).value();
  while (state.KeepRunning()) {
    const LocalGrid grid(problem, threads);
    while (!grid.findings().finished) absl::SleepFor(absl::Milliseconds(5));
  }
  Count(state, "evaluations", state.iterations() * settings.evaluations.value_or(0));
}

std::string Name(const std::string& kind, const Workload& load) {
  return absl::StrCat(kind, "/", load.words.inputs());
}

void RegisterAll(const std::vector<Workload>& loads) {
  for (const VectorTarget& target : VectorTargets()) {
    Register(target.name + "/limit", [loop = BareGateLoopFor(target.name)](State& state) {
      int64_t work = 0;
      while (state.KeepRunning()) work += loop();
      Count(state, "gate-words", work);
    });
  }
  for (const Workload& load : loads) {
    using enum SerialSimulator::Method;
    Register(Name("paper", load),
             [&](State& state) { EvaluateWith(state, load, SerialSimulator(load.words, kPaper)); });
    Register(Name("pruned", load), [&](State& state) {
      EvaluateWith(state, load, SerialSimulator(load.words, kPruned));
    });
    Register(Name("ppsfp", load), [&](State& state) {
      EvaluateWith(state, load, ParallelPatternSimulator(load.words));
    });
    for (const VectorTarget& target : VectorTargets()) {
      Register(Name(target.name + "/evaluate", load),
               [&](State& state) { Evaluate(state, load, target); });
      Register(Name(target.name + "/move", load), [&](State& state) { Move(state, load, target); });
    }
  }
  for (const int threads : {1, 2}) {
    Register(absl::StrCat("threads/", threads),
             [&, threads](State& state) { Search(state, loads[1], threads); });
  }
}

void PrintRatios(const std::vector<Workload>& loads, Collector& results) {
  std::cout << "\n| Circuit | Inputs | Gates | Target | Evaluations/s | × paper | × pruned | × "
               "PPSFP | Of limit | Moves tried/s "
               "| Accepted/s | Move ÷ evaluation |\n| --- | --: | --: | --- | --: | --: | --: | "
               "--: | --: | --: | --: | --: |\n";
  for (const Workload& load : loads) {
    for (const VectorTarget& target : VectorTargets()) {
      const double evaluations = results.Rate(Name(target.name + "/evaluate", load), "evaluations");
      const double tried = results.Rate(Name(target.name + "/move", load), "tried");
      const auto work = static_cast<double>(ConeWork(load.circuit) * load.words.size());
      if (evaluations == 0) continue;
      std::cout << absl::StrFormat(
          "| %s | %d | %d | %s | %.0fk | %.0f | %.0f | %.1f | %.0f%% | %.0fk | %.1fk | %.2f |\n",
          load.name, load.words.inputs(), load.circuit.gate_count(), target.name, evaluations / 1e3,
          evaluations / results.Rate(Name("paper", load), "evaluations"),
          evaluations / results.Rate(Name("pruned", load), "evaluations"),
          evaluations / results.Rate(Name("ppsfp", load), "evaluations"),
          100 * evaluations * work / results.Rate(target.name + "/limit", "gate-words"),
          tried / 1e3, results.Rate(Name(target.name + "/move", load), "accepted") / 1e3,
          evaluations / tried);
    }
  }
  if (results.Rate("threads/1", "evaluations") == 0) return;
  std::cout << absl::StrFormat(
      "\nTwo threads do %.2f times the work of one.\n",
      results.Rate("threads/2", "evaluations") / results.Rate("threads/1", "evaluations"));
}

}  // namespace
}  // namespace tscgrid

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  std::vector<std::string> files(argv + 1, argv + argc);
  absl::StatusOr<std::shared_ptr<const tscgrid::Library>> library = nullptr;
  if (files.size() >= 2 && files[0] == "--library") {
    library = tscgrid::ReadLibrary({files[1]}, {});
    files.erase(files.begin(), files.begin() + 2);
  }
  const auto sampled = library.ok() ? tscgrid::MakeSampledWorkloads(files) : library.status();
  if (!sampled.ok()) {
    std::cerr << "usage: tscgrid-bench [--benchmark_FLAG]... [--library FILE] [CIRCUIT]...\n"
              << sampled.status().message() << "\n";
    return 2;
  }
  tscgrid::RegisterSampled(*sampled);
  const std::vector<tscgrid::Workload> loads = tscgrid::MakeWorkloads();
  tscgrid::RegisterAll(loads);
  std::vector<tscgrid::NamedProblem> problems;
  problems.reserve(loads.size() + sampled->size());
  for (const auto& load : loads) problems.push_back({load.name, load.problem});
  for (const auto& load : *sampled) problems.push_back({load.name, load.problem});
  if (*library != nullptr) tscgrid::RegisterCellBenchmarks(problems, *library);
  tscgrid::Collector results;
  benchmark::RunSpecifiedBenchmarks(&results);
  tscgrid::PrintRatios(loads, results);
  tscgrid::PrintSampledRates(*sampled, results);
  if (*library != nullptr)
    tscgrid::PrintCellRates(problems,
                            [&](const std::string& name) { return results.Rate(name, "tried"); });
  return 0;
}

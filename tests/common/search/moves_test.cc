#include "common/search/moves/moves.h"

#include <functional>
#include <map>
#include <numeric>

#include "common/circuit/conversion.h"
#include "common/proof/prover.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/twins.h"
#include "common/search/seed/decomposition.h"
#include "common/search/seed/factoring.h"
#include "common/search/seed/seed.h"
#include "common/search/walk/walk.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

// A random specification, and an irredundant circuit for it.
struct Case {
  explicit Case(const Circuit& drawn)
      : prover(DrawSpecificationOf(drawn), {.care_words = Draw(0, 1) == 0}),
        words(prover.behaviour(), ScrambledWords(prover.applied())),
        random(Draw(0, 1000)) {
    Walk walk(words, *GateCountModel(), random);
    walk.Start(Tidy(drawn), false);
    while (walk.RemoveRedundancy()) {
    }
    plain = walk.circuit();
  }

  // By the prover, which knows nothing of the simulator that the moves rely on.
  Verdict Prove(Circuit circuit) const {
    while (circuit.checks.size() > 2) {
      const Signal last = circuit.checks.back();
      circuit.checks.pop_back();
      circuit.checks.back() = circuit.Add({last, circuit.checks.back(), kXor}).signal();
    }
    return Must(prover.Prove(ToNetlist(SettlePolarity(circuit), PortsOf(circuit))));
  }

  Prover prover;
  WordSet words;
  Random random;
  Circuit plain;
};

void RequireTidy(const Circuit& circuit) {
  for (int s = circuit.first_free_gate(); s < circuit.signal_count(); ++s) {
    const Gate& gate = circuit.GateOf(s);
    Require(gate.a < s && gate.b < s, "topological order");
    Require(gate.a != kZero && gate.b != kZero && (gate.a != gate.b) == gate.has_two_inputs(),
            "no degenerate gate");
  }
  Require(Tidy(circuit) == circuit, "nothing left to tidy");
}

TEST(Moves, EachKeepsTheFunctionTheRailsAndTheLock) {
  using Move = std::function<bool(MoveContext&, Signal)>;
  const std::map<std::string, Move> moves = {
      {"wire", [](MoveContext& context, Signal gate) { return Resubstitute(context, gate, 0, 0); }},
      {"one gate",
       [](MoveContext& context, Signal gate) { return Resubstitute(context, gate, 1, 1); }},
      {"two gates",
       [](MoveContext& context, Signal gate) { return Resubstitute(context, gate, 2, 2); }},
      {"three gates",
       [](MoveContext& context, Signal gate) { return Resubstitute(context, gate, 3, 3); }},
      {"output",
       [](MoveContext& context, Signal) {
         return context.circuit().locked == 0 && RedirectOutput(context, 0);
       }},
      {"checks", [](MoveContext& context, Signal) { return RestateChecks(context); }},
      {"twin", ToggleTwin},
      {"split", SplitFanout},
      {"shift", ShiftPrediction}};
  std::map<std::string, int> made;
  ForAll(80, [&] {
    Case c(DrawCircuit(Draw(2, 10), 30));
    if (Draw(0, 2) == 0) {
      c.plain = TruePolarity(c.plain);
      c.plain.locked = c.plain.gate_count();
    }
    Circuit circuit = TwinEachGate(c.plain);
    Simulator simulator(c.words);
    MoveContext context(c.words, DefaultVectorTarget(), c.random);
    for (int round = 0; round < 4; ++round) {
      for (const auto& [name, move] : moves) {
        const int free_gates = circuit.gate_count() - circuit.locked;
        if (free_gates == 0) return;
        simulator.Load(circuit);
        context.Place(circuit, simulator);
        if (!move(context, circuit.first_free_gate() + c.random.Below(free_gates))) continue;
        ++made[name];
        Circuit next;
        context.editor().Measure();
        context.editor().Finish(next);
        circuit = next;
        RequireTidy(circuit);
        const Verdict verdict = c.Prove(circuit);
        Require(verdict.wrong_outputs.empty(), name + " keeps the function");
        Require(verdict.false_alarms == 0, name + " keeps the rails");
        Require(circuit.locked == 0 ||
                    (circuit.outputs == c.plain.outputs &&
                     std::equal(c.plain.gates.begin(), c.plain.gates.end(), circuit.gates.begin())),
                name + " keeps the lock");
      }
    }
  });
  for (const auto& [name, move] : moves) EXPECT_GT(made[name], 5) << name;
}

TEST(Moves, AWalkOnACircuitTooLargeForOneWindowKeepsTheFunction) {
  Random random(1);
  std::string table = ".i 8\n.o 3\n";
  for (Word word = 0; word < 256; ++word)
    table += FormatWord(word, 8) + " " + FormatWord(random.Below(8), 3) + "\n";
  const auto problem = MakeProblem(table);
  ASSERT_FALSE(problem->is_sampled());
  const auto island = problem->strategy().NewIsland(1);
  while (!island->best_cost()) island->Advance(1);
  const int first = ToGates(island->best_cost()).value();
  ASSERT_GT(first, DivisorSearch::kMaxDivisors);
  Search(*island, 70'000);
  EXPECT_LT(Must(ProveRecord(*problem, island->Best())).verdict.gates, first);
}

TEST(Twins, MakeAnyIrredundantCircuitTsc) {
  ForAll(200, [] {
    const Case c(DrawCircuit(Draw(2, 9), 30));
    for (const Circuit& twinned : {TwinEachGate(c.plain), TwinEachRegion(c.plain)}) {
      Simulator simulator(c.words);
      simulator.Load(twinned);
      const std::optional<Circuit> built = BuildRails(twinned, simulator);
      Require(built.has_value(), "the rails can be built");
      const Verdict verdict = c.Prove(built.value());
      Require(verdict.tsc(), "TSC");
      Require(FromGates(verdict.gates) == CostWithRails(twinned, simulator, *GateCountModel()),
              "the size that was promised");
      Require(verdict.gates <= 4 * c.plain.total_gates() + 1, "at most four times the size");
    }
  });
}

TEST(Seed, EveryConstructionMeetsTheSpecification) {
  ForAll(150, [] {
    const Circuit drawn = DrawCircuit(Draw(1, 8), 25);
    const Prover prover(DrawSpecificationOf(drawn), {});
    std::vector<int> order(drawn.inputs);
    std::iota(order.begin(), order.end(), 0);
    Random(Draw(0, 100)).Shuffle(order);
    std::vector<Circuit> seeds = {
        Must(MakeSeed(prover.specification(), prover.behaviour(), *GateCountModel())),
        FactorNetlist(prover.specification().function, 1000).value()};
    for (const Expansion expansion :
         {Expansion::kShannon, Expansion::kPositiveDavio, Expansion::kNegativeDavio}) {
      seeds.push_back(Decompose(prover.behaviour(), order, expansion, 1000).value());
    }
    for (const Circuit& seed : seeds) {
      Require(prover.ComputesFunction(ToNetlist(seed, prover.specification())) == Truth::kYes,
              "the function");
    }
  });
}

TEST(Seed, FactoringTakesCoversOfAnyWidth) {
  ForAll(100, [] {
    const int inputs = Draw(1, 7);
    std::string text =
        absl::StrCat(".i ", inputs, "\n.o 1\n.type ", Draw(0, 1) == 0 ? "f" : "r", "\n");
    for (int rows = Draw(0, 12); rows > 0; --rows) {
      for (int i = 0; i < inputs; ++i) text += "01-"[Draw(0, 2)];
      text += Draw(0, 1) == 0 ? " 0\n" : " 1\n";
    }
    const Prover prover(Parse(text + ".e\n"), {});
    const Circuit seed = FactorNetlist(prover.specification().function, 1000).value();
    Require(prover.ComputesFunction(ToNetlist(seed, prover.specification())) == Truth::kYes, text);
  });
}

}  // namespace
}  // namespace tscgrid

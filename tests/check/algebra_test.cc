// The prover's backward rewriting and the checker's, held to enumeration.
#include "check/algebra.h"

#include <sstream>

#include "check/proofs.h"
#include "common/proof/sat/algebra.h"
#include "common/proof/sat/step.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

// One formula, in both programs' graphs.
struct BothGraphs {
  sat::Edge Variable() {
    formula.Variable();
    return graph.NewVariable();
  }
  sat::Edge Join(bool is_xor, sat::Edge a, sat::Edge b) {
    const sat::Edge edge = is_xor ? graph.Xor(a, b) : graph.And(a, b);
    const check::Literal literal = is_xor ? formula.Xor(sat::LiteralOf(a), sat::LiteralOf(b))
                                          : formula.And(sat::LiteralOf(a), sat::LiteralOf(b));
    if (literal != sat::LiteralOf(edge)) throw std::runtime_error("the two graphs differ");
    return edge;
  }
  bool CheckerAgrees(const sat::Question& question, std::vector<int> order) const {
    check::Claim claim;
    for (const sat::Edge edge : question) claim.push_back(sat::LiteralOf(edge));
    for (int& vertex : order) vertex = sat::LiteralOf(2 * vertex);
    return check::Vanishes(formula, claim, order);
  }

  sat::Graph graph;
  check::Formula formula;
};

TEST(Algebra, ComesToZeroExactlyIfThereIsNoSolution) {
  int vanished = 0;
  ForAll(1500, [&] {
    BothGraphs both;
    std::vector<sat::Edge> edges;
    for (int i = Draw(1, 5); i > 0; --i) edges.push_back(both.Variable());
    const auto any = [&] {
      return edges[Draw(0, static_cast<int>(edges.size()) - 1)] ^ Draw(0, 1);
    };
    for (int i = Draw(0, 20); i > 0; --i) {
      const sat::Edge a = any();
      const sat::Edge b = any();
      edges.push_back(both.Join(Draw(0, 1) == 1, a, b));
    }
    sat::Question question(Draw(1, 3));
    std::ranges::generate(question, any);
    const bool impossible = sat::Settle(both.graph, {question}, {.most_enumerated = 16}).holds();
    const std::optional<std::vector<int>> order =
        sat::RewriteToZero(both.graph, question, 1'000'000);
    Require(order.has_value() == impossible, "the prover is right");
    Require(!order || both.CheckerAgrees(question, *order), "the checker confirms it");
    Require(!sat::RewriteToZero(both.graph, question, Draw(0, 20)) || impossible,
            "running out proves nothing");

    std::vector<int> forged;
    for (int vertex = both.graph.size() - 1; vertex > 0; --vertex) {
      if (both.graph[vertex].is_variable() ? Draw(0, 30) == 0 : Draw(0, 30) > 0)
        forged.push_back(vertex);
    }
    Require(!both.CheckerAgrees(question, forged) || impossible, "no order proves what is false");
    vanished += impossible ? 1 : 0;
  });
  EXPECT_GT(vanished, 200);
}

TEST(Algebra, SettlesTwoParitiesThatDefeatTheSolver) {
  BothGraphs both;
  std::vector<sat::Edge> inputs(80);
  std::ranges::generate(inputs, [&] { return both.Variable(); });
  Random random(1);
  sat::Edge sum = sat::kNever;
  for (int round = 0; round < 2; ++round) {
    random.Shuffle(inputs);
    for (const sat::Edge input : inputs) sum = both.Join(true, sum, input);
  }
  EXPECT_EQ(sat::Solver(both.graph, {}, true).Solve({sum}, 2000), sat::Answer::kUnknown);
  const sat::Step step = sat::Settle(both.graph, {{sum}}, {.conflicts = 2000, .logs_proof = true});
  EXPECT_TRUE(step.holds());

  for (const bool is_true : {true, false}) {
    std::istringstream in(step.proof);
    check::Text text("proof", in);
    const auto confirm = [&] {
      check::Proofs(text, "").Confirm(both.formula,
                                      {{sat::LiteralOf(is_true ? sum : sat::Not(sum))}});
    };
    if (is_true) {
      EXPECT_NO_THROW(confirm());
    } else {
      EXPECT_THROW(confirm(), check::Rejection);
    }
  }
}

}  // namespace
}  // namespace tscgrid

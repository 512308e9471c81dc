// Covering circuits with cells, apart from any search.
#include "common/base/random.h"
#include "common/circuit/conversion.h"
#include "common/cost/area.h"
#include "common/formats/blif_writer.h"
#include "common/search/mapping/baseline.h"
#include "common/search/mapping/cell_mapper.h"
#include "common/search/mapping/mapped_codec.h"
#include "common/search/mapping/tree_cover.h"
#include "common/search/mapping/unmapping.h"
#include "common/search/moves/editor.h"
#include "common/search/problem/library_digest.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/libraries.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

class Mapping : public testing::Test {
 protected:
  Netlist Mapped(const Circuit& circuit, Specification ports) const {
    ports.library = library_;
    return ToNetlist(mapper_->Map(circuit), ports, false);
  }

  std::multiset<std::string> CellsFor(const std::string& bench) const {
    const Circuit circuit = mapper_->ChoosePolarities(MakeProblem(bench)->seed());
    std::multiset<std::string> names;
    for (const int cell : mapper_->Map(circuit).cells) names.insert(library_->cells()[cell]->name);
    return names;
  }

  const std::shared_ptr<const Library> library_ = LibraryOf(SmallLiberty());
  const std::shared_ptr<const CellMapper> mapper_ = Must(CellMapper::For(library_));
};

TEST_F(Mapping, WideCellsCoverTrees) {
  const std::string ports = "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(y)\n";
  using Names = std::multiset<std::string>;
  EXPECT_EQ(CellsFor(ports + "p = AND(a, b)\nq = AND(c, d)\ny = NOR(p, q)\n"), Names{"aoi22"});
  EXPECT_EQ(CellsFor(ports + "p = OR(a, b)\ny = NAND(p, c)\n"), Names{"oai21"});
  EXPECT_EQ(CellsFor(ports + "y = NOR(a, b)\n"), Names{"nor2"});
  EXPECT_EQ(CellsFor(ports + "n = NOT(c)\np = AND(a, n)\nq = AND(b, c)\ny = OR(p, q)\n"),
            Names{"mux2"});
}

TEST_F(Mapping, ACoverComputesTheSameAndCostsWhatItsCellsDo) {
  ForAll(150, [&] {
    const Circuit drawn = DrawCircuit(Draw(2, 7), 40);
    const Specification ports = PortsOf(drawn);
    const Circuit chosen = mapper_->ChoosePolarities(Tidy(drawn));
    const Netlist mapped = Mapped(chosen, ports);
    Require(TableOf({.function = mapped}) == TableOf({.function = ToNetlist(drawn, ports)}),
            "it is the same function");
    Require(mapper_->Of(chosen) == mapper_->Of(mapped), "the cost is the netlist's");
    const Circuit unmapped = Must(Unmap(mapper_->Map(chosen), *mapper_, chosen));
    Require(TableOf({.function = Mapped(unmapped, ports)}) == TableOf({.function = mapped}),
            "and so is the way back");
  });
}

TEST_F(Mapping, ACoverOfAFaultSecureCircuitIsFaultSecure) {
  int judged = 0;
  ForAll(40, [&] {
    const Specification specification = DrawSpecificationOf(DrawCircuit(Draw(2, 6), 25));
    const auto problem = Must(SetUpProblem(specification, {}));
    const auto island = problem->strategy().NewIsland(1);
    Search(*island, Draw(1, 3000));
    if (!island->best_score()) return;
    const Netlist mapped = Mapped(Must(problem->strategy().Decode(island->Best())), specification);
    const Verdict verdict = Must(problem->prover().Prove(mapped));
    Require(
        verdict.wrong_outputs.empty() && verdict.false_alarms == 0 && verdict.silent_errors == 0,
        "no error is silent");
    ++judged;
  });
  EXPECT_GT(judged, 30);
}

TEST_F(Mapping, UndoRestoresACoverAndUpdateMatchesAFreshOne) {
  ForAll(100, [&] {
    GroupedCircuit circuit = Compact({Tidy(DrawCircuit(Draw(3, 6), 60))});
    Circuit& logic = circuit.logic;
    TreeCover cover(mapper_->patterns(), circuit);
    for (int change = 0; change < 10 && logic.gate_count() > 0; ++change) {
      const int64_t before = cover.price();
      const int index = Draw(0, logic.gate_count() - 1);
      const auto signal = static_cast<Signal>(logic.first_gate() + index);
      TreeCover::Vertex vertex = cover[signal];
      if (!vertex.gate.has_two_inputs()) continue;
      vertex.gate.function = std::array<Function, 6>{1, 2, 6, 7, 8, 14}[Draw(0, 5)];
      cover.Set(signal, vertex);
      cover.Update();
      if (Draw(0, 1) == 0) {
        cover.Undo();
        Require(cover.price() == before, "it is as it was");
      } else {
        cover.Commit();
        logic.gates[index] = vertex.gate;
      }
      Require(cover.price() == TreeCover(mapper_->patterns(), circuit).price(),
              "it costs what a fresh one does");
    }
  });
}

TEST_F(Mapping, LockstepIsTwoCopiesAndAComparator) {
  const Specification adder = ParseInCells(
      ".inputs a b\n.outputs s c\n.gate xor2 A=a B=b Y=s\n.gate and2 A=a B=b Y=c\n", library_);
  const Baseline baseline =
      MeasureBaseline(Must(ToMappedCircuit(adder.function, *library_)), adder, *mapper_);
  EXPECT_EQ(baseline.plain_area, 13);
  // Two XNORs and a NAND.
  EXPECT_EQ(baseline.lockstep_area, 2 * 13 + 2 * 8 + 4);
  EXPECT_GT(baseline.lockstep_delay, baseline.plain_delay);
}

TEST_F(Mapping, ALibraryThatCannotBuildACheckerIsToldWhatItLacks) {
  const auto error = [](const std::vector<std::string>& cells) {
    return ErrorOf(CellMapper::For(LibraryOf(SmallLiberty(cells))));
  };
  EXPECT_THAT(error({"nand2", "xor2"}), HasSubstr("it lacks an inverter;"));
  EXPECT_THAT(error({"inv", "xor2", "cheap_nor"}),
              HasSubstr("it lacks a NAND, NOR, AND or OR of two inputs;"));
  EXPECT_THAT(error({"inv", "and2"}),
              HasSubstr("it lacks an XOR or XNOR, or a NAND or NOR to make one;"));
  EXPECT_EQ(error({"inv", "nor2"}), "no error");
}

TEST_F(Mapping, ADigestHasOnlyTheCellsThatARunNeeds) {
  const auto names = [&](const Netlist& netlist) {
    const auto digest = LibraryOf(Must(DigestOf(library_, std::array{&netlist})));
    std::set<std::string> found;
    for (const auto& cell : digest->cells()) found.insert(cell->name);
    return found;
  };
  using testing::Contains;
  EXPECT_THAT(names({}),
              testing::AllOf(Contains("aoi22"), Contains("inv4"),
                             testing::Each(testing::Not(testing::AnyOf(
                                 "dff", "tristate", "fill", "half_adder", "cheap_nor")))));
  EXPECT_THAT(names(ParseInCells(".inputs a b\n.outputs y\n.gate cheap_nor A=a B=b Y=y\n", library_)
                        .function),
              Contains("cheap_nor"));
}

TEST_F(Mapping, AGenotypeMayNotUseACellThatIsRuledOut) {
  const Specification specification =
      ParseInCells("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NOR(a, b)\n", library_);
  const auto decode = [&](const std::string& cell) {
    MappedCircuit circuit{.inputs = 2};
    circuit.outputs = {circuit.Add(library_->IndexOf(cell), std::array{2, 3}), 2, 3};
    return ErrorOf(DecodeMapped(EncodeMapped(circuit), specification));
  };
  EXPECT_EQ(decode("nor2"), "no error");
  EXPECT_NE(decode("cheap_nor"), "no error");
  EXPECT_NE(decode("half_adder"), "no error");
}

}  // namespace
}  // namespace tscgrid

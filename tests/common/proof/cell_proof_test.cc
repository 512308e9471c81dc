// Proofs and certificates of netlists of cells.
#include "absl/strings/str_replace.h"
#include "common/formats/blif_writer.h"
#include "tests/support/certificates.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/libraries.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

class CellProof : public testing::Test {
 protected:
  Verdict Judge(const std::string& gates, const Rules& rules = {}) const {
    return Must(Prover(specification_, rules)
                    .Prove(ParseInCells(ports_ + gates, library_).function, {.certify = true}));
  }

  std::string Check(const std::string& gates, const std::string& certificate,
                    const std::string& liberty = SmallLiberty()) const {
    return CheckCertificate(WriteBlif(specification_), ports_ + gates, certificate, {}, "",
                            liberty);
  }

  const std::shared_ptr<const Library> library_ = LibraryOf(SmallLiberty());
  const Specification specification_ =
      ParseInCells(".inputs a b c\n.outputs y\n.gate aoi21 A=a B=b C=c Y=y\n", library_);
  const std::string ports_ = ".inputs a b c\n.outputs y p q\n";
  const std::string twins_ =
      ".gate aoi21 A=a B=b C=c Y=y\n.gate aoi21 A=a B=b C=c Y=t\n.gate inv A=t Y=p\n.names y q\n1 "
      "1\n";
};

TEST_F(CellProof, EachPinOfEachCellHasTwoFaults) {
  const Verdict verdict = Judge(twins_);
  EXPECT_TRUE(verdict.tsc());
  EXPECT_EQ(verdict.faults, 20);
  EXPECT_EQ(verdict.cells.value().area, 13);
  EXPECT_THAT(Check(twins_, verdict.certificate),
              testing::AllOf(testing::StartsWith("TSC: "), HasSubstr("20 faults")));
}

TEST_F(CellProof, ABufferCellAfterTheCheckIsAGateThatFailsSilently) {
  const std::string before =
      absl::StrReplaceAll(twins_, {{"Y=y", "Y=n"}, {".names y q", ".names n q"}});
  const std::string wired = before + ".names n y\n1 1\n", buffered = before + ".gate buf A=n Y=y\n";
  EXPECT_GT(Judge(buffered).silent_errors, 0);
  const std::string certificate = Judge(wired).certificate;
  EXPECT_THAT(Check(wired, certificate), testing::StartsWith("TSC: "));
  EXPECT_THAT(Check(buffered, certificate), testing::Not(testing::StartsWith("TSC: ")));
}

TEST_F(CellProof, TheCheckerTakesFunctionsFromItsOwnLibraryAlone) {
  const std::string certificate = Judge(twins_).certificate;
  EXPECT_THAT(Check(twins_, certificate, ""), HasSubstr("is no cell of the --library"));
  EXPECT_THAT(
      Check(twins_, certificate, absl::StrReplaceAll(SmallLiberty(), {{"\"!A\"", "\"A\""}})),
      HasSubstr("not the function which the --library gives"));
}

TEST_F(CellProof, AGateThatIsNoCellOrABrokenLimitIsNoResult) {
  const Verdict mixed =
      Judge(absl::StrReplaceAll(twins_, {{".gate inv A=t Y=p", ".names t p\n0 1"}}));
  EXPECT_EQ(mixed.unmapped.size(), 1);
  EXPECT_FALSE(mixed.tsc());
  EXPECT_FALSE(Judge(twins_, {.max_delay = 5}).tsc());
  EXPECT_TRUE(Judge(twins_, {.max_delay = 500}).tsc());
}

TEST_F(CellProof, SolverEnumerationAndCheckerAgreeOnResultsThatWereTamperedWith) {
  int refuted = 0;
  ForAll(60, [&] {
    const Specification specification{.function = DrawMappedNetlist(*library_, Draw(3, 6), 8),
                                      .library = library_};
    const Prover prover(specification, {});
    Netlist netlist = DrawTscCircuit(specification, {}).value();
    const std::string certificate = Must(prover.Prove(netlist, {.certify = true})).certificate;
    Node& node = netlist.nodes[Draw(0, static_cast<int>(netlist.nodes.size()) - 1)];
    if (node.cell == nullptr || node.fanins.empty()) return;
    node.fanins.back() = Draw(0, std::ranges::max(node.fanins));
    const Verdict verdict = Must(prover.Prove(netlist));
    const Verdict solved = Must(
        Prover(specification, {}, {.always_solve = true, .most_enumerated = 0}).Prove(netlist));
    Require(verdict.tsc() == solved.tsc(), "both methods agree");
    Require(verdict.tsc() || !Confirms(specification, netlist, certificate, {}, SmallLiberty()),
            "the old certificate fails");
    refuted += verdict.refuted() ? 1 : 0;
  });
  EXPECT_GT(refuted, 15);
}

}  // namespace
}  // namespace tscgrid

#include <algorithm>
#include <optional>

#include "absl/strings/str_cat.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/proof/ports.h"
#include "common/proof/prover.h"
#include "tests/support/certificates.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/machines.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

constexpr Rules kFaultSecure{.accepts_untested = true};

// A flip-flop that toggles on `t`, beside one that holds its complement.
constexpr const char* kToggle = R"(.inputs clk t
.outputs y
.latch d q re clk 0
.names t q d
01 1
10 1
.names q y
1 1
)";
constexpr const char* kCheckedToggle = R"(.inputs clk t
.outputs y rail0 rail1
.latch d q re clk 0
.latch e p re clk 1
.names t q d
01 1
10 1
.names t p e
01 1
10 1
.names q y
1 1
.names q rail0
1 1
.names p rail1
1 1
)";

Verdict JudgeClocked(const std::string& given, const std::string& made, bool by_induction) {
  const Specification specification = Parse(given);
  return Must(
      Prover(specification, kFaultSecure, {.always_solve = by_induction})
          .Prove(Must(AlignPorts(specification, Parse(made).function, {})), {.certify = true}));
}

std::string WithText(std::string text, const std::string& old, const std::string& fresh) {
  return text.replace(text.find(old), old.size(), fresh);
}

// The netlist as it reads back from its file, unless it now reads the clock.
std::optional<Netlist> ReadBack(const Specification& specification, const Netlist& netlist) {
  const auto read = ParseSpecification("f.blif", WriteBlif(netlist), {.exact_gates = true});
  if (!read.ok()) return std::nullopt;
  const auto aligned = AlignPorts(specification, read->function, {});
  return aligned.ok() ? std::optional(*aligned) : std::nullopt;
}

TEST(ClockedProver, ProvesAToggleBesideItsComplement) {
  for (const bool by_induction : {false, true}) {
    const Verdict verdict = JudgeClocked(kToggle, kCheckedToggle, by_induction);
    EXPECT_TRUE(verdict.tsc());
    EXPECT_EQ(verdict.faults, 20);
    EXPECT_THAT(CheckCertificate(kToggle, kCheckedToggle, verdict.certificate),
                HasSubstr(by_induction ? "TSC: 2 gates, 2 flip-flops, 20 faults, confirmed by ind"
                                       : "TSC: 2 gates, 2 flip-flops, 20 faults, confirmed in ev"));
  }
}

TEST(ClockedProver, RefutesWhatSpoilsBothFlipFlopsOrStartsWrong) {
  const std::string shared =
      WithText(kCheckedToggle, ".names t p e\n01 1\n10 1", ".names d e\n0 1");
  const std::string unequal = WithText(kCheckedToggle, "e p re clk 1", "e p re clk 0");
  for (const bool by_induction : {false, true}) {
    EXPECT_GT(JudgeClocked(kToggle, shared, by_induction).silent_errors, 0);
    EXPECT_GT(JudgeClocked(kToggle, unequal, by_induction).false_alarms, 0);
    const std::string certificate = JudgeClocked(kToggle, kCheckedToggle, by_induction).certificate;
    for (const std::string& flawed : {shared, unequal})
      EXPECT_THAT(CheckCertificate(kToggle, flawed, certificate), testing::Not(HasSubstr("TSC: ")));
  }
}

TEST(ClockedProver, CountsNoStateThatResetDoesNotLeadTo) {
  // Only with both flip-flops at 1 would the AND's output stuck at 0 show.
  const std::string padded = WithText(kCheckedToggle, ".names q rail0\n1 1",
                                      ".names q p both\n11 1\n.names q both rail0\n00 0");
  for (const bool by_induction : {false, true}) {
    const Verdict verdict = JudgeClocked(kToggle, padded, by_induction);
    EXPECT_TRUE(verdict.fault_secure());
    EXPECT_FALSE(verdict.tsc());
    EXPECT_FALSE(verdict.Satisfies({}));
    EXPECT_THAT(verdict.DescribeUntested(Parse(padded).function),
                testing::Contains(HasSubstr("'both' output stuck-at-0")));
    EXPECT_THAT(CheckCertificate(kToggle, padded, verdict.certificate),
                HasSubstr("--accept fault-secure"));
    EXPECT_THAT(CheckCertificate(kToggle, padded, verdict.certificate, kFaultSecure),
                testing::StartsWith("FAULT-SECURE, NOT TSC"));
    EXPECT_THAT(
        CheckCertificate(kToggle, padded, WithText(verdict.certificate, " fault-secure", "")),
        HasSubstr("some faults have no test"));
  }
}

TEST(ClockedProver, AgreesWithAPlainExplorationOnSoundAndBrokenCircuits) {
  int secure = 0, insecure = 0, induced = 0;
  ForAll(100, [&] {
    const std::string given = WriteBlif(Parse(DrawMachine()));
    const Specification specification = Parse(given);
    const std::optional<Netlist> found = DrawTscCircuit(specification, kFaultSecure);
    if (!found) return;
    const Prover explorer(specification, kFaultSecure);
    const Prover inductor(specification, kFaultSecure, {.always_solve = true});
    std::vector<std::string> certificates;
    for (int trial = 0; trial < 6; ++trial) {
      Netlist damaged = *found;
      if (trial > 0) DamageMachine(damaged);
      const std::optional<Netlist> made = ReadBack(specification, damaged);
      Require(made || trial > 0, "a result reads back");
      if (!made || !explorer.Prove(*made).ok()) continue;
      const std::string text = WriteBlif(*made), both = absl::StrCat("\n", given, "\n", text);
      const PlainVerdict plain = ExplorePlainly(specification, *made);
      Require(plain.is_secure || trial > 0, "a result is fault-secure" + both);
      ++(plain.is_secure ? secure : insecure);
      for (const Prover* prover : {&explorer, &inductor}) {
        const Verdict verdict = Must(prover->Prove(*made, {.certify = true}));
        Require(!verdict.IsUnsafe() || !plain.is_secure, "a refutation is true" + both);
        Require(prover == &inductor || verdict.fault_secure() == plain.is_secure,
                "an exploration settles it" + both);
        if (!verdict.fault_secure()) continue;
        Require(plain.is_secure, "a proof is true" + both);
        induced += prover == &inductor ? 1 : 0;
        const std::vector<Fault> open = verdict.FaultsWithoutTests();
        for (const Fault& fault : plain.untested)
          Require(std::ranges::count(open, fault) == 1, "no test is claimed falsely" + both);
        const std::string said = CheckCertificate(given, text, verdict.certificate, kFaultSecure);
        Require(said.starts_with(verdict.tsc() ? "TSC: " : "FAULT-SECURE"), said + both);
        if (trial == 0) certificates.push_back(verdict.certificate);
      }
      for (const std::string& certificate : certificates) {
        const std::string said = CheckCertificate(given, text, certificate, kFaultSecure);
        Require(!said.starts_with("FAULT-SECURE") || plain.is_secure, said + both);
        Require(!said.starts_with("TSC: ") || (plain.is_secure && plain.untested.empty()),
                said + both);
      }
    }
  });
  EXPECT_GT(secure, 100);
  EXPECT_GT(insecure, 100);
  EXPECT_GT(induced, 50);
}

}  // namespace
}  // namespace tscgrid

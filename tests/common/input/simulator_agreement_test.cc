// What tscgrid reads is what Icarus Verilog simulates, or else tscgrid says where it may not be.
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "common/input/files/design_files.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/property.h"
#include "tests/support/sandbox.h"
#include "tests/support/verilog.h"

namespace tscgrid {
namespace {

constexpr const char* kEveryWordBench = R"(
module bench;
  reg [7:0] word;
  wire [23:0] y;
  m under_test (.a(word[2:0]), .b(word[4:3]), .c(word[6:5]), .y(y));
  initial begin
    #5 word = 127;
    #5 for (word = 0; word < 128; word = word + 1) #5 $display("y=%b", y);
  end
endmodule
)";

// By output, its value on each word.
std::vector<std::string> Simulated(Sandbox& box, const std::string& path) {
  const auto outcome =
      box.Run({"/bin/sh", "-c", R"(iverilog -g2012 -o "$0.vvp" "$0" && vvp "$0.vvp")", path});
  Require(outcome.code == 0, outcome.err + box.Read("m.sv"));
  std::vector<std::string> outputs(24);
  for (const absl::string_view line : absl::StrSplit(outcome.out, '\n')) {
    for (size_t j = 0; absl::StartsWith(line, "y=") && j < outputs.size(); ++j)
      outputs[j] += line[line.size() - 1 - j];
  }
  return outputs;
}

void RequireAgreement(int cases, const std::string& yosys) {
  int compared = 0;
  ForAll(cases, [&] {
    const DrawnModule module = DrawModule();
    Sandbox box;
    const std::string path = box.Write("m.sv", module.text + kEveryWordBench);
    const absl::StatusOr<Specification> read =
        ReadSpecification(path, {.verilog = {.yosys = yosys}});
    std::string doubt = read.ok() ? "" : Message(read.status());
    for (const std::string& warning : read.ok() ? read->warnings : std::vector<std::string>()) {
      if (absl::StrContains(warning, "can be x")) doubt = warning;
    }
    Require(doubt.empty() || (!module.is_two_valued && absl::StartsWith(doubt, path + ":") &&
                              absl::StrContains(doubt, "output 'y[")),
            module.text + doubt);
    // An x that is assigned leaves what a simulator does know as it is, but one that is tested may
    // not.
    if (!read.ok() || (!doubt.empty() && module.tests_unknowns)) return;
    ++compared;
    const std::vector<std::string> own = absl::StrSplit(TableOf(*read), ' ');
    const std::vector<std::string> simulated = Simulated(box, path);
    for (size_t j = 0; j < own.size(); ++j) {
      // A simulator makes all of a sum x, though the bits that are used may not depend on that.
      const auto agree = [&](char ours, char theirs) {
        return ours == theirs || (theirs == 'x' && !module.is_two_valued);
      };
      Require(std::ranges::equal(own[j], simulated[j], agree),
              absl::StrCat(module.text, "y[", j, "] is\n", own[j], ", not\n", simulated[j]));
    }
  });
  EXPECT_GT(compared, cases / 2);
}

TEST(Verilog, MeansWhatASimulatorSays) { RequireAgreement(60, ""); }

TEST(Verilog, MeansWhatASimulatorSaysThroughSlang) {
  if (SlangYosys().empty()) GTEST_SKIP() << "the Yosys with read_slang is not installed";
  RequireAgreement(4, SlangYosys());
}

}  // namespace
}  // namespace tscgrid

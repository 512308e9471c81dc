// The smallest circuits that tscgrid has found are kept in best/, and proved again here. The search
// never reads them.
#include <filesystem>
#include <numeric>
#include <string>

#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/files.h"
#include "common/base/secrets.h"
#include "common/circuit/limits.h"
#include "common/input/files/design_files.h"
#include "common/proof/prover.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"

namespace tscgrid {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> KeptNetlists() {
  std::vector<fs::path> paths;
  for (const auto& entry : fs::directory_iterator(SourcePath("tests/benchmarks/best"))) {
    if (entry.path().extension() == ".blif") paths.push_back(entry.path());
  }
  return paths;
}

// A file's comments give its size, the cubes on which all outputs are free, and a digest of the
// published benchmark's table of values.
std::vector<std::string> Comments(const fs::path& path, const std::string& key) {
  const std::string text = Must(ReadFile(path, kMaxFileBytes));
  std::vector<std::string> values;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    absl::string_view rest = line;
    if (absl::ConsumePrefix(&rest, "# " + key + " ")) values.emplace_back(rest);
  }
  return values;
}

TEST(BestNetlists, AreTscAndHaveTheirStatedFunctionAndSize) {
  ASSERT_GE(KeptNetlists().size(), 18);
  for (const fs::path& path : KeptNetlists()) {
    const Netlist netlist = Must(ReadNetlist(path));
    Specification own{.function = netlist, .dont_care = Netlist{.inputs = netlist.inputs}};
    own.function.outputs.resize(netlist.outputs.size() - 2);
    std::vector<Net> pins(netlist.inputs.size());
    std::iota(pins.begin(), pins.end(), 0);
    const Net free = own.dont_care->Add({"free", pins, {Comments(path, "free")}});
    own.dont_care->outputs.assign(own.function.outputs.size(), free);
    const Verdict verdict = Must(Prover(own, {}).Prove(netlist));
    EXPECT_TRUE(verdict.tsc()) << path;
    EXPECT_THAT(Comments(path, "function"),
                testing::ElementsAre(Digest(TableOf(own)).substr(0, 16)))
        << path;
    EXPECT_THAT(Comments(path, "gates"), testing::ElementsAre(std::to_string(verdict.gates)))
        << path;
  }
}

}  // namespace
}  // namespace tscgrid

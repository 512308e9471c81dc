#include "absl/strings/numbers.h"
#include "absl/strings/substitute.h"
#include "common/cells/figures.h"
#include "common/cells/static_timing.h"
#include "common/formats/verilog_writer.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"
#include "tests/support/libraries.h"
#include "tests/support/property.h"

namespace tscgrid {
namespace {

// By output, in the library's unit of time.
std::vector<double> OpenStaArrivals(const Netlist& netlist, const std::string& liberty) {
  Sandbox box;
  std::string script = absl::Substitute(
      "read_liberty $0\nread_verilog $1\nlink_design drawn\n"
      "set_max_delay 0 -from [all_inputs] -to [all_outputs]\n",
      box.Write("cells.lib", liberty),
      box.Write("drawn.v", WriteCellVerilog(netlist, VerilogNames(netlist, {}))));
  for (const std::string& output : netlist.OutputNames())
    absl::StrAppend(&script, "report_checks -digits 5 -to ", output, "\n");
  const auto outcome =
      box.Run({"/usr/bin/sta", "-no_splash", "-exit", box.Write("time.tcl", script)});
  std::vector<double> arrivals;
  for (const std::string& line : Between(outcome.out, "data required time\n", "data arrival time"))
    if (double time = 0; absl::SimpleAtod(line, &time)) arrivals.push_back(-time);
  Require(arrivals.size() == netlist.outputs.size(), outcome.out + outcome.err);
  return arrivals;
}

TEST(StaticTiming, IsWithinTwoPercentOfOpenSta) {
  for (const std::string& liberty : TestLiberties()) {
    const auto library = LibraryOf(liberty);
    ForAll(12, [&] {
      const Netlist netlist = DrawMappedNetlist(*library, Draw(2, 6), 80);
      const std::vector<double> own = ArrivalTimes(netlist, library->wire_load()).value();
      const std::vector<double> reference = OpenStaArrivals(netlist, liberty);
      for (size_t j = 0; j < own.size(); ++j) {
        const double wanted = reference[j] * library->time_unit();
        Require(std::abs(own[j] - wanted) <= 0.02 * wanted,
                absl::StrCat(own[j], " ps, and not ", wanted));
      }
    });
  }
}

TEST(StaticTiming, LimitsHoldTheOutputsAndTheRailsApart) {
  const CellFigures figures{.delay = 500, .alarm_delay = 900, .fanout = 6};
  EXPECT_THAT(BrokenLimits(figures, {.max_delay = 500, .max_alarm_delay = 900, .max_fanout = 6}),
              testing::IsEmpty());
  EXPECT_THAT(BrokenLimits(figures, {.max_delay = 500}), testing::ElementsAre(HasSubstr("900")));
  EXPECT_THAT(BrokenLimits(figures, {.max_delay = 499, .max_alarm_delay = 900}),
              testing::ElementsAre(HasSubstr("500")));
  EXPECT_THAT(BrokenLimits(figures, {.max_fanout = 5}), testing::SizeIs(1));
  EXPECT_THAT(BrokenLimits({}, {.max_delay = 1e6}), testing::Not(testing::IsEmpty()));
}

}  // namespace
}  // namespace tscgrid

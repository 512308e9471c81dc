#include "common/formats/sdc_writer.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "common/circuit/clocking.h"

namespace tscgrid {
namespace {

constexpr const char* kDontTouch = R"(
# A tool that restructures these cells will remove the checker, and a buffer that it adds may be
# unchecked. After any change, prove the netlist again with `tscgrid verify --library`.
#
# Inside a larger design, first set tscgrid_instance to the module's path, such as core/alu/
if {![info exists tscgrid_instance]} { set tscgrid_instance "" }
# A timing analyser changes nothing, and may not know this command.
if {[llength [info commands set_dont_touch]] > 0} {
  set_dont_touch [get_cells ${tscgrid_instance}*]
  set_dont_touch [get_nets ${tscgrid_instance}*]
}
)";

// A word of Tcl that is only that name, whatever is in it.
std::string TclWord(absl::string_view verilog_name) {
  std::string word;
  for (const char c : absl::StripSuffix(absl::StripPrefix(verilog_name, "\\"), " ")) {
    if (!absl::ascii_isalnum(c) && c != '_') word += '\\';
    word += c;
  }
  return word;
}

}  // namespace

std::string WriteSdc(const Netlist& netlist, const VerilogNames& names, const Library& library,
                     const Rules& rules) {
  std::string limits;
  if (const std::optional<double> period = rules.max_delay; period && netlist.is_clocked()) {
    const InputLevel clock = ClockOf(netlist);
    const double time = *period / library.time_unit();
    absl::StrAppend(&limits, "  create_clock -name tscgrid_clock -period ", time,
                    clock.level ? "" : absl::StrCat(" -waveform {", time / 2, " ", time, "}"),
                    " [get_ports [list ", TclWord(names.OfNet(clock.input)), "]]\n");
    for (Net port = 0; port < netlist.port_count(); ++port) {
      if (port != clock.input)
        absl::StrAppend(&limits, "  set_input_delay 0 -clock tscgrid_clock",
                        clock.level ? "" : " -clock_fall", " [get_ports [list ",
                        TclWord(names.OfNet(port)), "]]\n");
    }
  }
  for (const VerilogNames::ModulePort& port : names.ports()) {
    if (port.direction != "output") continue;
    const bool is_rail = port.bits[0] >= netlist.output_count() - 2;
    if (const std::optional<double> limit = is_rail ? rules.AlarmLimit() : rules.max_delay) {
      absl::StrAppend(&limits, "  set_max_delay ", *limit / library.time_unit(),
                      netlist.is_clocked() ? "" : " -from [all_inputs]", " -to [get_ports [list ",
                      TclWord(port.name), "]]\n");
    }
  }
  if (rules.max_fanout)
    absl::StrAppend(&limits, "  set_max_fanout ", *rules.max_fanout, " [current_design]\n");
  return absl::StrCat(kSdcHeading, kDontTouch,
                      limits.empty() ? ""
                                     : "# The limits that it was made for, in the library's unit.\n"
                                       "if {$tscgrid_instance eq \"\"} {\n" +
                                           limits + "}\n");
}

}  // namespace tscgrid

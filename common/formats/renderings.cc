#include "common/formats/renderings.h"

#include "common/base/program.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/blif_writer.h"
#include "common/formats/schematic.h"
#include "common/formats/sdc_writer.h"
#include "common/formats/verilog_writer.h"

namespace tscgrid {

std::string FreeWordsNote(int64_t free_words) {
  return absl::StrCat("self-testing may rely on ", Counted(free_words, "input word"),
                      " on which no output is specified; --care-words leaves those out");
}

std::vector<std::string> Assumptions(bool is_clocked, const std::vector<std::string>& caveats,
                                     int64_t free_words) {
  std::vector<std::string> assumptions = {
      "there is one fault at a time: an input or the output of one gate, stuck at 0 or at 1",
      "stems of primary inputs, wiring to ports, and whatever reads the rails have no faults",
      "each of the test words occurs in service between one fault and the next",
      "the rails are read after the logic has settled, and equal rails are an alarm",
      "the hardware has exactly these gates, none removed or merged by a later tool"};
  if (is_clocked) {
    assumptions[0] =
        "there is one fault at a time: a pin of one gate or flip-flop stuck at 0 or at 1, or one "
        "flip-flop flipped once";
    assumptions[1] = "the clock, asynchronous resets, " + assumptions[1];
    assumptions[2] = "each of the test sequences occurs in service between one fault and the next";
    assumptions[3] =
        "the rails are read at the end of every cycle, and equal rails are an alarm, which may "
        "last only that cycle";
  }
  assumptions.insert(assumptions.end(), caveats.begin(), caveats.end());
  if (free_words > 0) assumptions.push_back(FreeWordsNote(free_words));
  return assumptions;
}

absl::StatusOr<std::string> Render(const std::string& extension, const Netlist& netlist,
                                   const Specification& specification, const Rules& rules,
                                   const std::vector<std::string>& assumptions,
                                   const std::vector<std::string>& untested) {
  const auto listed = [&](const char* comment) {
    std::string lines;
    if (!untested.empty())
      absl::StrAppend(&lines, comment, " NOT totally self-checking: no test is known for ",
                      Counted(std::ssize(untested), "fault"), ":\n");
    for (const std::string& fault : untested) absl::StrAppend(&lines, comment, " - ", fault, "\n");
    return lines;
  };
  if (extension == ".blif") return listed("#") + WriteBlif(netlist);
  if (extension == ".dot") return WriteDot(netlist);
  if (extension == ".svg") return WriteSvg(netlist);
  const VerilogNames names(netlist, specification.interface);
  const Library* const library = specification.library.get();
  if (extension == ".sdc") {
    if (library == nullptr) return BadInput("constraints are for the cells of a --library");
    return WriteSdc(netlist, names, *library, rules);
  }
  std::string text =
      absl::StrCat("// Proved ", untested.empty() ? "totally self-checking" : "fault-secure",
                   " by tscgrid ", Version(), ", given that:\n");
  for (const std::string& assumption : assumptions) text += "// - " + assumption + "\n";
  return text + listed("//") +
         (library != nullptr ? WriteCellVerilog : WriteVerilog)(netlist, names);
}

}  // namespace tscgrid

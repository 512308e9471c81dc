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

std::vector<std::string> Assumptions(const std::vector<std::string>& caveats, int64_t free_words) {
  std::vector<std::string> assumptions = {
      "there is one fault at a time: an input or the output of one gate, stuck at 0 or at 1",
      "stems of primary inputs, wiring to ports, and whatever reads the rails have no faults",
      "each of the test words occurs in service between one fault and the next",
      "the rails are read after the logic has settled, and equal rails are an alarm",
      "the hardware has exactly these gates, none removed or merged by a later tool"};
  assumptions.insert(assumptions.end(), caveats.begin(), caveats.end());
  if (free_words > 0) assumptions.push_back(FreeWordsNote(free_words));
  return assumptions;
}

absl::StatusOr<std::string> Render(const std::string& extension, const Netlist& netlist,
                                   const Specification& specification, const Rules& rules,
                                   const std::vector<std::string>& assumptions) {
  if (extension == ".blif") return WriteBlif(netlist);
  if (extension == ".dot") return WriteDot(netlist);
  if (extension == ".svg") return WriteSvg(netlist);
  const VerilogNames names(netlist, specification.interface);
  const Library* const library = specification.library.get();
  if (extension == ".sdc") {
    if (library == nullptr) return BadInput("constraints are for the cells of a --library");
    return WriteSdc(netlist, names, *library, rules);
  }
  std::string text = "// Proved totally self-checking by tscgrid " + Version() + ", given that:\n";
  for (const std::string& assumption : assumptions) text += "// - " + assumption + "\n";
  return text + (library != nullptr ? WriteCellVerilog : WriteVerilog)(netlist, names);
}

}  // namespace tscgrid

#include "common/formats/circuit_files.h"

#include <utility>

#include "absl/strings/match.h"
#include "common/base/files.h"
#include "common/circuit/limits.h"
#include "common/formats/blif_reader.h"
#include "common/formats/blif_writer.h"
#include "common/formats/lines.h"
#include "common/formats/pla_reader.h"

namespace tscgrid {

absl::StatusOr<Specification> ParseSpecification(const std::string& source, std::string bytes) {
  ASSIGN_OR_RETURN(Lines lines, Lines::Decode(source, std::move(bytes)));
  int first_line = 0;
  while (lines.Next()) {
    if (first_line == 0) first_line = lines.number();
    const std::string keyword = lines.Keyword();
    const bool blif =
        keyword == ".model" || keyword == ".inputs" || keyword == ".outputs" || keyword == ".names";
    if (blif || keyword == ".i" || keyword == ".o" || keyword == ".mv") {
      lines.Rewind();
      return blif ? ReadBlif(lines) : ReadPla(lines);
    }
  }
  if (first_line == 0) return lines.Error("the file is empty");
  return lines.ErrorAt(first_line, "this is neither BLIF (no .inputs) nor a PLA (no .i and .o)");
}

absl::StatusOr<Specification> ReadSpecification(const std::string& path) {
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path, kMaxFileBytes));
  return ParseSpecification(path, std::move(bytes));
}

absl::StatusOr<Netlist> ReadNetlist(const std::string& path) {
  ASSIGN_OR_RETURN(Specification file, ReadSpecification(path));
  if (!file.has_gates) return BadInput(path, ": this is a table of values, not a netlist of gates");
  if (file.dont_care) return BadInput(path, ": a netlist of gates cannot have an .exdc section");
  return std::move(file.function);
}

absl::Status CheckNetlistDestination(const std::string& path) {
  if (!absl::EndsWithIgnoreCase(path, ".blif")) {
    return BadInput(path, ": the extension picks the format, and it must be .blif");
  }
  return CheckReplaceable(path);
}

absl::Status WriteNetlist(const Netlist& netlist, const std::string& path) {
  RETURN_IF_ERROR(CheckNetlistDestination(path));
  return ReplaceFile(path, WriteBlif(netlist));
}

}  // namespace tscgrid

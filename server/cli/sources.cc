#include "server/cli/sources.h"

#include <iostream>
#include <utility>

#include "common/base/files.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/circuit/limits.h"
#include "common/formats/word_list.h"
#include "common/input/files/design_files.h"
#include "common/proof/ports.h"
#include "common/search/problem/feasibility.h"
#include "server/cli/front_files.h"

namespace tscgrid {

void PrintNotes(const std::string& path, const std::vector<std::string>& notes) {
  for (const std::string& note : notes)
    std::cerr << Printable(absl::StrCat(path, ": note: ", note), 1000) << "\n";
}

void PrintWarnings(const Specification& specification) {
  for (const std::string& warning : specification.warnings)
    std::cerr << "warning: " << Printable(warning, 1000) << "\n";
}

absl::StatusOr<ReadOptions> LoadReadOptions(const Arguments& arguments) {
  ReadOptions reading = arguments.reading;
  if (arguments.libraries.empty()) return reading;
  ASSIGN_OR_RETURN(reading.library, ReadLibrary(arguments.libraries, arguments.dont_use));
  return reading;
}

absl::StatusOr<Specification> LoadSpecification(const Arguments& arguments, const Rules& rules) {
  ASSIGN_OR_RETURN(ReadOptions reading, LoadReadOptions(arguments));
  reading.exact_gates = rules.locked;
  ASSIGN_OR_RETURN(Specification specification, ReadDesign(arguments.specifications, reading));
  PrintNotes(arguments.specification(), specification.notes);
  PrintWarnings(specification);
  if (!arguments.input_words.empty()) {
    ASSIGN_OR_RETURN(std::string bytes, ReadFile(arguments.input_words, kMaxFileBytes));
    ASSIGN_OR_RETURN(specification.occurring, ParseWordList(arguments.input_words, std::move(bytes),
                                                            specification.function.inputs));
  }
  if (arguments.keep_function && rules.free_elsewhere)
    return BadInput("--keep-function and --free-elsewhere contradict each other");
  RETURN_IF_ERROR(At(arguments.specification(), CheckRules(specification, rules)));
  std::vector<std::string> sources = specification.files;
  sources.insert(sources.end(), {arguments.input_words, arguments.result});
  sources.insert(sources.end(), arguments.libraries.begin(), arguments.libraries.end());
  RETURN_IF_ERROR(arguments.deliverables.For(specification).Check(sources));
  if (!arguments.front.empty()) RETURN_IF_ERROR(PrepareFrontFolder(arguments.front));
  return specification;
}

SettingValues SettleFreedom(const Arguments& arguments, const Specification& specification,
                            const Rules& rules) {
  SettingValues values = arguments.settings;
  if (!specification.occurring || rules.free_elsewhere || arguments.keep_function ||
      CanKeepFunction(specification, rules)) {
    return values;
  }
  std::cerr << "warning: the listed words seem too few to test the whole function, so the outputs "
               "will be "
               "FREE on other words; --keep-function forbids that\n";
  values["free-elsewhere"] = "true";
  return values;
}

ReadOptions NetlistOptions(const Arguments& arguments, const Specification& specification) {
  ReadOptions options{.top = arguments.result_top,
                      .cut_registers = arguments.reading.cut_registers,
                      .verilog = arguments.reading.verilog,
                      .library = specification.library};
  options.verilog.parameters.clear();
  options.verilog.file_lists.clear();
  return options;
}

absl::StatusOr<std::optional<Netlist>> LoadStart(const Arguments& arguments,
                                                 const Specification& specification) {
  if (arguments.from.empty()) return std::nullopt;
  ASSIGN_OR_RETURN(Netlist netlist,
                   ReadNetlist(arguments.from, NetlistOptions(arguments, specification)));
  return AlignPorts(specification, std::move(netlist), {});
}

}  // namespace tscgrid

#include "server/cli/report.h"

#include <filesystem>

#include "absl/strings/str_format.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/circuit_files.h"
#include "common/search/problem.h"

namespace tscgrid {

void Report::AddTo(Json& json) const {
  const int duplication = DuplicationOverhead(plain_gates, outputs);
  json["tsc"] = true;
  json["gates"] = gates;
  json["plain_gates"] = plain_gates;
  json["overhead"] = gates - plain_gates;
  json["duplication_overhead"] = duplication;
  json["depth"] = depth;
  json["faults"] = faults;
  json["free_words"] = free_words;
  if (!file.empty()) json["output"] = file;
}

void Report::AddTo(Table& table) const {
  const int overhead = gates - plain_gates;
  const int duplication = DuplicationOverhead(plain_gates, outputs);
  const std::string share = duplication > 0
                                ? absl::StrFormat(", %.0f%% of duplication's %d",
                                                  100.0 * overhead / duplication, duplication)
                                : "";
  table.push_back({"Result", Counted(gates, "gate") + ", proved totally self-checking"});
  table.push_back({"Overhead", absl::StrCat(Counted(overhead, "gate"), " over the plain circuit's ",
                                            plain_gates, share)});
  table.push_back({"Depth", absl::StrCat(depth)});
  table.push_back({"Faults", absl::StrCat(faults, " of ", faults, " covered")});
  if (free_words > 0) table.push_back({"Note", FreeWordsNote(free_words)});
  if (!file.empty()) table.push_back({"File", file});
}

std::string FreeWordsNote(int64_t free_words) {
  return absl::StrCat("self-testing may rely on ", Counted(free_words, "input word"),
                      " on which no output is specified; --care-words leaves those out");
}

absl::Status CheckDestination(const std::string& destination, const std::string& specification) {
  if (std::error_code error; std::filesystem::equivalent(destination, specification, error)) {
    return BadInput(destination, ": the result would overwrite the specification");
  }
  return CheckNetlistDestination(destination);
}

}  // namespace tscgrid

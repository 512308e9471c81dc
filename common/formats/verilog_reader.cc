#include "common/formats/verilog_reader.h"

#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/base/tool.h"
#include "common/formats/verilog_names.h"
#include "common/formats/verilog_text.h"
#include "common/formats/yosys_json.h"

namespace tscgrid {
namespace {

constexpr const char* kCopy = "tscgrid_source.v";

absl::Status ExplainYosys(const std::string& path, const std::string& complaints) {
  for (const absl::string_view line : absl::StrSplit(complaints, '\n')) {
    if (!absl::StrContains(line, "ERROR: ")) continue;
    if (absl::StrContains(line, "Array cell") && absl::StrContains(line, kPrimitivePrefix))
      return BadInput(path, ": Yosys cannot read an array of gate primitives; use a generate loop");
    const std::string text = absl::StrReplaceAll(line, {{"ERROR: ", ""}, {kCopy, path}});
    return absl::StartsWith(line, kCopy) ? BadInput(text) : BadInput(path, ": ", text);
  }
  return BadInput(path, ": Yosys failed on it: ", complaints.substr(0, 500));
}

// Yosys only warns of this, and then lets a constant win.
absl::Status CheckDrivers(const std::string& path, const std::string& text,
                          absl::string_view complaints) {
  const size_t at = complaints.find("multiple conflicting drivers for ");
  if (at == absl::string_view::npos) return absl::OkStatus();
  absl::string_view net = complaints.substr(at, complaints.find(":\n", at) - at);
  net.remove_prefix(net.rfind('\\') + 1);
  return ErrorIn(path, LineWithWord(text, net.substr(0, net.find(' '))), "net ",
                 Quoted(absl::StrReplaceAll(net, {{" ", ""}})), " has two drivers");
}

std::string WithTablesBeside(const std::string& text) {
  return absl::StrReplaceAll(text, {{"$readmemh(\"", "$readmemh(\"beside/"},
                                    {"$readmemh(\"/", "$readmemh(\"/"},
                                    {"$readmemb(\"", "$readmemb(\"beside/"},
                                    {"$readmemb(\"/", "$readmemb(\"/"}});
}

constexpr size_t kMostYosysBytes = size_t{256} << 20;

// Runs `before`, the file's name and `after` as one script. SystemVerilog has keywords that older
// files use as names, so it is tried second.
absl::Status RunYosys(Tool& yosys, const std::string& path, const std::string& before,
                      const std::string& after) {
  const auto run = [&](const char* dialect) {
    return yosys.Run({"-q", "-w", "logic loop|has no driver", "-p",
                      absl::StrCat(before, " -Ibeside ", dialect, " ", kCopy, after)},
                     absl::Minutes(2));
  };
  const bool modern = absl::EndsWithIgnoreCase(path, ".sv");
  const absl::Status status = run(modern ? "-sv" : "");
  if (status.ok() || (absl::IsAborted(status) && !modern && run("-sv").ok()))
    return absl::OkStatus();
  return absl::IsAborted(status) ? ExplainYosys(path, Message(status)) : At(path, status);
}

// Replaces the copy by its preprocessed text, in which each primitive is an instance.
absl::Status KeepPrimitives(Tool& yosys, const std::string& path) {
  constexpr absl::string_view kStart = "-- Verilog code after preprocessor --\n";
  RETURN_IF_ERROR(RunYosys(yosys, path, "tee -q -o expanded.txt read_verilog -defer -ppdump", ""));
  ASSIGN_OR_RETURN(const std::string log, At(path, yosys.Get("expanded.txt", kMostYosysBytes)));
  const size_t start = log.find(kStart.data());
  const size_t end = log.rfind("-- END OF DUMP --");
  if (start == std::string::npos || end == std::string::npos)
    return BadInput(path, ": this version of Yosys does not show its preprocessed text");
  return yosys.Put(kCopy, PrimitivesAsInstances(
                              absl::string_view(log).substr(0, end).substr(start + kStart.size())));
}

}  // namespace

// Yosys sees only fixed names: a copy of the file, and a link to its folder for `include. A
// module's name reaches the script only if it is a plain identifier, and is otherwise picked
// afterwards.
absl::StatusOr<Specification> ReadVerilog(const std::string& path, const std::string& text,
                                          const ReadOptions& options) {
  if (absl::StrContains(text, "\"DPI"))
    return BadInput(path, ": DPI imports are refused, since Yosys would run them");
  ASSIGN_OR_RETURN(Tool yosys, Tool::Find("yosys", "yosys"));
  RETURN_IF_ERROR(yosys.Put(kCopy, WithTablesBeside(text)));
  std::error_code ignored;
  std::filesystem::create_directory_symlink(std::filesystem::absolute(path).parent_path(),
                                            yosys.folder() / "beside", ignored);
  const bool preprocessed = options.exact_gates && MayHavePrimitives(text);
  if (preprocessed) RETURN_IF_ERROR(KeepPrimitives(yosys, path));
  // Keeping every named net and every instance leaves opt_clean only what Yosys itself made.
  const char* const keep =
      options.exact_gates ? "setattr -set keep 1 w:* w:$* %d t:* t:$* %d %u t:$paramod* %u; " : "";
  // An unsized constant makes an operator 32 bits wide, and a sum of three would be two adders.
  const char* const narrow = options.exact_gates ? "" : "wreduce -keepdc; alumacc; opt_clean; ";
  RETURN_IF_ERROR(RunYosys(
      yosys, path, preprocessed ? "read_verilog -nopp" : "read_verilog",
      absl::StrCat("; hierarchy", IsPlainIdentifier(options.top) ? " -top " + options.top : "",
                   "; proc -noopt -norom; design -push-copy; insbuf; check; design -pop; ", keep,
                   "opt_clean; ", narrow,
                   "memory_collect; memory_map; techmap; dffunmap; "
                   "opt_clean; write_json out.json")));
  ASSIGN_OR_RETURN(const std::string json,
                   At(path + ", as gates", yosys.Get("out.json", kMostYosysBytes)));
  ASSIGN_OR_RETURN(Specification specification, ReadYosysJson(path, json, options));
  RETURN_IF_ERROR(CheckDrivers(path, text, yosys.complaints()));
  int shown = 0;
  for (const absl::string_view line : absl::StrSplit(yosys.complaints(), '\n')) {
    if (absl::StrContains(line, "Warning: ") && ++shown <= 5) {
      specification.notes.push_back("Yosys: " +
                                    absl::StrReplaceAll(line, {{"Warning: ", ""}, {kCopy, path}}));
    }
  }
  return specification;
}

}  // namespace tscgrid

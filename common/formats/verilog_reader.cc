#include "common/formats/verilog_reader.h"

#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/base/tool.h"
#include "common/formats/verilog_names.h"
#include "common/formats/yosys_json.h"

namespace tscgrid {
namespace {

constexpr const char* kCopy = "tscgrid_source.v";

absl::Status ExplainYosys(const std::string& path, const std::string& complaints) {
  for (const absl::string_view line : absl::StrSplit(complaints, '\n')) {
    if (!absl::StrContains(line, "ERROR: ")) continue;
    const std::string text = absl::StrReplaceAll(line, {{"ERROR: ", ""}, {kCopy, path}});
    return absl::StartsWith(line, kCopy) ? BadInput(text) : BadInput(path, ": ", text);
  }
  return BadInput(path, ": Yosys failed on it: ", complaints.substr(0, 500));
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
  RETURN_IF_ERROR(yosys.Put(kCopy, text));
  std::error_code ignored;
  std::filesystem::create_directory_symlink(std::filesystem::absolute(path).parent_path(),
                                            yosys.folder() / "beside", ignored);
  const auto elaborate = [&](const char* dialect) {
    const std::string script =
        absl::StrCat("read_verilog -noopt -Ibeside ", dialect, " ", kCopy, "; hierarchy",
                     IsPlainIdentifier(options.top) ? " -top " + options.top : "",
                     "; proc -noopt -norom; memory_collect; memory_map; techmap; dffunmap; "
                     "opt_clean; write_json out.json");
    return yosys.Run({"-q", "-p", script}, absl::Minutes(2));
  };
  // SystemVerilog has keywords that older files use as names, so it is tried second.
  const bool modern = absl::EndsWithIgnoreCase(path, ".sv");
  absl::Status status = elaborate(modern ? "-sv" : "");
  if (absl::IsAborted(status) && !modern) {
    const absl::Status second = elaborate("-sv");
    if (second.ok()) status = second;
  }
  if (!status.ok())
    return absl::IsAborted(status) ? ExplainYosys(path, Message(status)) : At(path, status);
  ASSIGN_OR_RETURN(const std::string json,
                   At(path + ", as gates", yosys.Get("out.json", size_t{256} << 20)));
  ASSIGN_OR_RETURN(Specification specification, ReadYosysJson(path, json, options));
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

#include "common/formats/verilog_reader.h"

#include <algorithm>
#include <filesystem>

#include "absl/strings/ascii.h"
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

// The first line that has `word` outside comments, strings and longer names, or 0.
int LineWithWord(absl::string_view text, absl::string_view word) {
  const auto in_word = [](char c) { return absl::ascii_isalnum(c) || c == '_' || c == '$'; };
  for (size_t at = 0; at < text.size();) {
    const absl::string_view rest = text.substr(at);
    size_t length = std::find_if_not(rest.begin(), rest.end(), in_word) - rest.begin();
    if (rest.substr(0, length) == word)
      return 1 + static_cast<int>(std::count(text.begin(), rest.begin(), '\n'));
    if (absl::StartsWith(rest, "//")) length = rest.find('\n');
    if (absl::StartsWith(rest, "/*")) length = rest.find("*/", 2);
    if (rest[0] == '\\') length = rest.find_first_of(" \t\n");
    if (rest[0] == '"') {
      for (length = 1; length < rest.size() && rest[length] != '"' && rest[length] != '\n';)
        length += rest[length] == '\\' ? 2 : 1;
      ++length;
    }
    at += std::clamp<size_t>(length, 1, rest.size());
  }
  return 0;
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
  const auto elaborate = [&](const char* dialect) {
    const std::string script = absl::StrCat(
        options.exact_gates ? "tee -q -o expanded.txt read_verilog -ppdump" : "read_verilog",
        " -Ibeside ", dialect, " ", kCopy, "; hierarchy",
        IsPlainIdentifier(options.top) ? " -top " + options.top : "",
        "; proc -noopt -norom; design -push-copy; insbuf; check; design -pop; "
        "opt_clean; memory_collect; memory_map; techmap; dffunmap; "
        "opt_clean; write_json out.json");
    return yosys.Run({"-q", "-w", "logic loop|has no driver", "-p", script}, absl::Minutes(2));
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
  RETURN_IF_ERROR(CheckDrivers(path, text, yosys.complaints()));
  if (options.exact_gates) {
    ASSIGN_OR_RETURN(const std::string expanded,
                     At(path, yosys.Get("expanded.txt", size_t{256} << 20)));
    if (LineWithWord(expanded, "buf") > 0) {
      return ErrorIn(path, LineWithWord(text, "buf"),
                     "Yosys reads `buf` as a wire, so its faults could not be checked; make "
                     "each buffer an instance of a module, or write `assign` if it is no gate");
    }
  }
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

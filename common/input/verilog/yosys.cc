#include "common/input/verilog/yosys.h"

#include <cstdlib>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "common/input/verilog/json_cells.h"
#include "common/input/verilog/top_module.h"

namespace tscgrid::verilog {
namespace {

constexpr const char* kToGates = "memory_map; techmap; dffunmap; opt_clean";
constexpr const char* kInstances = "t:* t:$* %d t:$paramod* %u";

std::string WithoutColours(absl::string_view text) {
  std::string plain;
  bool in_code = false;
  for (const char c : text) {
    if (!in_code && c != '\x1b') plain += c;
    in_code = c == '\x1b' || (in_code && !absl::ascii_isalpha(c));
  }
  return plain;
}

}  // namespace

absl::StatusOr<Yosys> Yosys::Find(const VerilogOptions& options) {
  const char* const preset = std::getenv("TSCGRID_YOSYS");
  const std::string named = options.yosys.empty() && preset != nullptr ? preset : options.yosys;
  absl::StatusOr<Tool> tool = Tool::Find(named.empty() ? "yosys" : named, "yosys");
  if (!tool.ok() && !named.empty())
    return BadInput(options.yosys.empty() ? "TSCGRID_YOSYS" : "--yosys", " names ", Quoted(named),
                    ", which is no program that can be run");
  RETURN_IF_ERROR(tool.status());
  return Yosys(*std::move(tool), options.yosys_time);
}

absl::StatusOr<std::string> Yosys::Run(const std::string& script, bool logs,
                                       std::optional<int> megabytes) {
  constexpr size_t kMostBytes = size_t{256} << 20;
  std::error_code ignored;
  std::filesystem::remove(folder() / "out.json", ignored);
  absl::Status status =
      tool_.Run({logs ? "-Q" : "-q", "-w", "logic loop|has no driver|Replacing memory|tri-state",
                 "-e", "multiple conflicting drivers", "-p", script + "; write_json out.json"},
                limit_, megabytes);
  complaints_ = WithoutColours(tool_.complaints());
  if (absl::IsAborted(status) && absl::StrContains(complaints_, "No such command: read_slang"))
    return absl::UnimplementedError("no slang");
  if (absl::IsAborted(status)) return status;
  if (!status.ok())
    return BadInput(
        status.message(), "; a loop or a memory may be far too large",
        absl::EndsWith(status.message(), "MB") ? "" : ", and otherwise --yosys-time allows more");
  absl::StatusOr<std::string> json = tool_.Get("out.json", kMostBytes);
  if (json.ok()) return json;
  return BadInput("Yosys wrote no netlist, or one over the limit of ", kMostBytes >> 20,
                  " MiB; protect a smaller block with --top");
}

// slang's errors are only in the full log, so there the long steps are silenced one by one.
absl::StatusOr<std::string> Yosys::Elaborate(const std::string& listing, Frontend frontend,
                                             const std::string& top, bool exact_gates) {
  RETURN_IF_ERROR(tool_.Put(std::string(kListingFile), listing));
  const bool logs = frontend == Frontend::kSlang;
  std::string script = logs ? absl::StrCat(
                                  "read_slang -j 1 --ignore-timing --ignore-assertions "
                                  "--allow-use-before-declare --compat vcs "
                                  "--unroll-limit 250000 --top ",
                                  top, " ", kListingFile)
                            : absl::StrCat("read_verilog -defer ",
                                           frontend == Frontend::kSystemVerilog ? "-sv " : "",
                                           kListingFile, "; hierarchy -top ", top);
  const auto then = [&](const std::string& command) {
    absl::StrAppend(&script, logs ? "; tee -q " : "; ", command);
  };
  then("proc -noopt -norom");
  // Only while each assignment is a buffer can `check` tell which net has two drivers.
  then("design -push-copy");
  then("insbuf; check; design -pop");
  // An instance with a misspelt output would otherwise go without a word.
  then(absl::StrCat("setattr -set keep 1 ", kInstances, " w:", kProbePrefix, "*"));
  // With every named net kept too, opt_clean has only what Yosys itself made.
  if (exact_gates) then("setattr -set keep 1 w:* w:$* %d");
  then("opt_clean");
  // An unsized constant makes an operator 32 bits wide.
  if (!exact_gates) then("wreduce -keepdc -memx; opt_clean");
  then("memory_collect");
  if (exact_gates) then(kToGates);
  // Only by its memory can a loop without end be told from a slow constant function.
  constexpr int kMostMegabytes = 1500;
  return Run(script, logs, exact_gates || logs ? 2 * kMostMegabytes : kMostMegabytes);
}

// Without alumacc a sum of three would be two adders.
absl::StatusOr<std::string> Yosys::MapToGates(const std::string& json) {
  RETURN_IF_ERROR(tool_.Put("operators.json", json));
  return Run(absl::StrCat("read_json operators.json; setattr -unset keep ", kInstances,
                          "; opt_clean; wreduce -keepdc -memx; alumacc; opt_clean; ", kToGates),
             false, std::nullopt);
}

}  // namespace tscgrid::verilog

#include "common/input/files/design_files.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "common/base/files.h"
#include "common/circuit/limits.h"
#include "common/formats/circuit_files.h"
#include "common/formats/liberty/liberty_reader.h"
#include "common/input/audit/redundancy.h"
#include "common/input/files/file_list.h"
#include "common/input/files/resets.h"
#include "common/input/verilog/verilog_reader.h"

namespace tscgrid {
namespace {

absl::Status CheckExtension(const std::string& path, bool is_one_of_several) {
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
  if (extension == ".vhd" || extension == ".vhdl")
    return BadInput(
        path, ": VHDL is not read; convert it to Verilog, as `ghdl synth --out=verilog` does");
  if (extension == ".f") return BadInput(path, ": to read a list of files, put -f before it");
  static const std::set<std::string> kOthers = {".blif", ".pla", ".bench", ".aig",  ".aag",
                                                ".csv",  ".tsv", ".truth", ".kiss", ".kiss2"};
  if (is_one_of_several && kOthers.contains(extension))
    return BadInput(path, ": only Verilog can be one of several files");
  return absl::OkStatus();
}

absl::StatusOr<Specification> ReadOneFile(const std::string& path, const ReadOptions& options) {
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path, kMaxFileBytes));
  bool is_verilog = false;
  const auto read_verilog = [&](std::string text) {
    is_verilog = true;
    return verilog::ReadVerilog({{{path, std::move(text)}}}, options);
  };
  ASSIGN_OR_RETURN(Specification specification,
                   ReadAnyFormat(path, std::move(bytes), options, read_verilog));
  RETURN_IF_ERROR(At(path, SettleResets(options.resets, is_verilog, specification)));
  if (is_verilog) return specification;
  if (!options.verilog.parameters.empty())
    return BadInput(path, ": -P is for Verilog, and this has no parameters");
  specification.files = {path};
  if (specification.has_gates && !options.exact_gates && !specification.function.is_clocked()) {
    for (const std::string& warning : FindRedundantOutputs(specification.function))
      specification.warnings.push_back(absl::StrCat(path, ": ", warning));
  }
  return specification;
}

}  // namespace

absl::StatusOr<Specification> ReadDesign(const std::vector<std::string>& paths,
                                         ReadOptions options) {
  if (paths.size() == 1 && options.verilog.file_lists.empty()) {
    RETURN_IF_ERROR(CheckExtension(paths[0], false));
    return ReadOneFile(paths[0], options);
  }
  FileList list;
  for (const std::string& path : options.verilog.file_lists)
    RETURN_IF_ERROR(ReadFileList(path, list));
  for (const std::string& path : paths) list.project.files.push_back({path});
  if (list.project.files.empty())
    return BadInput(list.lists.empty() ? "SPEC is required"
                                       : list.lists[0] + ": the list names no file");
  // What is on the command line wins: the first folder, but the last value.
  VerilogOptions& given = options.verilog;
  given.include_folders.insert(given.include_folders.end(), list.options.include_folders.begin(),
                               list.options.include_folders.end());
  given.macros.insert(given.macros.begin(), list.options.macros.begin(), list.options.macros.end());
  given.parameters.insert(given.parameters.begin(), list.options.parameters.begin(),
                          list.options.parameters.end());
  if (options.top.empty()) options.top = list.top;
  if (list.project.library_extensions.empty()) list.project.library_extensions = {".v", ".sv"};
  for (verilog::ProjectFiles::File& file : list.project.files) {
    RETURN_IF_ERROR(CheckExtension(file.path, true));
    ASSIGN_OR_RETURN(file.text, verilog::ReadText(file.path));
  }
  ASSIGN_OR_RETURN(Specification specification,
                   verilog::ReadVerilog(std::move(list.project), options));
  RETURN_IF_ERROR(SettleResets(options.resets, true, specification));
  specification.notes.insert(specification.notes.end(), list.notes.begin(), list.notes.end());
  specification.files.insert(specification.files.end(), list.lists.begin(), list.lists.end());
  return specification;
}

absl::StatusOr<Netlist> ReadNetlist(const std::string& path, ReadOptions options,
                                    std::vector<std::string>* remarks) {
  options.exact_gates = true;
  options.resets = {"none"};
  ASSIGN_OR_RETURN(Specification file, ReadSpecification(path, options));
  if (!file.has_gates) return BadInput(path, ": this is a table of values, not a netlist of gates");
  if (file.dont_care) return BadInput(path, ": a netlist of gates cannot have an .exdc section");
  if (remarks != nullptr) {
    *remarks = std::move(file.notes);
    remarks->insert(remarks->end(), file.warnings.begin(), file.warnings.end());
  }
  return std::move(file.function);
}

absl::StatusOr<std::shared_ptr<const Library>> ReadLibrary(
    const std::vector<std::string>& paths, const std::vector<std::string>& dont_use) {
  std::vector<LibertyFile> files;
  for (const std::string& path : paths) {
    ASSIGN_OR_RETURN(std::string bytes, ReadFile(path, kMaxLibertyBytes));
    files.push_back({path, std::move(bytes)});
  }
  return ParseLiberty(std::move(files), dont_use);
}

}  // namespace tscgrid

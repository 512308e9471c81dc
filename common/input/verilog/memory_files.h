// The files of $readmemh and $readmemb. Their names may be computed, so only Yosys can tell them.
// Each call is pointed into a folder of its own, and a file is put there once Yosys has missed it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/input/verilog/tokens.h"

namespace tscgrid::verilog {

class MemoryFiles {
 public:
  // A file is sought as a simulator would, from the current folder, then beside its call, and then
  // in `folders`.
  MemoryFiles(std::filesystem::path scratch, std::vector<std::string> folders)
      : scratch_(std::move(scratch)), folders_(std::move(folders)) {}

  Tokens Redirect(SourceFiles& sources, TokenSpan tokens);

  // Supplies the file that Yosys's complaints miss. False if they miss none.
  absl::StatusOr<bool> SupplyMissing(const SourceFiles& sources, absl::string_view complaints);

  const std::vector<std::string>& paths() const { return paths_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  absl::Status Supply(const SourceFiles& sources, size_t call, const std::string& name);

  std::filesystem::path scratch_;
  std::vector<std::string> folders_;
  std::vector<Token> calls_;
  std::vector<std::string> paths_;
  std::vector<std::string> warnings_;
};

}  // namespace tscgrid::verilog

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/base/tool.h"
#include "common/formats/source.h"

namespace tscgrid::verilog {

enum class Frontend { kVerilog, kSystemVerilog, kSlang };

// The scripts that Yosys is run with. It sees only fixed names, and the top's, which must be a
// plain identifier. A step fails with kAborted, and Yosys's own words, if Yosys does.
class Yosys {
 public:
  static absl::StatusOr<Yosys> Find(const VerilogOptions& options);

  // Gives JSON in which operators are whole, or with `exact_gates` are gates already. It fails with
  // kUnimplemented if this Yosys has no such frontend.
  absl::StatusOr<std::string> Elaborate(const std::string& listing, Frontend frontend,
                                        const std::string& top, bool exact_gates);

  absl::StatusOr<std::string> MapToGates(const std::string& json);

  const std::filesystem::path& folder() const { return tool_.folder(); }
  const std::string& complaints() const { return complaints_; }

 private:
  Yosys(Tool tool, absl::Duration limit) : tool_(std::move(tool)), limit_(limit) {}

  absl::StatusOr<std::string> Run(const std::string& script, bool logs,
                                  std::optional<int> megabytes);

  Tool tool_;
  absl::Duration limit_;
  std::string complaints_;
};

}  // namespace tscgrid::verilog

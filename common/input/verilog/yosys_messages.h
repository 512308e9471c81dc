// What Yosys says, in the user's terms: their files, lines and names.
#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/input/verilog/tokens.h"

namespace tscgrid::verilog {

// The name of the top in the listing, where its own cannot be used.
inline constexpr const char* kTopAlias = "tscgrid_top";

class YosysMessages {
 public:
  // `listing` outlives it.
  YosysMessages(const Listing& listing, std::string top)
      : listing_(listing), top_(std::move(top)) {}

  // With `lacks_slang` it says how to get a Yosys that reads more.
  std::string FirstError(absl::string_view complaints, bool lacks_slang) const;

  // Fails if Yosys stopped at a net with two drivers, which no other frontend would mend.
  absl::Status CheckDrivers(absl::string_view complaints) const;

  // Of the first few pins that are wider than what they are connected to. Yosys widens the value of
  // an expression there, and the standard its operands.
  std::vector<std::string> WidenedPins(absl::string_view complaints) const;

  // The first few of its other warnings that a user can act on.
  std::vector<std::string> Notes(absl::string_view complaints) const;

  // In the listing, the first line with the last part of a name such as "first.sum[2]", in `module`
  // if that has it. With `assigned`, it is the last line that sets it. Otherwise 0.
  int LineOfName(absl::string_view name, const std::string& module, bool assigned = false) const;

 private:
  // Sets `line` by the first place that the message gives.
  std::string Translate(absl::string_view message, int& line) const;

  const Listing& listing_;
  std::string top_;
};

}  // namespace tscgrid::verilog

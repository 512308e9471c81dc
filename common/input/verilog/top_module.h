// The top module's parameters and ports: setting them, and learning what they came to.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/circuit/module_interface.h"
#include "common/input/verilog/units.h"

namespace tscgrid::verilog {

// Wires of these names are added to the top, to carry values that Yosys does not report.
inline constexpr absl::string_view kProbePrefix = "tscgrid_probe_";
// By name, their bits, the most significant first.
using ProbeValues = std::map<std::string, std::string>;

class TopModule {
 public:
  // Each of `settings` is NAME=VALUE. The value takes the place of the default in the text, so it
  // may be any expression that could stand there.
  static absl::StatusOr<TopModule> Make(SourceFiles& sources, const Unit& unit,
                                        const std::vector<std::string>& settings);

  // The module under that name, with its probes. slang does not say which ports are signed.
  Tokens WithProbes(SourceFiles& sources, const std::string& name, bool probe_ports) const;

  const std::vector<DeclaredPort>& ports() const { return ports_; }

  // Adds the parameters and what the probes say of the ports. Warns of what a result cannot keep.
  void Complete(const SourceFiles& sources, const ProbeValues& probes, ModuleInterface& interface,
                std::vector<std::string>& warnings) const;

 private:
  struct Parameter {
    Token name;
    Tokens type;
    bool is_array = false;
    size_t value = 0;  // The index of its equals sign, or of where that would be.
    size_t end = 0;
    // Set for a string or a real, which no wire can carry. It is empty if the value is not plain.
    std::optional<std::string> literal;
  };

  void FindParameters();
  void ReadParameters(size_t i);
  void FindLiteral(Parameter& parameter) const;
  absl::Status Set(SourceFiles& sources, const std::string& setting);

  Tokens tokens_;
  std::vector<DeclaredPort> ports_;
  std::vector<Parameter> parameters_;  // Those that a parent can set.
};

}  // namespace tscgrid::verilog

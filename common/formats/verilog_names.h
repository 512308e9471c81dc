// A netlist's names as Verilog needs them.
#pragma once

#include <string>
#include <vector>

#include "common/circuit/module_interface.h"
#include "common/circuit/netlist.h"
#include "common/formats/source.h"

namespace tscgrid {

// Letters, digits and '_', not starting with a digit.
bool IsPlainIdentifier(const std::string& name);

// A name of printable ASCII, escaped if it has to be.
std::string Spelt(const std::string& name);

// The ports that the interface declares come first, as it has them. Of the rest, those such as a[0]
// to a[3] become a bus. Names are escaped where they have to be, and change only if they are not
// ASCII, or if an output has an input's name.
class VerilogNames {
 public:
  struct ModulePort {
    std::string direction;
    std::string name;
    std::string type;  // Such as "signed [3:0] ", or nothing.
    // Places among the inputs or the outputs, leftmost first. An unused inout has none.
    std::vector<int> bits;
  };

  VerilogNames(const Netlist& netlist, const ModuleInterface& interface);

  const std::string& module() const { return module_; }
  // The module's name with `suffix`.
  std::string ModuleFor(const std::string& suffix) const;

  const std::vector<ModulePort>& ports() const { return ports_; }
  const std::vector<ModuleInterface::Parameter>& parameters() const { return parameters_; }
  const std::string& OfOutput(int output) const { return outputs_[output]; }
  // A node that drives no port has a wire of its own.
  const std::string& OfNet(Net net) const { return nets_[net]; }
  bool NeedsWire(Net net) const { return needs_wire_[net]; }
  // Of a gate, or of the flip-flop that drives the net.
  const std::string& InstanceFor(Net net) const { return instances_[net]; }
  // Those of flip-flops that drive no port, such as "[3:0] count".
  const std::vector<std::string>& state_wires() const { return state_wires_; }

 private:
  void AddDeclaredPorts(const Netlist& netlist, const ModuleInterface& interface);
  void AddStates(const Netlist& netlist);
  void AddPorts(bool is_input, const std::vector<std::string>& names,
                const std::vector<std::string>& ascending, std::vector<std::string>& spelt);

  std::string stem_;
  std::string module_;
  NamePool pool_;
  NamePool port_names_;  // As the netlist has them.
  std::vector<ModulePort> ports_;
  std::vector<ModuleInterface::Parameter> parameters_;
  std::vector<std::string> outputs_;
  std::vector<std::string> nets_;
  std::vector<bool> needs_wire_;
  std::vector<std::string> instances_;
  std::vector<std::string> state_wires_;
};

}  // namespace tscgrid

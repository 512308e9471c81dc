// A netlist's names as Verilog needs them.
#pragma once

#include <string>
#include <vector>

#include "common/circuit/netlist.h"
#include "common/formats/source.h"

namespace tscgrid {

// Letters, digits and '_', not starting with a digit.
bool IsPlainIdentifier(const std::string& name);

// Ports such as a[0] to a[3] become a bus. Other names are escaped where they have to be, and
// change only if they are not ASCII, or if an output has an input's name.
class VerilogNames {
 public:
  struct ModulePort {
    bool is_input;
    std::string name;
    std::string range;      // Such as "[3:0] ", or nothing.
    std::vector<int> bits;  // Places among the inputs or the outputs, leftmost first.
  };

  // `ascending` are the buses that are declared like [0:3].
  VerilogNames(const Netlist& netlist, const std::vector<std::string>& ascending);

  const std::string& module() const { return module_; }
  // The module's name with `suffix`.
  std::string ModuleFor(const std::string& suffix) const;

  const std::vector<ModulePort>& ports() const { return ports_; }
  const std::string& OfOutput(int output) const { return outputs_[output]; }
  // A node that drives no port has a wire of its own.
  const std::string& OfNet(Net net) const { return nets_[net]; }
  bool NeedsWire(Net net) const { return needs_wire_[net]; }
  const std::string& InstanceFor(Net net) const { return instances_[net]; }

 private:
  void AddPorts(bool is_input, const std::vector<std::string>& names,
                const std::vector<std::string>& ascending, std::vector<std::string>& spelt);

  std::string stem_;
  std::string module_;
  NamePool pool_;
  NamePool port_names_;  // As the netlist has them.
  std::vector<ModulePort> ports_;
  std::vector<std::string> outputs_;
  std::vector<std::string> nets_;
  std::vector<bool> needs_wire_;
  std::vector<std::string> instances_;
};

}  // namespace tscgrid

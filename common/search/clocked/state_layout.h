// The flip-flops that a code calls for, and how logic without them becomes a clocked circuit. It
// depends on nothing that a later release might work out differently, so stored records still
// decode.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/circuit/specification.h"
#include "common/formats/source.h"
#include "common/search/clocked/state_code.h"
#include "common/search/mapping/cell_mapper.h"

namespace tscgrid {

class StateLayout {
 public:
  struct Bit {
    std::string name;
    int source = -1;  // The bit of the specification or of the codes, unless it is a check bit.
    std::vector<int> members;         // Of a check bit: those of this layout whose XOR it holds.
    bool is_inverted = false;         // It holds the complement of that.
    std::optional<InputLevel> reset;  // The asynchronous one, and what it then holds.
    bool reset_value = false;
    bool initial = false;
    std::shared_ptr<const Cell> cell;
  };

  // Takes an untrusted code. The specification and `cells`, which may be null, outlive the result.
  static absl::StatusOr<StateLayout> Of(const Specification& specification, bool locked,
                                        const CellMapper* cells, StateCode code);

  const Specification& specification() const { return *specification_; }
  const StateCode& code() const { return code_; }
  const std::vector<Bit>& bits() const { return bits_; }
  // The logic's first inputs: the ports but the clock, and resets that only flip-flops read.
  const std::vector<Net>& ports() const { return ports_; }
  int logic_inputs() const { return static_cast<int>(ports_.size() + bits_.size()); }

  // `logic` has the specification's outputs, the data of each bit, and perhaps two rails.
  Netlist Attach(Netlist logic) const;

 private:
  StateLayout(const Specification& specification, const CellMapper* cells, StateCode code);

  absl::Status AddBit(Bit bit, bool may_invert, const std::shared_ptr<const Cell>& given);
  absl::Status AddCheckBit(int part, bool has_several, NamePool& names);

  const Specification* specification_;
  const CellMapper* cells_;
  StateCode code_;
  bool starts_from_initial_values_;
  std::vector<Bit> bits_;
  std::vector<Net> ports_;
};

}  // namespace tscgrid

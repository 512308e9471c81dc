// Which plain circuit a search starts from.
#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/cost/cost_model.h"
#include "common/proof/prover.h"

namespace tscgrid {

// The locked netlist, or else the `encoded` circuit, or else one made from the specification.
absl::StatusOr<Circuit> ChooseSeed(const Prover& prover, const CostModel& model,
                                   const std::optional<std::string>& encoded,
                                   const std::stop_token& stop = {});

// The tidy circuit in untrusted bytes from EncodePlain, if it is proved to compute the function. It
// fails with kInvalidArgument only if that is disproved.
absl::StatusOr<Circuit> CheckedPlain(const Prover& prover, const std::string& encoded,
                                     const std::stop_token& stop = {});

}  // namespace tscgrid

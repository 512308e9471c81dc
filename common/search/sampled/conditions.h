#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/circuit/specification.h"

namespace tscgrid {

// The rules as a circuit on the specification's inputs. Its first output says whether a word is
// applied, and each further one whether an output is specified on it.
absl::StatusOr<Circuit> ConditionsOf(const Specification& specification, const Rules& rules);

// Those under which every word is applied, and specifies every output.
Circuit NoConditions(int inputs, int outputs);

}  // namespace tscgrid

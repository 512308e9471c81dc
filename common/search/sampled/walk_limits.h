// From a run's limits to those of one walk in cells.
#pragma once

#include <span>

#include "common/circuit/grouped_circuit.h"
#include "common/circuit/specification.h"
#include "common/search/rewiring/cell_limits.h"
#include "common/search/sampled/registers.h"
#include "common/sim/word_rows.h"

namespace tscgrid {

// For a plain circuit, which must leave time and pins for a checker. Its outputs come sooner than
// the rules say by `margin`, in gates of a limit on depth and in steps of a delay.
CellLimits PlanLimits(const Circuit& plain, const Specification& specification, const Rules& rules,
                      const CellMapper& mapper, double margin,
                      const Registers* registers = nullptr);

// For a checked circuit. If `words` let its checker be built, the true times of that are given too.
CellLimits CheckedLimits(const GroupedCircuit& circuit, const Specification& specification,
                         const Rules& rules, const CellMapper& mapper, const WordRows& words,
                         const Registers* registers = nullptr);

// For a window of a circuit with those limits, by the signals that enter and leave it.
CellLimits WindowLimits(GroupedCircuit whole, const CellLimits& limits, const CellMapper& mapper,
                        std::span<const Signal> inputs, std::span<const Signal> outputs);

// The clock that a checker's trees are balanced by.
inline Clock CheckerClock(const Rules& rules) {
  return rules.max_depth && !rules.AlarmLimit() ? Clock::kDepth : Clock::kDelay;
}

}  // namespace tscgrid

#pragma once

#include "common/cells/figures.h"
#include "common/search/mapping/cell_mapper.h"

namespace tscgrid {

// The cells that the first `outputs` outputs need.
MappedCircuit FunctionOf(const MappedCircuit& circuit, int outputs);

Baseline MeasureBaseline(const MappedCircuit& plain, const Specification& specification,
                         const CellMapper& mapper);

// Lockstep has two of each flip-flop too, and compares only the outputs. Its delay is not measured.
Baseline MeasureClockedBaseline(const Netlist& plain, const CellMapper& mapper);

}  // namespace tscgrid

// From cells back to gates of two inputs, for a search to go on from.
#pragma once

#include "common/circuit/circuit.h"
#include "common/search/mapping/cell_mapper.h"

namespace tscgrid {

// Each net keeps its polarity and each cell its strength, so the cover is much the same again.
// `seed` gives the ports, and its locked gates stand for the first instances. Two more outputs
// become the rails. Fails if those instances are not the locked ones.
absl::StatusOr<Circuit> Unmap(const MappedCircuit& mapped, const CellMapper& mapper,
                              const Circuit& seed);

// The specification with each of its gates a cell, for --locked. One that is none yet takes the
// smallest cell of just its function. Fails, naming the gate, if there is none.
absl::StatusOr<Netlist> BindToCells(Netlist netlist, const Library& library);

}  // namespace tscgrid

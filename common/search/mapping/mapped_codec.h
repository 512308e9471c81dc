// A circuit of cells with its rails, as a genotype. docs/protocol.md gives the format.
#pragma once

#include <string>

#include "common/search/mapping/mapped_circuit.h"

namespace tscgrid {

std::string EncodeMapped(const MappedCircuit& circuit);

// Takes untrusted bytes. The result is well formed, and has only cells that are not marked
// dont_use or that the specification has. Nothing is known of what it computes.
absl::StatusOr<MappedCircuit> DecodeMapped(const std::string& bytes,
                                           const Specification& specification);

}  // namespace tscgrid

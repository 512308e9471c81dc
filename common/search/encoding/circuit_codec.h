// A circuit as bytes, for genotypes and seeds. docs/protocol.md gives the format.
#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/search/encoding/bit_stream.h"

namespace tscgrid {

// What the reader knows from the specification, and the bytes therefore leave out.
struct CircuitShape {
  int inputs = 0;
  int outputs = 0;
  int locked = 0;
  bool has_bindings = false;  // Its gates may have some, as they do with a library.
};

void WriteCircuit(const Circuit& circuit, BitWriter& writer);

// Takes untrusted bytes. The result is well formed, but nothing is known of what it computes.
absl::StatusOr<Circuit> ReadCircuit(const CircuitShape& shape, BitReader& reader);

// The same, for bytes that hold one circuit with no checks.
std::string EncodePlain(const Circuit& circuit);
absl::StatusOr<Circuit> DecodePlain(const CircuitShape& shape, const std::string& bytes);

}  // namespace tscgrid

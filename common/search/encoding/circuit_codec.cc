#include "common/search/encoding/circuit_codec.h"

#include "common/base/status.h"
#include "common/circuit/limits.h"

namespace tscgrid {

static_assert(kFirstInput + kMaxInputs + kMaxGates < 1 << 15,
              "an output's signal has 15 bits here, so a higher limit needs a new encoding");

void WriteCircuit(const Circuit& circuit, BitWriter& writer) {
  writer.Write(circuit.gates.size(), 16);
  writer.Write(circuit.checks.size(), 15);
  writer.Write(circuit.parity ? 1 : 0, 1);
  for (const Gate& gate : circuit.gates) {
    writer.Write(gate.function, 8);
    writer.Write(gate.a, 16);
    writer.Write(gate.b, 16);
  }
  for (const Literal output : circuit.outputs) {
    writer.Write(output.signal(), 15);
    writer.Write(output.inverted() ? 1 : 0, 1);
  }
  for (const Signal check : circuit.checks) writer.Write(check, 16);
}

absl::StatusOr<Circuit> ReadCircuit(const CircuitShape& shape, BitReader& reader) {
  Circuit circuit{.inputs = shape.inputs, .locked = shape.locked};
  const int gates = static_cast<int>(reader.Read(16));
  const int checks = static_cast<int>(reader.Read(15));
  circuit.parity = reader.Read(1) != 0;
  // Room is left for an inverter on every output.
  if (gates < shape.locked || gates + checks + shape.outputs > kMaxGates) {
    return BadInput("a circuit of ", gates, " gates and ", checks, " checks is out of range");
  }
  for (int i = 0; i < gates; ++i) {
    Gate gate;
    gate.function = reader.Read(8);
    gate.a = reader.Read(16);
    gate.b = reader.Read(16);
    if (gate.function > 15 || !ReadsA(gate.function) ||
        (!gate.has_two_inputs() && gate.a != gate.b)) {
      return BadInput("gate ", i, " is neither a two-input nor a one-input function");
    }
    if (std::max(gate.a, gate.b) >= circuit.signal_count()) {
      return BadInput("gate ", i, " reads a later signal");
    }
    circuit.Add(gate);
  }
  const auto read_signal = [&](int bits) -> absl::StatusOr<Signal> {
    const int signal = static_cast<int>(reader.Read(bits));
    if (signal >= circuit.signal_count()) return BadInput("there is no signal ", signal);
    return signal;
  };
  for (int j = 0; j < shape.outputs; ++j) {
    ASSIGN_OR_RETURN(const Signal signal, read_signal(15));
    circuit.outputs.emplace_back(signal, reader.Read(1) != 0);
  }
  for (int i = 0; i < checks; ++i) {
    ASSIGN_OR_RETURN(circuit.checks.emplace_back(), read_signal(16));
  }
  return circuit;
}

std::string EncodePlain(const Circuit& circuit) {
  BitWriter writer;
  WriteCircuit(circuit, writer);
  return std::move(writer).Finish();
}

absl::StatusOr<Circuit> DecodePlain(const CircuitShape& shape, const std::string& bytes) {
  BitReader reader(bytes);
  ASSIGN_OR_RETURN(Circuit circuit, ReadCircuit(shape, reader));
  if (!reader.AtEnd() || !circuit.checks.empty() || circuit.parity)
    return BadInput("this is not one plain circuit");
  return circuit;
}

}  // namespace tscgrid

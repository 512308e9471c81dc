#include "common/search/encoding/circuit_codec.h"

#include <algorithm>
#include <bit>

#include "common/base/status.h"
#include "common/circuit/limits.h"

namespace tscgrid {

namespace {

// In place of a count of gates, it says that the circuit has the wide form.
constexpr uint32_t kWideMark = 0xfffe;
// The same, with a binding after each gate.
constexpr uint32_t kBoundMark = 0xfffd;

// The limits of the first release, which reads no other form.
bool FitsNarrowForm(const Circuit& circuit) {
  return circuit.inputs <= 1024 &&
         circuit.gates.size() + circuit.checks.size() + circuit.outputs.size() <= 31'700;
}

// The widths of a circuit's fields. In the wide form a signal has as many bits as it might need.
struct Widths {
  bool wide;

  int gate_count() const { return wide ? 24 : 16; }
  int check_count() const { return wide ? 23 : 15; }
  int function() const { return wide ? 4 : 8; }
  int SignalAmong(int signals) const {
    return wide ? std::bit_width(static_cast<unsigned>(signals)) : 16;
  }
  int OutputAmong(int signals) const { return wide ? SignalAmong(signals) : 15; }
};

}  // namespace

void WriteCircuit(const Circuit& circuit, BitWriter& writer) {
  const bool is_bound = std::ranges::any_of(
      circuit.gates, [](const Gate& gate) { return gate.binding != Binding(); });
  const Widths widths{is_bound || !FitsNarrowForm(circuit)};
  if (widths.wide) writer.Write(is_bound ? kBoundMark : kWideMark, 16);
  writer.Write(circuit.gates.size(), widths.gate_count());
  writer.Write(circuit.checks.size(), widths.check_count());
  writer.Write(circuit.parity ? 1 : 0, 1);
  int signals = circuit.first_gate();
  for (const Gate& gate : circuit.gates) {
    writer.Write(gate.function, widths.function());
    writer.Write(gate.a, widths.SignalAmong(signals));
    writer.Write(gate.b, widths.SignalAmong(signals++));
    if (is_bound) writer.Write(gate.binding.cell(), 16);
  }
  for (const Literal output : circuit.outputs) {
    writer.Write(output.signal(), widths.OutputAmong(signals));
    writer.Write(output.inverted() ? 1 : 0, 1);
  }
  for (const Signal check : circuit.checks) writer.Write(check, widths.SignalAmong(signals));
}

absl::StatusOr<Circuit> ReadCircuit(const CircuitShape& shape, BitReader& reader) {
  Circuit circuit{.inputs = shape.inputs, .locked = shape.locked};
  const uint32_t first = reader.Read(16);
  const bool is_bound = shape.has_bindings && first == kBoundMark;
  const Widths widths{is_bound || first == kWideMark};
  const int gates = static_cast<int>(widths.wide ? reader.Read(widths.gate_count()) : first);
  const int checks = static_cast<int>(reader.Read(widths.check_count()));
  circuit.parity = reader.Read(1) != 0;
  // Room is left for an inverter on every output.
  if ((first == kBoundMark && !is_bound) || gates < shape.locked ||
      gates + checks + shape.outputs > kMaxGates) {
    return BadInput("a circuit of ", gates, " gates and ", checks, " checks is out of range");
  }
  for (int i = 0; i < gates; ++i) {
    Gate gate;
    gate.function = reader.Read(widths.function());
    gate.a = static_cast<Signal>(reader.Read(widths.SignalAmong(circuit.signal_count())));
    gate.b = static_cast<Signal>(reader.Read(widths.SignalAmong(circuit.signal_count())));
    if (is_bound) gate.binding = Binding::OfCell(static_cast<int>(reader.Read(16)));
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
    ASSIGN_OR_RETURN(const Signal signal, read_signal(widths.OutputAmong(circuit.signal_count())));
    circuit.outputs.emplace_back(signal, reader.Read(1) != 0);
  }
  for (int i = 0; i < checks; ++i) {
    ASSIGN_OR_RETURN(circuit.checks.emplace_back(),
                     read_signal(widths.SignalAmong(circuit.signal_count())));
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

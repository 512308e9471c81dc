#include "common/search/mapping/mapped_codec.h"

#include <bit>
#include <set>

#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/search/encoding/bit_stream.h"
#include "common/search/encoding/encodings.h"

namespace tscgrid {
namespace {

constexpr int kInstanceCountBits = 24;
constexpr int kCellBits = 16;

int NetBits(int nets) { return std::bit_width(static_cast<unsigned>(nets)); }

}  // namespace

std::string EncodeMapped(const MappedCircuit& circuit) {
  BitWriter writer;
  writer.Write(kCellsEncoding, 8);
  writer.Write(circuit.instance_count(), kInstanceCountBits);
  for (int i = 0; i < circuit.instance_count(); ++i) {
    writer.Write(circuit.cells[i], kCellBits);
    for (const int pin : circuit.PinsOf(i))
      writer.Write(pin, NetBits(circuit.first_instance() + i));
  }
  for (const int output : circuit.outputs) writer.Write(output, NetBits(circuit.net_count()));
  return std::move(writer).Finish();
}

absl::StatusOr<MappedCircuit> DecodeMapped(const std::string& bytes,
                                           const Specification& specification) {
  BitReader reader(bytes);
  if (reader.Read(8) != kCellsEncoding)
    return BadInput("this is not the genotype of a circuit of cells");
  const auto instances = static_cast<int>(reader.Read(kInstanceCountBits));
  if (instances > kMaxGates || 2 * instances > std::ssize(bytes))
    return BadInput("a circuit of ", instances, " cells is out of range");
  const auto& cells = specification.library->cells();
  std::set<const Cell*> given;
  for (const Node& node : specification.function.nodes) given.insert(node.cell.get());
  MappedCircuit circuit{.inputs = specification.function.input_count()};
  const auto read_nets = [&](size_t count) -> absl::StatusOr<std::vector<int>> {
    std::vector<int> nets(count);
    for (int& net : nets) {
      net = static_cast<int>(reader.Read(NetBits(circuit.net_count())));
      if (net >= circuit.net_count()) return BadInput("there is no net ", net, " yet");
    }
    return nets;
  };
  for (int i = 0; i < instances; ++i) {
    const uint32_t index = reader.Read(kCellBits);
    if (index >= cells.size() || !cells[index]->IsGate())
      return BadInput("cell ", i, " is no gate of the library");
    const Cell& cell = *cells[index];
    if (cell.dont_use && !given.contains(&cell))
      return BadInput("it has a ", cell.name, ", which is not to be used");
    ASSIGN_OR_RETURN(const std::vector<int> pins, read_nets(cell.inputs.size()));
    circuit.Add(static_cast<int>(index), pins);
  }
  ASSIGN_OR_RETURN(circuit.outputs, read_nets(specification.function.outputs.size() + 2));
  if (!reader.AtEnd()) return BadInput("the genotype has the wrong length");
  return circuit;
}

}  // namespace tscgrid

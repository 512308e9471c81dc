#include "common/search/memetic/genotype.h"

#include <bit>
#include <utility>

#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/encoding/encodings.h"

namespace tscgrid {

Genotype EncodeIndividual(const Individual& individual) {
  BitWriter writer;
  writer.Write(kMemeticEncoding, 8);
  const AnnealingSchedule& schedule = individual.schedule;
  for (const float field : {schedule.temperature, schedule.penalty_weight, schedule.length}) {
    writer.Write(std::bit_cast<uint32_t>(field), 32);
  }
  writer.Write(individual.line, 32);
  WriteCircuit(individual.circuit, writer);
  return std::move(writer).Finish();
}

absl::StatusOr<Individual> DecodeIndividual(const Genotype& genotype, const Circuit& seed,
                                            const Rules& rules) {
  BitReader reader(genotype);
  if (reader.Read(8) != kMemeticEncoding) return BadInput("this is not a memetic genotype");
  const auto field = [&] { return std::bit_cast<float>(reader.Read(32)); };
  Individual individual{.schedule = AnnealingSchedule{field(), field(), field()}.Clamped()};
  individual.line = reader.Read(32);
  Circuit& circuit = individual.circuit;
  ASSIGN_OR_RETURN(
      circuit,
      ReadCircuit({seed.inputs, static_cast<int>(seed.outputs.size()), seed.locked}, reader));
  if (!reader.AtEnd()) return BadInput("the genotype has the wrong length");
  if (circuit.checks.size() != 2) return BadInput("the genotype does not have two rails");
  if (rules.locked && !KeepsLocked(circuit, seed)) {
    return BadInput("the genotype changes the locked circuit");
  }
  return individual;
}

}  // namespace tscgrid

#include "common/search/sampled/migrant.h"

#include <algorithm>
#include <utility>

#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/search/blocks/block_genotype.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/encoding/encodings.h"
#include "common/search/mapping/mapped_codec.h"
#include "common/search/mapping/unmapping.h"
#include "common/search/memetic/genotype.h"

namespace tscgrid {
namespace {

absl::StatusOr<Circuit> Vetted(Circuit circuit, size_t checks, const SampledSetup& setup) {
  if (circuit.checks.size() != checks)
    return BadInput("the genotype does not have ", checks, " rails");
  // A plan may be a decision diagram that is far larger than the seed.
  const int most =
      checks > 0 ? setup.most_gates() : std::max(kMaxPlainGates, setup.seed.total_gates());
  if (circuit.total_gates() > most)
    return BadInput("the circuit is over the limit of ", most, " gates for this search");
  circuit.roles = setup.seed.roles;
  if (setup.prover.rules().locked && !KeepsLocked(circuit, setup.seed))
    return BadInput("the genotype changes the locked circuit");
  return circuit;
}

absl::StatusOr<Circuit> ReadVetted(size_t predictions, size_t checks, const SampledSetup& setup,
                                   BitReader& reader) {
  const Circuit& seed = setup.seed;
  ASSIGN_OR_RETURN(Circuit circuit,
                   ReadCircuit({seed.inputs, static_cast<int>(seed.outputs.size() + predictions),
                                seed.locked, setup.cells != nullptr},
                               reader));
  return Vetted(std::move(circuit), checks, setup);
}

}  // namespace

Genotype EncodeLine(const LineMigrant& line) {
  BitWriter writer;
  writer.Write(kLineEncoding, 8);
  line.recipe.Write(writer);
  writer.Write(std::min(line.passes, 15), 4);
  const std::vector<int>& group_of = line.plan.group_of;
  writer.Write(group_of.empty() ? 0 : line.plan.circuit.outputs.size() - group_of.size(), 4);
  for (const int group : group_of) writer.Write(group, 4);
  WriteCircuit(line.plan.circuit, writer);
  writer.Write(line.finished ? 1 : 0, 1);
  if (line.finished) WriteCircuit(*line.finished, writer);
  return std::move(writer).Finish();
}

Genotype EncodeWhole(const Circuit& finished, const CellMapper* cells) {
  if (cells != nullptr) return EncodeMapped(cells->Map(finished));
  BitWriter writer;
  writer.Write(kWholeEncoding, 8);
  WriteCircuit(finished, writer);
  return std::move(writer).Finish();
}

absl::StatusOr<Circuit> DecodeFinished(const Genotype& genotype, const SampledSetup& setup) {
  if (setup.cells != nullptr) {
    ASSIGN_OR_RETURN(const MappedCircuit mapped,
                     DecodeMapped(genotype, setup.prover.specification()));
    ASSIGN_OR_RETURN(Circuit circuit, Unmap(mapped, *setup.cells, setup.seed));
    return Vetted(std::move(circuit), 2, setup);
  }
  BitReader reader(genotype);
  const uint32_t encoding = reader.Read(8);
  if (encoding == kBlocksEncoding) {
    ASSIGN_OR_RETURN(const Circuit blocks, DecodeBlocks(genotype, setup.seed));
    ASSIGN_OR_RETURN(Circuit circuit, FinishBlocks(blocks, setup.first_words));
    return Vetted(std::move(circuit), 2, setup);
  }
  if (encoding == kMemeticEncoding) {
    ASSIGN_OR_RETURN(Individual individual,
                     DecodeIndividual(genotype, setup.seed, setup.prover.rules()));
    return Vetted(std::move(individual.circuit), 2, setup);
  }
  if (encoding != kWholeEncoding)
    return BadInput("this is not the genotype of a circuit with rails");
  ASSIGN_OR_RETURN(Circuit circuit, ReadVetted(0, 2, setup, reader));
  if (!reader.AtEnd()) return BadInput("the genotype has the wrong length");
  return circuit;
}

absl::StatusOr<LineMigrant> DecodeMigrant(const Genotype& genotype, const SampledSetup& setup) {
  BitReader reader(genotype);
  if (reader.Read(8) != kLineEncoding) {
    ASSIGN_OR_RETURN(Circuit finished, DecodeFinished(genotype, setup));
    Plan plan = PlanOf(finished);
    if (plan.circuit.gate_count() > kMaxPlainGates) plan.circuit = setup.seed;
    const size_t groups = RecoverGroups(finished).groups.size();
    const bool is_duplicate =
        groups > 1 && 2 * std::ssize(setup.seed.outputs) < 5 * static_cast<ptrdiff_t>(groups);
    return LineMigrant{Recipe::Default(is_duplicate ? Scheme::kDuplication : Scheme::kTwins),
                       std::move(plan), std::move(finished)};
  }
  LineMigrant line{Recipe::Read(reader)};
  line.passes = static_cast<int>(reader.Read(4));
  const uint32_t groups = reader.Read(4);
  if ((groups > 0) != (line.recipe.scheme == Scheme::kPrediction) ||
      groups > setup.seed.outputs.size())
    return BadInput("the genotype's groups do not fit its scheme");
  for (size_t j = 0; groups > 0 && j < setup.seed.outputs.size(); ++j)
    line.plan.group_of.push_back(static_cast<int>(reader.Read(4) % groups));
  ASSIGN_OR_RETURN(line.plan.circuit, ReadVetted(groups, 0, setup, reader));
  line.plan.circuit.parity = false;
  if (reader.Read(1) != 0) {
    ASSIGN_OR_RETURN(line.finished, ReadVetted(0, 2, setup, reader));
  }
  if (!reader.AtEnd()) return BadInput("the genotype has the wrong length");
  return line;
}

}  // namespace tscgrid

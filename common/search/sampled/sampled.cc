#include "common/search/sampled/sampled.h"

#include <utility>

#include "common/base/status.h"
#include "common/search/blocks/block_genotype.h"
#include "common/search/encoding/encodings.h"
#include "common/search/sampled/conditions.h"
#include "common/search/sampled/migrant.h"
#include "common/search/sampled/sampled_island.h"

namespace tscgrid {
namespace {

class SampledStrategy final : public Strategy {
 public:
  explicit SampledStrategy(SampledSetup setup) : setup_(std::move(setup)) {}

  std::unique_ptr<Island> MakeIsland(uint64_t seed, std::stop_token stop) const override {
    return NewSampledIsland(setup_, seed, std::move(stop));
  }

  int most_gates() const override { return setup_.most_gates(); }

  absl::Status CheckForm(const Genotype& genotype) const override {
    const uint32_t encoding = BitReader(genotype).Read(8);
    if (encoding == kBlocksEncoding && setup_.cells == nullptr)
      return DecodeBlocks(genotype, setup_.seed).status();
    if (encoding == kMemeticEncoding && setup_.scout != nullptr)
      return setup_.scout->CheckForm(genotype);
    return encoding == kLineEncoding ? DecodeMigrant(genotype, setup_).status()
                                     : Decode(genotype).status();
  }

  absl::StatusOr<Genotype> Encode(const Circuit& circuit) const override {
    return EncodeWhole(circuit, setup_.cells);
  }

  absl::StatusOr<Circuit> Decode(const Genotype& genotype) const override {
    return DecodeFinished(genotype, setup_);
  }

 private:
  const SampledSetup setup_;
};

}  // namespace

std::unique_ptr<Strategy> NewSampledStrategy(SampledSetup setup) {
  return std::make_unique<SampledStrategy>(std::move(setup));
}

absl::StatusOr<std::unique_ptr<Strategy>> NewSampledStrategy(
    const PreparedSeed& seed, const Specification& specification, const Rules& rules,
    const CostModel& model, std::shared_ptr<const Strategy> scout) {
  ASSIGN_OR_RETURN(Circuit conditions, ConditionsOf(specification, rules));
  const CellMapper* const cells = CellMapper::In(model);
  return NewSampledStrategy(SampledSetup{
      cells != nullptr && !rules.locked ? cells->ChoosePolarities(seed.circuit) : seed.circuit,
      std::move(conditions), seed.Sample(specification, rules), Prover(specification, rules), model,
      std::move(scout)});
}

}  // namespace tscgrid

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
    if (encoding == kBlocksEncoding) return DecodeBlocks(genotype, setup_.seed).status();
    return encoding == kLineEncoding ? DecodeMigrant(genotype, setup_).status()
                                     : Decode(genotype).status();
  }

  absl::StatusOr<Genotype> Encode(const Circuit& circuit) const override {
    return EncodeWhole(circuit);
  }

  absl::StatusOr<Circuit> Decode(const Genotype& genotype) const override {
    return DecodeFinished(genotype, setup_);
  }

 private:
  const SampledSetup setup_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Strategy>> NewSampledStrategy(const PreparedSeed& seed,
                                                             const Specification& specification,
                                                             const Rules& rules,
                                                             const CostModel& model) {
  ASSIGN_OR_RETURN(Circuit conditions, ConditionsOf(specification, rules));
  return std::make_unique<SampledStrategy>(SampledSetup{seed.circuit, std::move(conditions),
                                                        seed.Sample(specification, rules),
                                                        Prover(specification, rules), model});
}

}  // namespace tscgrid

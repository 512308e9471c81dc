#include "common/search/sampled/scout.h"

#include <utility>

namespace tscgrid {

// It may be refused, since some circuits are TSC in cells and not in gates.
void Scout::Adopt(Circuit finished) {
  for (Gate& gate : finished.gates) gate.binding = {};
  if (std::exchange(adopted_, finished) == finished) return;
  const bool has_news = reported_ != island_->best_score();
  if (const absl::StatusOr<Genotype> genotype = strategy_.Encode(finished); genotype.ok())
    island_->Immigrate(*genotype).IgnoreError();
  if (!has_news) reported_ = island_->best_score();
}

std::optional<Circuit> Scout::Report() {
  const bool has_news = std::exchange(reported_, island_->best_score()) != island_->best_score();
  const std::optional<Genotype> genotype = has_news ? island_->Best() : island_->Emigrant();
  if (!genotype) return std::nullopt;
  absl::StatusOr<Circuit> circuit = strategy_.Decode(*genotype);
  return circuit.ok() ? std::optional(*std::move(circuit)) : std::nullopt;
}

}  // namespace tscgrid

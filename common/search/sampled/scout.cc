#include "common/search/sampled/scout.h"

#include <utility>

namespace tscgrid {

std::optional<Circuit> Scout::Report() {
  const bool has_news = std::exchange(reported_, island_->best_score()) != island_->best_score();
  const std::optional<Genotype> genotype = has_news ? island_->Best() : island_->Emigrant();
  if (!genotype) return std::nullopt;
  absl::StatusOr<Circuit> circuit = strategy_.Decode(*genotype);
  return circuit.ok() ? std::optional(*std::move(circuit)) : std::nullopt;
}

}  // namespace tscgrid

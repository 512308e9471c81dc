// The paper's four genetic operators. None changes a locked field.
#pragma once

#include <algorithm>
#include <array>

#include "common/base/random.h"
#include "common/search/paper/layout.h"

namespace tscgrid {

enum class Operator { kCrossover, kBitMutation, kGeneCopy, kRouting };

inline constexpr int kPopulation = 32;
inline constexpr int kElites = 2;

// How each of a generation's other members is made.
inline constexpr auto kOffspring = [] {
  std::array<Operator, kPopulation - kElites> plan{};
  auto* next = std::fill_n(plan.begin(), 6, Operator::kCrossover);
  next = std::fill_n(next, 16, Operator::kBitMutation);
  next = std::fill_n(next, 2, Operator::kGeneCopy);
  std::fill(next, plan.end(), Operator::kRouting);
  return plan;
}();

// Replaces the bits of `child` from a random point on with those of `other`.
void CrossOver(const Layout& layout, const Genes& other, Genes& child, Random& random);

void FlipOneBit(const Layout& layout, Genes& genes, Random& random);

// Overwrites one gene with another.
void CopyOneGene(const Layout& layout, Genes& genes, Random& random);

// Points one address, of a gate or of an output, at any other gate or input.
void Reroute(const Layout& layout, Genes& genes, Random& random);

}  // namespace tscgrid

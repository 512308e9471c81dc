// What islands of a sampled search exchange, and the records that they claim. docs/protocol.md
// gives the formats.
#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "common/search/island/strategy.h"
#include "common/search/sampled/plan.h"
#include "common/search/sampled/setup.h"

namespace tscgrid {

// A line of descent. With no finished circuit it is only a plan.
struct LineMigrant {
  Recipe recipe;
  Plan plan;
  std::optional<Circuit> finished;
  int passes = 0;  // Of a newcomer, up to 15. Any other line has 0.
};

Genotype EncodeLine(const LineMigrant& line);
// For a circuit whose two checks are its rails.
Genotype EncodeWhole(const Circuit& finished, const CellMapper* cells = nullptr);

// Both take untrusted bytes, and fail if those are malformed, far too large, or change what is
// locked. A record of any encoding is a migrant too, whose plan is its function gates.
absl::StatusOr<Circuit> DecodeFinished(const Genotype& genotype, const SampledSetup& setup);
absl::StatusOr<LineMigrant> DecodeMigrant(const Genotype& genotype, const SampledSetup& setup);

}  // namespace tscgrid

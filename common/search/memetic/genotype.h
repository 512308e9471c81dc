#pragma once

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/circuit/specification.h"
#include "common/search/island/strategy.h"
#include "common/search/walk/annealing_schedule.h"

namespace tscgrid {

struct Individual {
  Circuit circuit;
  AnnealingSchedule schedule;
  uint32_t line = 0;  // Random, and shared by an individual with its descendants on any island.
};

// The circuit has its two rails built, so that a genotype means one exact netlist.
Genotype EncodeIndividual(const Individual& individual);

// Takes untrusted bytes, and fails if they are malformed or change what is locked in `seed`.
absl::StatusOr<Individual> DecodeIndividual(const Genotype& genotype, const Circuit& seed,
                                            const Rules& rules);

}  // namespace tscgrid

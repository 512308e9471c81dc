#pragma once

#include <vector>

#include "common/circuit/specification.h"
#include "common/search/blocks/fabric.h"
#include "common/sim/simulator.h"

namespace tscgrid {

// Every pattern of a small plain circuit's inputs, with what it computes. Only the patterns that
// `occurs` marks count as tests; with none, all do.
WordSet PatternsOf(const Circuit& local, const std::vector<bool>& occurs = {});

// What all islands of a search by blocks share: the seed, and its values on a sample of applied
// words. Immutable.
class Terrain {
 public:
  // The seed's outputs have true polarity.
  Terrain(const Circuit& seed, const std::vector<InputWord>& sample, const Rules& rules);

  const Fabric& fabric() const { return fabric_; }
  const Circuit& seed() const { return fabric_.plain(); }
  const WordSet& sample() const { return sample_; }
  const Rules& rules() const { return rules_; }

  // A pattern counts as a test if some word of the sample brings it to the region's inputs.
  WordSet PatternsFor(const Region& region) const;

 private:
  const Fabric fabric_;
  const WordSet sample_;
  const Rules rules_;
  Simulator values_{sample_};
};

}  // namespace tscgrid

#pragma once

#include <vector>

#include "common/base/random.h"
#include "common/cost/cost_model.h"
#include "common/search/memetic/genotype.h"

namespace tscgrid {

// A few TSC circuits, ranked by cost, and at most one from each line of descent. So neither a lucky
// parent nor a stream of migrants can fill an island with copies of one circuit.
class Population {
 public:
  // `model` outlives the population.
  explicit Population(const CostModel& model) : model_(model) {}

  bool empty() const { return members_.empty(); }

  // By rank. The population is not empty.
  const Individual& Select(Random& random) const;

  // Offers a founder or an immigrant, whose `cost` includes its rails. It has to match the member
  // of its own line if there is one, and otherwise the worst member if there is no room.
  void Admit(Individual newcomer, Cost cost);

  // Offers a member's offspring. A dearer one is sometimes taken, which lets a line leave a basin.
  void OfferOffspring(Individual child, Cost cost, Random& random);

 private:
  struct Member {
    Individual individual;
    Cost cost;
  };

  std::vector<Member>::iterator FindLine(uint32_t line);

  const CostModel& model_;
  std::vector<Member> members_;  // Best first, and among equals the newest.
};

}  // namespace tscgrid

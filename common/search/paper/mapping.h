#pragma once

#include <cstdint>
#include <vector>

#include "common/base/random.h"
#include "common/circuit/circuit.h"
#include "common/search/paper/layout.h"

namespace tscgrid {

// Maps genes to a feed-forward circuit, by a depth-first search from each output and rail in turn.
// Genes that the search does not reach are left out. An unlocked gene whose function is a constant
// or a copy of one input is a wire, and an input that a function ignores is not followed.
class Mapper {
 public:
  // `layout` outlives the mapper.
  explicit Mapper(const Layout& layout) : layout_(layout) {}

  // A loop is broken by rerouting to a random input. That is written back into the genes, so that
  // they map the same way everywhere afterwards.
  void Map(Genes& genes, Random& random, Circuit& circuit);

 private:
  enum class Mark : uint8_t { kUnseen, kOnPath, kDone };

  Literal Resolve(int address, Genes& genes, Random& random, Circuit& circuit);

  const Layout& layout_;
  // By address.
  std::vector<Mark> marks_;
  std::vector<Literal> literals_;
  std::vector<int> path_;
};

}  // namespace tscgrid

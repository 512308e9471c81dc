#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/search/blocks/block_walk.h"
#include "common/search/blocks/mosaic.h"

namespace tscgrid {

// An attempt on one neighbourhood of a mosaic, a move at a time. The mosaic may change meanwhile.
class Renovation {
 public:
  // Polishes the block of `gate` or, with `recut`, cuts it and some neighbours anew. A region gets
  // `effort` moves for each of its gates. All that is given by reference outlives it.
  Renovation(const Terrain& terrain, Mosaic& mosaic, Signal gate, bool recut, int64_t effort,
             Random& random);

  // False once it is over, with the result in the mosaic if it costs no more.
  bool Step();

 private:
  void Recut();
  void StartWalk();
  bool Conclude();

  const Terrain& terrain_;
  Mosaic& mosaic_;
  const int64_t effort_;
  Random& random_;
  Blocks old_;
  std::vector<Region> regions_;
  Blocks new_;  // By region. Null until it has one.
  size_t current_ = 0;
  int rounds_left_ = 0;
  std::optional<BlockWalk> walk_;
};

}  // namespace tscgrid

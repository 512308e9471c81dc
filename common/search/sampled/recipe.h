// How a line of descent makes a checked circuit. Each line carries its own, and its offspring try
// variations, so the search learns what suits the circuit and migrants take that along.
#pragma once

#include "common/base/random.h"
#include "common/search/encoding/bit_stream.h"
#include "common/search/rewiring/sampled_walk.h"

namespace tscgrid {

enum class Scheme {
  kDuplication,  // A second copy, and a group for each output.
  kTwins,        // A twin for each fan-out-free region, all in one group.
  kPrediction,   // Logic that predicts the parities of groups of outputs, and twins for what is
                 // shared.
};
inline constexpr int kSchemes = 3;

struct Recipe {
  Scheme scheme = Scheme::kDuplication;
  Surcharges surcharges;
  float plain_temperature = 0;
  float checked_temperature = 0;
  float penalty_weight = 0;  // At the start of a pass.
  float checker_levels =
      0;  // Of a limit on depth, those that the plain circuit leaves to the checker.

  static Recipe Default(Scheme scheme);
  Recipe Varied(Random& random) const;

  void Write(BitWriter& writer) const;
  // Takes any bits, and brings every field into its range.
  static Recipe Read(BitReader& reader);
};

}  // namespace tscgrid

#pragma once

#include <vector>

#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/sampled/annealing_pass.h"

namespace tscgrid {

// Anneals a plain circuit for its cost alone.
class PlainPass {
 public:
  // The first two, `registers` and `random` outlive it.
  PlainPass(const Circuit& conditions, const std::vector<InputWord>& words,
            const Registers* registers, const Circuit& start, int64_t moves, const CostModel& model,
            Random& random)
      : words_(conditions, words, registers),
        pass_({start},
              {.plain = Surcharges(),
               .start = {tuning::kRecipePlainTemperature},
               .moves = moves,
               .cells = CellMapper::In(model),
               .most_whole_gates = tuning::kMostWholeGates},
              words_, random),
        in_cells_(model.is_area()) {}

  // False once it is over.
  bool Step() { return pass_.Step(); }
  Circuit result() const { return in_cells_ ? pass_.circuit().logic : Tidy(pass_.circuit().logic); }

 private:
  WordStore words_;
  AnnealingPass pass_;
  const bool in_cells_;
};

}  // namespace tscgrid

// Finds a good code by successive halving. Each entrant's logic is shrunk for a while, and the
// better ones go on for longer.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/search/clocked/clocked_design.h"
#include "common/search/clocked/code_choice.h"
#include "common/search/clocked/plain_pass.h"

namespace tscgrid {

class CodeTournament {
 public:
  struct Entrant {
    StateCode code;
    std::unique_ptr<SampledSetup> setup;  // Its seed is the best logic so far.
    double overhead = 0;                  // These two are in gates.
    double price = 0;
  };

  // The first two and `random` outlive it. `gates` is a guess at the size of the logic.
  CodeTournament(const ClockedDesign& design, const CodeProposer& proposer,
                 std::vector<StateCode> invited, int64_t moves, int gates, Random& random);

  // False once there is a winner.
  bool Step();
  Entrant& winner() { return entrants_[0]; }

 private:
  void Rate(Entrant& entrant, const Circuit& logic) const;
  bool Enter();

  const ClockedDesign& design_;
  const CodeProposer& proposer_;
  Random& random_;
  std::vector<StateCode> invited_;
  const int64_t moves_per_round_;
  size_t size_;  // Of this round.
  int round_ = 0;
  size_t turn_ = 0;
  std::vector<Entrant> entrants_;
  std::optional<PlainPass> pass_;
};

}  // namespace tscgrid

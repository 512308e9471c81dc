// Says what a sampled island's circuits are worth: at first from the words at hand, and in the end
// by proof.
#pragma once

#include <optional>
#include <stop_token>

#include "common/search/sampled/line.h"
#include "common/search/sampled/migrant.h"
#include "common/search/sampled/setup.h"

namespace tscgrid {

class LineJudge {
 public:
  struct Outcome {
    bool unsettled = false;
    // Without a redundancy that the prover found, or with checks on the gates that it could not
    // settle.
    std::optional<Line> repaired;
    std::optional<Signal> weak_gate;  // One with a silent error, if that is all that is wrong.
  };

  // The first two outlive it.
  LineJudge(const SampledSetup& setup, WordStore& words, std::stop_token stop);

  // On the words at hand: its outputs are the seed's, with their parities, and it raises no alarm.
  bool SeemsRight(const LineMigrant& migrant);
  bool IsProvedRight(const Circuit& function) const;

  // Builds the checker of a line that its walk found `sound`, and ranks it.
  void Finish(Line& line, bool sound);
  void Rank(Line& line);
  // Of the lines that it has ranked.
  const std::optional<CellFigures>& nearest() const { return nearest_; }

  // For a finished line, which it marks if it is TSC. The word of a silent error is learnt.
  Outcome Prove(Line& line);

 private:
  double ExcessOf(const CellFigures& figures) const;
  // With the signal that each net's faults are those of.
  std::pair<Netlist, std::vector<Signal>> NetlistOf(const Circuit& circuit) const;
  Line SimplifiedCell(Line line, Netlist netlist, const Fault& untestable);
  std::optional<Line> WithWholeXors(Line line, const std::vector<Signal>& signals,
                                    const std::vector<Fault>& untested);
  Line Guarded(Line line, const std::vector<Signal>& gates);
  Line Simplified(Line line, Signal gate, const Fault& untestable);
  bool SeemsRight(const Circuit& circuit, const std::vector<int>& group_of, const Rows& wanted,
                  const Rows& conditions);

  const SampledSetup& setup_;
  const Rules& rules_;
  WordStore& words_;
  const std::stop_token stop_;
  std::optional<CellFigures> nearest_;
};

}  // namespace tscgrid

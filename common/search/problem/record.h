// From an island's bytes to a proved circuit.
#pragma once

#include <array>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "common/cost/front.h"
#include "common/search/problem/problem.h"

namespace tscgrid {

// The size of a circuit without checking. Its cost has any flip-flops too.
struct PlainSize {
  Cost cost;
  int gates = 0;
  std::optional<Baseline> cells;  // With a library.
};

inline PlainSize Smaller(const PlainSize& a, const PlainSize& b) { return b.cost < a.cost ? b : a; }

// A circuit that the prover has found TSC, or fault-secure where the rules accept that. Only
// ProveRecord makes one.
struct Record {
  Genotype genotype;
  Netlist netlist;
  Verdict verdict;
  std::array<double, 4> fitness{};  // The paper's (f_f, f_ST, f_FS, f_p).
  Cost cost;
  PlainSize function;  // Of the gates that the outputs need.

  Score score() const { return {cost, verdict.depth}; }
  TradeOff trade_off() const {
    return {cost, verdict.cells ? verdict.cells->delay.value_or(0) : verdict.depth};
  }
};

// Takes untrusted bytes, and fails unless they encode a TSC circuit of two-input gates or of the
// library's cells: with kResourceExhausted if the solver cannot tell, and with kCancelled if it is
// stopped. What is proved is the BLIF text read back, so the proof covers the writer too.
absl::StatusOr<Record> ProveRecord(const Problem& problem, const Genotype& genotype,
                                   const ProofControl& control = {});

// The two halves of that, for a caller who wants the cost before it pays for the proof.
struct Candidate {
  Netlist netlist;
  Score score;
};
absl::StatusOr<Candidate> DecodeRecord(const Problem& problem, const Genotype& genotype);
absl::StatusOr<Record> ProveRecord(const Problem& problem, const Genotype& genotype,
                                   const Candidate& decoded, const ProofControl& control);

// Where it would stand on a front.
TradeOff TradeOffOf(const Problem& problem, const Candidate& decoded);

// The seed's, or the specification's if that is of cells already, and smaller.
PlainSize FirstPlainSize(const Problem& problem);

// The size of an untrusted EncodePlain circuit, if it computes the function. With a locked netlist
// the answer is always that netlist's. It fails as ProveRecord does.
absl::StatusOr<PlainSize> ProvePlain(const Problem& problem, const std::string& encoded,
                                     const std::stop_token& stop = {});

}  // namespace tscgrid

// From an island's bytes to a proved circuit.
#pragma once

#include <array>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "common/search/problem/problem.h"

namespace tscgrid {

// A circuit that the prover has found TSC. Only ProveRecord makes one.
struct Record {
  Genotype genotype;
  Netlist netlist;
  Verdict verdict;
  std::array<double, 4> fitness{};  // The paper's (f_f, f_ST, f_FS, f_p).
  Cost cost;
  Cost function_cost;  // Of the gates that the outputs need: a circuit without checking.

  Score score() const { return {cost, verdict.depth}; }
};

// Takes untrusted bytes, and fails unless they encode a TSC circuit of two-input gates: with
// kResourceExhausted if the solver cannot tell, and with kCancelled if it is stopped. What is
// proved is the BLIF text read back, so the proof covers the writer too.
absl::StatusOr<Record> ProveRecord(const Problem& problem, const Genotype& genotype,
                                   const ProofControl& control = {});

// The two halves of that, for a caller who wants the cost before it pays for the proof.
absl::StatusOr<Circuit> DecodeRecord(const Problem& problem, const Genotype& genotype);
absl::StatusOr<Record> ProveRecord(const Problem& problem, const Genotype& genotype,
                                   const Circuit& decoded, const ProofControl& control);

// The cost of an untrusted EncodePlain circuit, if it computes the function. With a locked netlist
// the answer is always that netlist's. It fails as ProveRecord does.
absl::StatusOr<Cost> ProvePlain(const Problem& problem, const std::string& encoded,
                                const std::stop_token& stop = {});

}  // namespace tscgrid

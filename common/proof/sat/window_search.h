// Guesses how a long sum of nets falls into short ones that are each constant by themselves.
// Nothing here is trusted: decomposition.h proves each window before it is used.
#pragma once

#include <stop_token>
#include <vector>

#include "common/proof/sat/equation.h"

namespace tscgrid::sat {

// Its equation holds whatever values enter its nodes.
struct Window {
  NetSet nodes;
  Equation equation;
};

// Two sets of values for every net.
struct NetSamples {
  std::vector<std::vector<Bits>> real;  // From simulation, by batch.
  std::vector<std::vector<Bits>> free;  // Random, as if each net were an input.
};

// Windows whose equations add up to as much of `check` as it can account for. Where a net that is
// `kept` turns up in the sum, it is left there.
std::vector<Window> FindWindows(const Topology& topology, const Equation& check,
                                const NetSamples& samples, const std::vector<bool>& kept,
                                const std::stop_token& stop);

}  // namespace tscgrid::sat

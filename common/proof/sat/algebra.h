// Backward rewriting over GF(2). A question becomes a polynomial, the product of its edges, and
// each vertex in it is replaced by its definition. If nothing is left, there is no solution. Terms
// cancel as soon as they meet, so this settles the long XORs of a parity checker, which a SAT
// solver cannot. It is of no use on much else.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/proof/sat/solver.h"

namespace tscgrid::sat {

// The vertices, in the order in which replacing them leaves nothing. There is none if the question
// has a solution, or if telling would take more than that many terms.
std::optional<std::vector<int>> RewriteToZero(const Graph& graph, const Question& question,
                                              int64_t most_terms);

}  // namespace tscgrid::sat

// Sees through two-rail checker cells, however their gates are written.
//
// The outputs of such a cell differ exactly when both of its input pairs do. In general: if the
// values on a small cut for which an equation holds form an affine space, the equation can give way
// to those that define the space. A tree of cells thus becomes one equation for each pair that it
// compares.
#pragma once

#include <string>
#include <vector>

#include "common/proof/sat/equation.h"
#include "common/proof/sat/solver.h"

namespace tscgrid::sat {

struct Checks {
  // With no fault in `nodes`, the rails are equal exactly when one of these fails.
  std::vector<Equation> equations;
  NetSet nodes;  // None leads to an output.
  std::string certificate;
};

Checks SplitTwoRailCells(const Topology& topology, const Effort& effort);

}  // namespace tscgrid::sat

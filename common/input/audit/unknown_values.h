// Where a simulator has an x or a z, tscgrid has a 0. That is harmless only if no output can tell,
// which three-valued logic shows: an output that it finds to be 0 or 1 is so for any value there.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/formats/design.h"
#include "common/proof/sat/graph.h"
#include "common/proof/sat/solver.h"

namespace tscgrid {

class TernaryLogic {
 public:
  // Those of `signals` that are unknown values count as such. `netlist` outlives it.
  TernaryLogic(const Netlist& netlist, std::span<const FlatSignal> signals);

  // False too if that is too hard to show.
  bool IsAlways(Net net, bool value);

  struct Exposure {
    Net output;
    Net source;
    std::optional<InputWord> word;  // Nothing if the solver could not tell whether there is one.
  };
  // Some output that can be unknown, and why.
  std::optional<Exposure> FindExposure();

 private:
  sat::Edge IsUnknown(Net net) { return graph_.And(may_[net], sat::Not(must_[net])); }
  sat::Edge Matches(const Node& node, const std::string& cube, bool surely);
  Net SourceOf(Net net, const std::optional<InputWord>& word);

  const Netlist& netlist_;
  sat::Graph graph_;
  sat::Solver solver_;
  std::vector<sat::Edge> may_;  // By net, where it may be 1, and where it must.
  std::vector<sat::Edge> must_;
  std::vector<bool> is_guard_;
};

// Refuses a netlist in which an output can depend on a z, on a net with no driver, or on a
// comparison with an x or a z. Warns of each line whose x can reach one.
absl::StatusOr<std::vector<std::string>> AuditUnknownValues(const Netlist& netlist,
                                                            std::span<const FlatSignal> signals,
                                                            const Places& places);

}  // namespace tscgrid

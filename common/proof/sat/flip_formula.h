// The question whether a flip can corrupt an output with no alarm.
#pragma once

#include <string>
#include <vector>

#include "common/proof/sat/decomposition.h"
#include "common/proof/sat/region.h"

namespace tscgrid::sat {

// Which gates a step covers, and how far it follows their faults. A net that a fault may reach, and
// that is not among `nodes`, is a free variable. So only a step that has all nodes is exact, and
// any other errs towards finding a silent error.
struct FlipScope {
  NetSet gates;
  NetSet nodes;
  // One question for each gate, all of which are among the nodes. Otherwise one for them all, and
  // none is.
  bool each = true;
  // The circuit over its inputs. Without it, the nets that enter the nodes are free too.
  const Encoding* whole = nullptr;

  // For a certificate.
  std::string Lines(const Topology& topology) const;
};

class FlipFormula {
 public:
  // All three outlive the formula. With a false alarm there is no decomposition, and the scope is
  // exact.
  FlipFormula(const Topology& topology, const Decomposition* decomposition, const FlipScope& scope);

  const Graph& graph() { return good_.graph(); }
  const std::vector<Question>& questions() const { return questions_; }

 private:
  Question SilentError(Net gate);
  bool IsReached(Net net);
  Edge Bad(Net net);
  Edge Changes(Net net);
  Edge CorruptsAnOutput();
  Edge Escapes();
  Edge Alarms();

  const Topology& topology_;
  const Decomposition* const decomposition_;
  const FlipScope& scope_;
  Region good_;
  std::vector<bool> reached_;  // By net, up to the level below.
  int reached_level_ = -1;
  Net flipped_ = 0;
  absl::flat_hash_map<Net, Edge> bad_;
  std::vector<Question> questions_;
};

}  // namespace tscgrid::sat

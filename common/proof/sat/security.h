// Fault security. On any one word, a fault either flips its gate's output or does nothing, and one
// of the two faults on that output does flip it. So there is one question a gate, and it is asked
// in the smallest form that answers it.
#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <vector>

#include "common/proof/sat/flip_formula.h"

namespace tscgrid::sat {

class SecurityProof {
 public:
  struct SilentFlip {
    Net gate;
    InputWord word;
  };

  // All that is given by reference outlives the proof. With a false alarm, there is no
  // decomposition, and only ProveExactly may be called.
  SecurityProof(const Topology& topology, const Decomposition* decomposition, const Effort& effort,
                int threads, std::atomic<int>& open);

  // Each of these takes the gates that are still open, and they are best called in this order.

  // With free values around a few nodes. It can only confirm.
  void ProveLocally();
  // For many gates at once, through the checker alone. It can only confirm.
  void ProveInGroups(const Encoding& whole);
  // It ends at the first silent error, or at the first gate that it cannot settle.
  void ProveExactly(const Encoding& whole);

  const NetSet& open() const { return open_; }
  const std::optional<SilentFlip>& silent_flip() const { return silent_flip_; }
  const std::string& certificate() const { return certificate_; }

 private:
  struct Proved {
    NetSet gates;
    std::string certificate;
  };

  // Those of the scope's gates that it shows to be secure.
  Proved Attempt(FlipScope scope, int conflicts) const;
  Proved ProveAround(const NetSet& gates) const;
  Proved ProveThroughChecker(const NetSet& gates, const Encoding* whole) const;
  void Close(const std::vector<Proved>& all);

  const Topology& topology_;
  const Decomposition* const decomposition_;
  const Effort& effort_;
  const int threads_;
  std::atomic<int>& open_count_;
  NetSet open_;
  std::optional<SilentFlip> silent_flip_;
  std::string certificate_;
};

}  // namespace tscgrid::sat

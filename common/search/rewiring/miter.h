// Confirms by SAT that a change to a network keeps its outputs and the XORs of its groups.
//
// Simulation has already shown which gates changed their values. The formula claims that no others
// did, so it needs only those gates and their readers, and as much of what feeds them as it takes.
#pragma once

#include <cstdint>
#include <vector>

#include "common/base/random.h"
#include "common/search/rewiring/cdcl.h"
#include "common/search/rewiring/signatures.h"

namespace tscgrid {

class Miter {
 public:
  enum class Result {
    kHoldsLocally,  // Whatever values enter nearby().
    kHolds,
    kFails,  // On counterexample(), if only in that one more gate changes.
    kUnknown,
  };

  // All outlive it. `values` is on a large set of words.
  Miter(const Network& network, const Circuit& conditions, const Signatures& values,
        Random& random);

  // For a change that `values` has been updated with. Each stage takes in several times as many
  // gates.
  Result Check(int conflicts, int stages);

  // Gates of the network as it was, or as it is.
  const std::vector<Slot>& nearby() const { return defined_; }
  // A value for each input.
  const std::vector<uint8_t>& counterexample() const { return counterexample_; }

 private:
  // A signal is a slot as it was, a slot as it is now, or a signal of the conditions.
  enum Layer { kOld, kNew, kCondition };

  int NameOf(Layer layer, int signal) const { return layer * network_.slots() + signal; }
  int Variable(int name);
  int Old(Slot slot) { return Variable(NameOf(kOld, slot)); }
  int New(Slot slot);
  int Condition(Literal literal);
  void Define(int result, Function f, int a, int b);
  int Combine(Function f, int a, int b);
  void Expand(int name);
  void Forbid(int difference, Literal condition);
  void CompareGates();
  void CompareOutputs();
  void CompareGroups();

  const Network& network_;
  const Circuit& conditions_;
  const Signatures& values_;
  Random& random_;
  Cdcl solver_;
  int phase_word_ = 0;
  std::vector<int> literals_;  // By name, or -1.
  std::vector<int> names_;     // Those with literals, nearest to the change first.
  std::vector<int> differences_;
  std::vector<Slot> defined_;
  std::vector<uint8_t> counterexample_;
};

}  // namespace tscgrid

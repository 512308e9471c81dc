// Reduced ordered binary decision diagrams, for reachable states. They only propose invariants and
// sequences, which a solver and a simulator then confirm. The packaged libraries keep one table for
// a whole process and bound no work, and so would not give a verdict that is the same everywhere.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace tscgrid::clocked {

class Bdds {
 public:
  using Ref = int;
  static constexpr Ref kZero = 0;
  static constexpr Ref kOne = 1;

  struct Node {
    int variable;  // The lower are nearer to the root.
    Ref low;
    Ref high;
  };

  // After that many steps it is exhausted, and its answers mean nothing.
  explicit Bdds(int64_t steps);
  bool exhausted() const { return steps_left_ < 0; }

  const Node& operator[](Ref f) const { return nodes_[f]; }
  // The branch of `f` for that value of a variable that is not below its own.
  Ref Branch(Ref f, int variable, bool value) const {
    return nodes_[f].variable != variable ? f : value ? nodes_[f].high : nodes_[f].low;
  }

  Ref Make(int variable, Ref low, Ref high);
  Ref IfThenElse(Ref f, Ref then, Ref otherwise);
  Ref Not(Ref f) { return IfThenElse(f, kZero, kOne); }
  Ref And(Ref f, Ref g) { return IfThenElse(f, g, kZero); }
  Ref Or(Ref f, Ref g) { return IfThenElse(f, kOne, g); }

  // Sets the variables that AndExists takes out, and those that it then moves up by one.
  void Quantify(std::vector<bool> quantified, std::vector<bool> raised = {});
  Ref AndExists(Ref f, Ref g);

  // Drops all that `roots` do not need, and renumbers them. Each node is then after its branches,
  // and no more may be made.
  void KeepOnly(std::span<Ref> roots);
  int size() const { return static_cast<int>(nodes_.size()); }

 private:
  struct Memo {
    Ref f = -1, g = 0, h = 0, result = 0;
  };

  Memo& MemoFor(Ref f, Ref g, Ref h);
  Ref& SlotFor(const Node& node);

  int64_t steps_left_;
  std::vector<Node> nodes_;
  std::vector<Ref> table_;  // Of the nodes, by hash. 0 is an empty slot.
  std::vector<Memo> memos_;
  std::vector<bool> quantified_;
  std::vector<bool> raised_;
  int quantification_ = -1;  // Stands for those two in a memo.
};

}  // namespace tscgrid::clocked

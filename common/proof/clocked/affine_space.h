// The smallest set of states that holds some given ones and is closed under the XOR of any three.
// Its equations are all the constants, copies and parities that those states have in common.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/circuit/truth_table.h"

namespace tscgrid::clocked {

// The XOR of some bits and a constant.
struct Sum {
  uint64_t Of(std::span<const uint64_t> lanes) const;
  // As a certificate has it.
  std::string Text() const;

  auto operator<=>(const Sum&) const = default;

  std::vector<int> terms;
  bool constant = false;
};

// Each bit as a sum of the free ones, which are their own sums.
using Relation = std::vector<Sum>;

inline bool IsFree(const Relation& relation, int bit) {
  return relation[bit].terms.size() == 1 && relation[bit].terms[0] == bit;
}

class AffineSpace {
 public:
  explicit AffineSpace(const InputWord& first);

  // False if it held that already.
  bool Add(const InputWord& point);
  int dimension() const { return static_cast<int>(rows_.size()); }

  // A bit is free unless it follows from those before it.
  Relation Equations() const;

  // The point that has the free bits of `start`, which reaches at least to the last of them.
  InputWord Completed(const InputWord& start) const;

 private:
  using Vector = std::vector<uint64_t>;
  struct Row {
    int pivot;  // Its lowest bit, which no other row has.
    Vector bits;
  };

  Vector Packed(const InputWord& point) const;

  size_t size_;
  Vector origin_;
  std::vector<Row> rows_;
};

}  // namespace tscgrid::clocked

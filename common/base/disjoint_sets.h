#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace tscgrid {

// Union-find over the numbers from 0, each of which starts as a set of its own.
class DisjointSets {
 public:
  explicit DisjointSets(size_t size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  // The member that stands for the node's set.
  int Find(int node) {
    while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
    return node;
  }
  // What stood for the set of `b` then stands for both.
  void Join(int a, int b) { parents_[Find(a)] = Find(b); }

 private:
  std::vector<int> parents_;
};

}  // namespace tscgrid

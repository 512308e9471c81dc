#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <thread>
#include <vector>

namespace tscgrid {

// Calls `work` with each number below `count`, on at most that many threads, of which the caller's
// is one.
template <class Work>
void ParallelFor(int threads, size_t count, const Work& work) {
  std::atomic<size_t> next = 0;
  const auto drain = [&] {
    for (size_t i = next++; i < count; i = next++) work(i);
  };
  std::vector<std::jthread> helpers;
  for (size_t i = 1; i < std::min<size_t>(threads, count); ++i) helpers.emplace_back(drain);
  drain();
}

}  // namespace tscgrid

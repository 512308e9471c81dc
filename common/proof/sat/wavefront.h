#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "common/proof/sat/topology.h"

namespace tscgrid::sat {

// Visits nets downstream of one, in rising order.
class Wavefront {
 public:
  explicit Wavefront(const Topology& topology)
      : topology_(topology), due_(topology.size() / 64 + 1) {}

  // `visit` says whether the net has changed, and so whether its readers are due. Only those that
  // `matters` accepts are.
  template <class Matters, class Visit>
  void Run(Net start, const Matters& matters, const Visit& visit) {
    Net last = start;
    const auto spread = [&](Net net) {
      for (const Net reader : topology_.Readers(net)) {
        if (!matters(reader)) continue;
        due_[reader / 64] |= uint64_t{1} << reader % 64;
        last = std::max(last, reader);
      }
    };
    spread(start);
    for (Net chunk = start / 64; chunk <= last / 64; ++chunk) {
      while (due_[chunk] != 0) {
        const Net net = 64 * chunk + std::countr_zero(due_[chunk]);
        due_[chunk] &= due_[chunk] - 1;
        if (visit(net)) spread(net);
      }
    }
  }

 private:
  const Topology& topology_;
  std::vector<uint64_t> due_;
};

}  // namespace tscgrid::sat

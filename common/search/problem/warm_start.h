// A search that begins with a record, or from a circuit that the user already has.
#pragma once

#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "common/circuit/netlist.h"
#include "common/search/problem/record.h"

namespace tscgrid {

struct WarmStart {
  std::shared_ptr<const Problem> problem;
  std::optional<Record> record;
};

// `start` has the specification's ports, and may have two rails after them. Its function gates
// become the seed. With rails it must be TSC, and is the first record too. Otherwise only a sampled
// search begins with a record. After `stop` it soon fails with kCancelled.
absl::StatusOr<WarmStart> StartFrom(Specification specification, const Settings& settings,
                                    const std::optional<Netlist>& start,
                                    const std::stop_token& stop = {});

}  // namespace tscgrid

// Simulated workers, each on a TLS connection of its own, all driven by the calling thread. They
// send what real ones do, real genotypes included, but search nothing.
#pragma once

#include <memory>
#include <vector>

#include "absl/time/time.h"
#include "proto/join_string.h"
#include "tests/support/circuits.h"

namespace tscgrid {

class SimulatedWorkers {
 public:
  static constexpr int kIslandsEach = 10;

  // What happened during one call of Run.
  struct Tally {
    std::vector<absl::Duration> latencies;  // Of the calls that worked, with any handshake.
    int failures = 0;
    int replaced = 0;
    int records = 0;
    absl::Duration interval;  // The longest that the coordinator asked for.
  };

  // Workers claim the `records` one after another, and send them as emigrants.
  static std::unique_ptr<SimulatedWorkers> Create(JoinString join,
                                                  std::vector<FoundRecord> records);
  virtual ~SimulatedWorkers() = default;

  virtual void GrowTo(int workers) = 0;

  // Every worker drops its connection and calls at once.
  virtual void Reconnect() = 0;

  // Each second, the share `churn` of the workers is replaced by new ones. Half of those say
  // goodbye, and the others leave their cells to lapse. With any churn, a record comes in every
  // other second.
  virtual Tally Run(absl::Duration time, double churn) = 0;

  // Runs until every worker has had cells since it was added or reconnected.
  virtual Tally Settle(absl::Duration limit) = 0;
};

}  // namespace tscgrid

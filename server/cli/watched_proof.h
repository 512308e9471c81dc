#pragma once

#include <functional>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "common/proof/control.h"
#include "common/proof/verdict.h"

namespace tscgrid {

struct WatchedProof {
  Verdict verdict;
  // "interrupted" or "time", if that is why questions are open.
  const char* stop_reason = nullptr;
};

// Runs `prove` on another thread, shows its progress on a terminal, and stops it on Ctrl-C or at
// the deadline, which is by SteadyNow. The caller has started no other thread.
absl::StatusOr<WatchedProof> WatchProof(
    ProofControl control, absl::Time deadline,
    const std::function<absl::StatusOr<Verdict>(const ProofControl&)>& prove);

}  // namespace tscgrid

#include "server/cli/watched_proof.h"

#include <unistd.h>

#include <future>
#include <iostream>

#include "absl/strings/str_format.h"
#include "common/base/duration.h"
#include "common/base/signals.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace tscgrid {

absl::StatusOr<WatchedProof> WatchProof(
    ProofControl control, absl::Time deadline,
    const std::function<absl::StatusOr<Verdict>(const ProofControl&)>& prove) {
  constexpr absl::Duration kGap = absl::Milliseconds(50);
  const absl::Time start = SteadyNow();
  const bool on_terminal = isatty(STDERR_FILENO) != 0;
  StopSignals signals;
  std::stop_source stop;
  ProofProgress progress;
  control.stop = stop.get_token();
  control.progress = &progress;
  WatchedProof proof;
  const auto heed = [&] {
    if (proof.stop_reason == nullptr && signals.Wait(absl::ZeroDuration()))
      proof.stop_reason = "interrupted";
    if (proof.stop_reason == nullptr && SteadyNow() >= deadline) proof.stop_reason = "time";
    if (proof.stop_reason != nullptr) stop.request_stop();
  };
  heed();
  std::future<absl::StatusOr<Verdict>> result = std::async(std::launch::async, prove, control);
  while (result.wait_for(absl::ToChronoMilliseconds(kGap)) != std::future_status::ready) {
    heed();
    if (!on_terminal) continue;
    std::cerr << absl::StrFormat("\r%7s  still open: %s, %s, %s\033[K",
                                 DescribeDuration(SteadyNow() - start),
                                 Counted(progress.outputs, "output"),
                                 Counted(progress.gates, "gate"), Counted(progress.faults, "test"));
  }
  if (on_terminal) std::cerr << "\r\033[K";
  signals.Release();
  ASSIGN_OR_RETURN(proof.verdict, result.get());
  if (proof.verdict.unknown.empty()) proof.stop_reason = nullptr;
  return proof;
}

}  // namespace tscgrid

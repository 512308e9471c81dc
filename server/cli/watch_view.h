#pragma once

#include <string>
#include <vector>

#include "absl/time/time.h"
#include "tscgrid/v1/operator.pb.h"

namespace tscgrid {

// A run as a few lines on the terminal of standard output, redrawn in place and wiped at the end.
class WatchView {
 public:
  WatchView() = default;
  WatchView(const WatchView&) = delete;
  WatchView& operator=(const WatchView&) = delete;
  ~WatchView() { Draw({}); }

  void Show(const v1::Run& run, const std::string& note);

 private:
  void Draw(std::vector<std::string> lines);

  size_t drawn_ = 0;
  std::vector<double> sizes_;  // Each best size that has been seen.
  // The speed is taken over a few seconds, since workers report in bursts.
  absl::Time measured_at_ = absl::InfinitePast();
  uint64_t measured_evaluations_ = 0;
  std::string speed_;
};

}  // namespace tscgrid

// How `status`, `pause` and `resume` reach a worker: through its state folder, so that the folder's
// permissions decide who may.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "common/base/files.h"

namespace tscgrid {

// The request is a file, so it lasts across restarts.
bool IsToldToPause(const std::filesystem::path& folder);
absl::Status TellToPause(const std::filesystem::path& folder, bool pause);

// The running worker's end. It holds the folder's lock.
class StatusSocket {
 public:
  // A failure costs a warning.
  explicit StatusSocket(const std::filesystem::path& folder);

  // Never waits for a caller.
  void AnswerCallers(const std::function<std::string()>& describe) const;

 private:
  Descriptor socket_;
};

// Nothing if no worker answers there.
std::optional<std::string> AskForStatus(const std::filesystem::path& folder);

}  // namespace tscgrid

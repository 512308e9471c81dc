#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace tscgrid {

// An outside program, run with no shell and with a time limit, in a scratch folder that lasts as
// long as this object. Its files go by fixed names, so no user's text reaches its command line.
class Tool {
 public:
  // Looks along PATH, unless it is a path. The error, kInvalidArgument, says to install the Debian
  // `package`.
  static absl::StatusOr<Tool> Find(const std::string& program, const std::string& package);
  Tool(Tool&& other) noexcept;
  Tool& operator=(Tool&&) = delete;
  ~Tool();

  const std::filesystem::path& folder() const { return folder_; }
  absl::Status Put(const std::string& name, const std::string& contents) const;
  absl::StatusOr<std::string> Get(const std::string& name, size_t max_bytes) const;

  // Fails with kAborted, and its complaints as the message, if the program does. It is stopped at
  // `limit`, or once it holds more memory than `megabytes`.
  absl::Status Run(std::vector<std::string> arguments, absl::Duration limit,
                   std::optional<int> megabytes = std::nullopt);

  // What the last run printed, or the start and the end of it.
  const std::string& complaints() const { return complaints_; }

 private:
  Tool(std::filesystem::path program, std::filesystem::path folder);

  std::filesystem::path program_;
  std::filesystem::path folder_;
  std::string complaints_;
};

}  // namespace tscgrid

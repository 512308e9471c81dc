#pragma once

#include <cstdint>
#include <filesystem>
#include <thread>

#include "worker/pending_claims.h"

namespace tscgrid {

// Keeps the pending claims on disk, in a file for each grid. Trouble with the disk costs
// a warning, and the claims stay in memory.
//
// After the line "tscgrid finds 1", each line is a tscgrid.v1.Claim in base64, a space, and the
// first 16 digits of that text's SHA-256. So damage loses only the lines that it touches.
class FindsFile {
 public:
  // Adds what the file holds to `pending`, which outlives this object. Destruction saves once more.
  FindsFile(const std::filesystem::path& folder, uint64_t grid_id, PendingClaims& pending);
  ~FindsFile();

 private:
  void Load();
  // False if that failed.
  bool Save();

  const std::filesystem::path path_;
  PendingClaims& pending_;
  bool failing_ = false;
  std::jthread saver_;
};

}  // namespace tscgrid

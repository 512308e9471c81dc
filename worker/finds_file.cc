#include "worker/finds_file.h"

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_split.h"
#include "common/base/duration.h"
#include "common/base/files.h"
#include "common/base/log.h"
#include "common/base/secrets.h"
#include "common/base/text.h"
#include "proto/limits.h"

namespace tscgrid {
namespace {

constexpr const char* kFindsHeader = "tscgrid finds 1";

std::string ChecksumOf(const std::string& text) { return Digest(text).substr(0, 16); }

}  // namespace

FindsFile::FindsFile(const std::filesystem::path& folder, uint64_t grid_id, PendingClaims& pending)
    : path_(folder / absl::StrCat("finds-", absl::Hex(grid_id))), pending_(pending) {
  Load();
  saver_ = std::jthread([this](const std::stop_token& stop) {
    // The rests keep a burst of records from wearing the disk.
    while (pending_.AwaitChange(stop)) {
      while (!Save() && Rest(stop, absl::Seconds(10))) {
      }
      Rest(stop, absl::Milliseconds(500));
    }
  });
}

FindsFile::~FindsFile() {
  saver_ = {};
  const bool saved = Save();
  if (const size_t count = pending_.Pending(true).size(); count > 0) {
    Warn({"finds_undelivered", {{"finds", count}}}, "could not deliver ",
         Counted(static_cast<int64_t>(count), "find"),
         saved ? "; the next start will" : ", nor save any");
  }
}

void FindsFile::Load() {
  if (std::error_code ignored; !std::filesystem::exists(path_, ignored)) return;
  const absl::StatusOr<std::string> text =
      ReadFile(path_, 2 * PendingClaims::kMostEntries * kMaxGenotypeBytes);
  bool damaged = !text.ok();
  const std::vector<std::string> lines = absl::StrSplit(text.value_or(""), '\n', absl::SkipEmpty());
  for (const std::string& line : lines) {
    if (line == kFindsHeader) continue;
    const std::pair<std::string, std::string> fields = absl::StrSplit(line, ' ');
    std::string bytes;
    if (v1::Claim claim; fields.second == ChecksumOf(fields.first) &&
                         absl::Base64Unescape(fields.first, &bytes) &&
                         claim.ParseFromString(bytes)) {
      pending_.Restore(claim);
    } else {
      damaged = true;
    }
  }
  if (damaged) Warn({"state_damaged"}, path_.string(), " is damaged; using what is left of it");
}

bool FindsFile::Save() {
  const std::vector<v1::Claim> claims = pending_.Pending(true);
  if (std::error_code ignored; claims.empty()) {
    std::filesystem::remove(path_, ignored);
    return true;
  }
  std::string text = absl::StrCat(kFindsHeader, "\n");
  for (const v1::Claim& claim : claims) {
    const std::string encoded = absl::Base64Escape(claim.SerializeAsString());
    absl::StrAppend(&text, encoded, " ", ChecksumOf(encoded), "\n");
  }
  const absl::Status status = ReplaceFile(path_, text, Access::kOwnerOnly);
  if (!std::exchange(failing_, !status.ok()) && failing_) {
    Warn({"state_unsaved"}, status.message(), "; keeping finds in memory");
  }
  return status.ok();
}

}  // namespace tscgrid

#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace tscgrid {

// A worker's work over all its starts.
struct Totals {
  int64_t evaluations = 0;
  int64_t records = 0;

  // From the file `totals`: "tscgrid totals 1", then the two numbers. Zero if there is none.
  static Totals Load(const std::filesystem::path& folder);
  void Save(const std::filesystem::path& folder) const;
};

struct WorkerStatus {
  struct HeldGridCell {
    int64_t run = 0;
    int x = 0;
    int y = 0;
  };

  bool running = false;
  std::optional<std::string> paused_because;
  std::string trouble;  // Why the coordinator is out of reach, if it is.
  std::string name;
  std::string address;
  int64_t worker_id = 0;
  int threads = 0;
  std::vector<HeldGridCell> cells;
  Totals totals;
  int undelivered = 0;

  // A JSON object on one line, and after it the same in plain words.
  std::string Describe() const;
};

}  // namespace tscgrid

#pragma once

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace tscgrid {

// What the coordinator tells Prometheus. Thread-safe. docs/reliability.md lists the series.
class Metrics {
 public:
  // How things stand at the moment of a scrape.
  struct Levels {
    bool active = false;
    bool healthy = false;
    int workers = 0;
    int islands = 0;
    int running_runs = 0;
    int waiting_claims = 0;
    absl::Duration interval;
  };

  Metrics();
  ~Metrics();

  void CountSync(const absl::Status& status, absl::Duration spent);
  void CountClaim(const std::string& outcome, absl::Duration spent);
  void CountOffence();
  void NoteBackup(absl::Time time);
  void CountSave(bool worked, absl::Duration spent);

  // In Prometheus's text format.
  std::string Scrape(const Levels& levels);

 private:
  struct Series;
  std::unique_ptr<Series> series_;
};

}  // namespace tscgrid

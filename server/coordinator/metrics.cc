#include "server/coordinator/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include "absl/strings/ascii.h"

namespace tscgrid {

struct Metrics::Series {
  prometheus::Family<prometheus::Counter>& Counters(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
  }

  prometheus::Histogram& Seconds(const char* name, const char* help) {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(registry).Add(
        {}, prometheus::Histogram::BucketBoundaries{1e-4, 1e-3, 0.01, 0.1, 1, 10, 100});
  }

  void Set(const char* name, const char* help, double value) {
    prometheus::BuildGauge().Name(name).Help(help).Register(registry).Add({}).Set(value);
  }

  prometheus::Registry registry;
  prometheus::Family<prometheus::Counter>& syncs =
      Counters("tscgrid_syncs_total", "Calls from workers, by status.");
  prometheus::Counter& good_syncs = syncs.Add({{"status", "ok"}});
  prometheus::Family<prometheus::Counter>& claims =
      Counters("tscgrid_claims_total", "Claims that reached the prover, by outcome.");
  prometheus::Counter& offences =
      Counters("tscgrid_offences_total", "Rejected claims, and calls with a bad migrant.").Add({});
  prometheus::Counter& failed_saves =
      Counters("tscgrid_failed_saves_total", "Batches that the database did not take.").Add({});
  prometheus::Histogram& sync_seconds = Seconds("tscgrid_sync_seconds", "Time to answer a worker.");
  prometheus::Histogram& proof_seconds = Seconds("tscgrid_proof_seconds", "Time to judge a claim.");
  prometheus::Histogram& save_seconds = Seconds("tscgrid_save_seconds", "Time to save a batch.");
};

Metrics::Metrics() : series_(std::make_unique<Series>()) {}

Metrics::~Metrics() = default;

void Metrics::CountSync(const absl::Status& status, absl::Duration spent) {
  if (status.ok()) {
    series_->good_syncs.Increment();
  } else {
    const std::string code = absl::AsciiStrToLower(absl::StatusCodeToString(status.code()));
    series_->syncs.Add({{"status", code}}).Increment();
  }
  series_->sync_seconds.Observe(absl::ToDoubleSeconds(spent));
}

void Metrics::CountClaim(const std::string& outcome, absl::Duration spent) {
  series_->claims.Add({{"outcome", outcome}}).Increment();
  series_->proof_seconds.Observe(absl::ToDoubleSeconds(spent));
}

void Metrics::CountOffence() { series_->offences.Increment(); }

void Metrics::NoteBackup(absl::Time time) {
  series_->Set("tscgrid_last_backup_timestamp_seconds", "When the last scheduled backup began.",
               static_cast<double>(absl::ToUnixSeconds(time)));
}

void Metrics::CountSave(bool worked, absl::Duration spent) {
  if (!worked) series_->failed_saves.Increment();
  series_->save_seconds.Observe(absl::ToDoubleSeconds(spent));
}

std::string Metrics::Scrape(const Levels& levels) {
  series_->Set("tscgrid_active", "1 while it holds the database.", levels.active ? 1 : 0);
  series_->Set("tscgrid_healthy", "1 while it can also write there.", levels.healthy ? 1 : 0);
  series_->Set("tscgrid_workers", "Workers online.", levels.workers);
  series_->Set("tscgrid_islands", "Cells held, in all runs.", levels.islands);
  series_->Set("tscgrid_running_runs", "Runs that are running.", levels.running_runs);
  series_->Set("tscgrid_waiting_claims", "Claims waiting for the prover.", levels.waiting_claims);
  series_->Set("tscgrid_sync_interval_seconds", "The gap asked of workers between calls.",
               absl::ToDoubleSeconds(levels.interval));
  return prometheus::TextSerializer().Serialize(series_->registry.Collect());
}

}  // namespace tscgrid

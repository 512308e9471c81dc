#include "worker/island_thread.h"

#include <utility>

#include "common/base/log.h"
#include "common/base/machine.h"
#include "common/base/secrets.h"
#include "worker/host_monitor.h"

namespace tscgrid {
namespace {

std::string ShortName(const Genotype& genotype) { return Digest(genotype).substr(0, 16); }

}  // namespace

IslandThread::IslandThread(PendingClaims& claims, Pace pace, std::function<void()> on_news)
    : claims_(claims),
      pace_(pace),
      on_news_(std::move(on_news)),
      thread_(&IslandThread::Loop, this) {}

void IslandThread::Give(Order order, std::vector<Genotype> immigrants) {
  const MutexLock lock(mutex_);
  if (order.problem != order_.problem) inbox_.clear();
  order_ = std::move(order);
  for (Genotype& immigrant : immigrants) {
    if (inbox_.size() <= 2 * IslandMap::kMigrantsKept) inbox_.push_back(std::move(immigrant));
  }
  ordered_.notify_all();
}

IslandThread::Report IslandThread::TakeReport(size_t& room) {
  const MutexLock lock(mutex_);
  std::vector<Genotype> waiting = std::exchange(report_.emigrants, {});
  Report report = report_;
  for (; !waiting.empty() && waiting.back().size() <= room; waiting.pop_back()) {
    room -= waiting.back().size();
    report.emigrants.push_back(std::move(waiting.back()));
  }
  if (pace_.log_migrants) {
    for (const Genotype& emigrant : report.emigrants)
      Log({"emigrant"}, "sent migrant ", ShortName(emigrant));
  }
  return report;
}

IslandThread::Effort IslandThread::effort() const {
  const MutexLock lock(mutex_);
  return effort_;
}

void IslandThread::SetPaused(bool paused) {
  const MutexLock lock(mutex_);
  paused_ = paused;
  ordered_.notify_all();
}

void IslandThread::RequestStop() {
  const MutexLock lock(mutex_);
  stopping_ = true;
  stop_.request_stop();
  ordered_.notify_all();
}

bool IslandThread::AwaitEnd(absl::Duration patience) const {
  MutexLock lock(mutex_);
  return ordered_.wait_for(lock, absl::ToChronoMicroseconds(patience),
                           [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return ended_; });
}

IslandThread::~IslandThread() {
  RequestStop();
  thread_.join();
}

void IslandThread::Loop() {
  if (pace_.idle_priority) RunOnlyWhenIdle();
  absl::Duration rest_owed;
  Order current;
  std::optional<IslandRunner> runner;
  while (true) {
    MutexLock lock(mutex_);
    // Rests are saved up, since a very short one would be overslept.
    if (rest_owed > absl::Milliseconds(20)) {
      ordered_.wait_for(lock, absl::ToChronoMicroseconds(std::exchange(rest_owed, {})),
                        [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return stopping_; });
    }
    ordered_.wait(lock, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
      return stopping_ || (!paused_ && (order_.lease != 0 || current.lease != 0));
    });
    if (stopping_) {
      ended_ = true;
      return ordered_.notify_all();
    }
    const Order previous = std::exchange(current, order_);
    order_.prospect.reset();
    if (current.lease != previous.lease) report_ = {.lease = current.lease};
    const std::vector<Genotype> immigrants = std::exchange(inbox_, {});
    lock.unlock();

    if (current.lease != previous.lease) on_news_();
    if (current.problem != previous.problem) runner.reset();
    if (current.lease == 0) continue;
    if (!runner) runner.emplace(current.problem, current.seed, stop_.get_token());
    if (current.prospect) runner->Expect(*current.prospect);
    rest_owed +=
        RunSlice(*runner, current.run, immigrants) * (100 - pace_.cpu_share) / pace_.cpu_share;
  }
}

absl::Duration IslandThread::RunSlice(IslandRunner& runner, RunName run,
                                      const std::vector<Genotype>& immigrants) {
  Island& island = runner.island();
  for (const Genotype& immigrant : immigrants) {
    const absl::Status status = island.Immigrate(immigrant);
    if (!pace_.log_migrants) continue;
    Log({"immigrant"}, status.ok() ? "took in" : "turned away", " migrant ", ShortName(immigrant),
        status.ok() ? "" : ": ", status.message());
  }
  const absl::Duration start = ThreadTime();
  const int64_t done = runner.Run(runner.slice());
  const absl::Duration spent = ThreadTime() - start;
  if (claims_.Collect(run, island, runner.problem().cost_model(), runner.PlainCost())) on_news_();

  MutexLock lock(mutex_);
  report_.evaluations += done;
  effort_.evaluations += done;
  effort_.searching += spent;
  report_.best_cost = island.best_cost();
  report_.is_area = runner.problem().cost_model().is_area();
  report_.nearest = report_.best_cost ? std::nullopt : island.nearest();
  // An emigrant that could not be sent is not worth encoding.
  while (report_.emigrants.size() < IslandMap::kMigrantsKept) {
    lock.unlock();
    std::optional<Genotype> emigrant = runner.DueEmigrant();
    lock.lock();
    if (!emigrant) break;
    report_.emigrants.push_back(*std::move(emigrant));
  }
  return spent;
}

}  // namespace tscgrid

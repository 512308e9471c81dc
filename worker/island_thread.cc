#include "worker/island_thread.h"

#include <utility>

#include "common/base/log.h"
#include "common/base/machine.h"
#include "common/base/secrets.h"

namespace tscgrid {
namespace {

std::string ShortName(const Genotype& genotype) { return Digest(genotype).substr(0, 16); }

}  // namespace

IslandThread::IslandThread(ClaimBook& claims, bool log_migrants, std::function<void()> on_news)
    : claims_(claims),
      log_migrants_(log_migrants),
      on_news_(std::move(on_news)),
      thread_(&IslandThread::Loop, this) {}

void IslandThread::Give(Order order, std::vector<Genotype> immigrants) {
  const std::lock_guard lock(mutex_);
  if (order.problem != order_.problem) inbox_.clear();
  order_ = std::move(order);
  for (Genotype& immigrant : immigrants) {
    if (inbox_.size() <= 2 * IslandMap::kMigrantsKept) inbox_.push_back(std::move(immigrant));
  }
  ordered_.notify_one();
}

IslandThread::Report IslandThread::TakeReport(size_t& room) {
  const std::lock_guard lock(mutex_);
  std::vector<Genotype> waiting = std::exchange(report_.emigrants, {});
  Report report = report_;
  for (; !waiting.empty() && waiting.back().size() <= room; waiting.pop_back()) {
    room -= waiting.back().size();
    report.emigrants.push_back(std::move(waiting.back()));
  }
  if (log_migrants_) {
    for (const Genotype& emigrant : report.emigrants)
      Log({"emigrant"}, "sent migrant ", ShortName(emigrant));
  }
  return report;
}

absl::Duration IslandThread::Stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
    ordered_.notify_one();
  }
  if (thread_.joinable()) thread_.join();
  return searching_;
}

void IslandThread::Loop() {
  Order current;
  std::optional<IslandRunner> runner;
  while (true) {
    std::unique_lock lock(mutex_);
    ordered_.wait(lock, [&] { return stopping_ || order_.lease != 0 || current.lease != 0; });
    if (stopping_) return;
    const Order previous = std::exchange(current, order_);
    if (current.lease != previous.lease) report_ = {.lease = current.lease};
    const std::vector<Genotype> immigrants = std::exchange(inbox_, {});
    lock.unlock();

    if (current.lease != previous.lease) on_news_();
    if (current.problem != previous.problem) runner.reset();
    if (current.lease == 0) continue;
    if (!runner) runner.emplace(current.problem, current.seed);
    RunSlice(*runner, current.run, immigrants);
  }
}

void IslandThread::RunSlice(IslandRunner& runner, RunName run,
                            const std::vector<Genotype>& immigrants) {
  Island& island = runner.island();
  for (const Genotype& immigrant : immigrants) {
    const absl::Status status = island.Immigrate(immigrant);
    if (!log_migrants_) continue;
    Log({"immigrant"}, status.ok() ? "took in" : "turned away", " migrant ", ShortName(immigrant),
        status.ok() ? "" : ": ", status.message());
  }
  const absl::Duration start = ThreadTime();
  const int64_t done = runner.Run(runner.slice());
  searching_ += ThreadTime() - start;
  if (claims_.Collect(run, island)) on_news_();

  std::unique_lock lock(mutex_);
  report_.evaluations += done;
  report_.best_gates = island.best_gates();
  // An emigrant that could not be sent is not worth encoding.
  while (report_.emigrants.size() < IslandMap::kMigrantsKept) {
    lock.unlock();
    std::optional<Genotype> emigrant = runner.DueEmigrant();
    lock.lock();
    if (!emigrant) break;
    report_.emigrants.push_back(*std::move(emigrant));
  }
}

}  // namespace tscgrid

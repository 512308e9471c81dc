#include "server/coordinator/server.h"

#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <atomic>
#include <thread>
#include <utility>

#include "absl/time/clock.h"
#include "common/base/log.h"
#include "common/base/machine.h"
#include "common/base/secrets.h"
#include "common/base/status.h"
#include "server/coordinator/grid_service.h"
#include "server/coordinator/listener.h"
#include "server/coordinator/operator_service.h"

namespace tscgrid {
namespace {

// Two, so that one run's long proof does not hold up the others.
constexpr int kProvers = 2;

class RunningServer final : public Server {
 public:
  RunningServer(const ServerOptions& options, Listener listener, std::unique_ptr<db::Store> store)
      : timing_(options.timing),
        prune_after_(options.prune_after),
        listener_(std::move(listener)),
        store_(std::move(store)) {}

  ~RunningServer() override {
    if (server_ != nullptr) {
      server_->Shutdown(absl::ToChronoTime(absl::Now() + absl::Seconds(1)));
      grid_.Stop();
    }
    const absl::Time deadline = SteadyNow() + absl::Seconds(5);
    while (coordinator_.judge().HasClaims() && SteadyNow() < deadline)
      absl::SleepFor(absl::Milliseconds(5));
    threads_.clear();
    absl::Status status = coordinator_.saver().SaveAll();
    if (status.ok() && waited_) status = store_->Vacate();
    if (!status.ok() && !store_->deposed()) Warn({"database_lost"}, status.message());
  }

  absl::Status Open() {
    const absl::Time free_at =
        SteadyNow() + (store_->was_vacant() ? 0 : 1.1) * timing_.leader_lease;
    threads_.emplace_back([this](const std::stop_token& stop) { RenewLeaderLease(stop); });
    RETURN_IF_ERROR(access_.Load());
    RETURN_IF_ERROR(coordinator_.Load());
    absl::SleepFor(free_at - SteadyNow());
    waited_ = true;

    RaiseFileLimit();
    grpc::EnableDefaultHealthCheckService(true);
    grpc::ServerBuilder builder;
    RETURN_IF_ERROR(listener_.Configure(backend_, builder));
    grid_.Register(builder);
    builder.RegisterService(&operator_);
    server_ = builder.BuildAndStart();
    if (server_ == nullptr) {
      grid_.Stop();
      return absl::ResourceExhaustedError(
          absl::StrCat("cannot listen on ", listener_.address(),
                       "; if the port is taken, choose another with --port"));
    }
    grid_.Start();
    health_ = server_->GetHealthCheckService();
    threads_.emplace_back([this](const std::stop_token& stop) { TickUntilStopped(stop); });
    threads_.emplace_back([this](const std::stop_token& stop) {
      YieldToOtherThreads();
      while (coordinator_.preparer().PrepareNext(stop) || Rest(stop, absl::Milliseconds(100))) {
      }
    });
    for (int i = 0; i < kProvers; ++i) {
      threads_.emplace_back([this](const std::stop_token& stop) {
        YieldToOtherThreads();
        while (!stop.stop_requested()) coordinator_.judge().JudgeNext(absl::Minutes(1), stop);
      });
    }
    return absl::OkStatus();
  }

  const Backend& backend() const override { return backend_; }
  JoinString LocalJoin(const std::string& token) const override {
    return listener_.LocalJoin(token);
  }

 private:
  absl::Status CheckLeadership() const {
    if (health_ == nullptr) return absl::UnavailableError("the coordinator is starting");
    if (!store_->deposed() && SteadyNow() - store_->confirmed_at() < timing_.leader_lease)
      return absl::OkStatus();
    return absl::UnavailableError("the coordinator is out of touch with its database");
  }

  absl::Status CheckHealth() const {
    RETURN_IF_ERROR(CheckLeadership());
    return writable_ ? absl::OkStatus() : absl::UnavailableError("the database takes no writes");
  }

  // An outage of the database is logged when it starts and when it ends.
  void RenewLeaderLease(const std::stop_token& stop) {
    constexpr int kRenewalsPerWrite = 5;
    bool failing = false;
    for (int64_t renewal = 1; Rest(stop, timing_.leader_lease / 10); ++renewal) {
      const bool writes = failing || renewal % kRenewalsPerWrite == 0;
      const absl::Status status = writes ? store_->ConfirmWriting() : store_->Confirm();
      if (writes) writable_ = status.ok();
      if (auto* const health = health_.load()) health->SetServingStatus(CheckHealth().ok());
      if (std::exchange(failing, !status.ok()) != status.ok()) continue;
      failing ? Warn({"database_lost"}, status.message())
              : Log({"database_back"}, "the database is back");
    }
  }

  void TickUntilStopped(const std::stop_token& stop) {
    constexpr int kTicksPerSave = 10;
    constexpr int kTicksPerPruning = 600;
    bool failing = false;
    for (int64_t tick = 1; Rest(stop, absl::Milliseconds(100)); ++tick) {
      if (!CheckLeadership().ok()) continue;
      absl::Status status = coordinator_.Tick();
      if (tick % kTicksPerSave != 0) continue;
      status.Update(coordinator_.saver().SaveSome());
      if (prune_after_ && tick % kTicksPerPruning == 0)
        status.Update(coordinator_.membership().Prune(*prune_after_).status());
      if (!std::exchange(failing, !status.ok()) && failing) Warn({"save_failed"}, status.message());
    }
  }

  const Timing timing_;
  const std::optional<absl::Duration> prune_after_;
  Listener listener_;
  const std::unique_ptr<db::Store> store_;
  AccessList access_{*store_};
  Metrics metrics_;
  Coordinator coordinator_{*store_, metrics_, timing_, NewIdentifier()};
  const Backend backend_{*store_,
                         access_,
                         coordinator_,
                         metrics_,
                         [this] { return CheckLeadership(); },
                         [this] { return CheckHealth(); },
                         [this](const std::string& token) { return listener_.PublicJoin(token); }};
  GridService grid_{backend_};
  OperatorService operator_{backend_};
  bool waited_ = false;  // Until the coordinator before this one must have stopped acting.
  std::atomic<bool> writable_ = true;
  std::unique_ptr<grpc::Server> server_;
  std::atomic<grpc::HealthCheckServiceInterface*> health_ = nullptr;  // Set once it is open.
  std::vector<std::jthread> threads_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  ASSIGN_OR_RETURN(Listener listener, Listener::For(options));
  ASSIGN_OR_RETURN(std::unique_ptr<db::Store> store, db::Store::Open(options.database_url));
  auto server = std::make_unique<RunningServer>(options, std::move(listener), std::move(store));
  RETURN_IF_ERROR(server->Open());
  return server;
}

}  // namespace tscgrid

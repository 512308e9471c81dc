#include "server/coordinator/server.h"

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <atomic>
#include <thread>
#include <utility>

#include "absl/synchronization/notification.h"
#include "absl/time/clock.h"
#include "common/base/log.h"
#include "common/base/program.h"
#include "common/base/status.h"
#include "proto/connection.h"
#include "server/coordinator/services.h"

namespace tscgrid {
namespace {

class RunningServer final : public Server {
 public:
  RunningServer(ServerOptions options, std::unique_ptr<db::Store> store)
      : options_(std::move(options)),
        store_(std::move(store)),
        access_(*store_),
        coordinator_(*store_, options_.timing),
        backend_{*store_, access_, coordinator_, [this] { return PublicAddress(); }} {}

  ~RunningServer() override {
    if (server_ == nullptr) return;
    server_->Shutdown(absl::ToChronoTime(absl::Now() + absl::Seconds(2)));
    stopping_.Notify();
    clock_.join();
    if (const absl::Status saved = coordinator_.Save(); !saved.ok()) Log(saved.message());
  }

  absl::Status Listen() {
    RETURN_IF_ERROR(access_.Load());
    RETURN_IF_ERROR(coordinator_.Load());
    const std::string address = HostAndPort(options_.listen, options_.port);
    int port = 0;
    grpc::ServerBuilder builder;
    builder.AddListeningPort("dns:///" + address, grpc::InsecureServerCredentials(), &port);
    // Otherwise a second coordinator would silently share the port.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
    builder.RegisterService(&grid_).RegisterService(&operator_);
    server_ = builder.BuildAndStart();
    if (server_ == nullptr) {
      return absl::UnavailableError(absl::StrCat(
          "cannot listen on ", address, "; if the port is taken, choose another with --port"));
    }
    port_ = port;
    if (!IsLoopback(address)) {
      Log("warning: traffic on ", address,
          " is not encrypted; keep it to a network that you trust");
    }
    clock_ = std::thread(&RunningServer::KeepTime, this);
    return absl::OkStatus();
  }

  std::string local_address() const override {
    return HostAndPort(ListensEverywhere() ? "127.0.0.1" : options_.listen, port_);
  }
  AccessList& access() override { return access_; }

 private:
  bool ListensEverywhere() const {
    return options_.listen == "0.0.0.0" || options_.listen == "::" || options_.listen == "[::]";
  }

  std::string PublicAddress() const {
    if (!options_.advertise.empty()) return HostAndPort(options_.advertise, port_);
    return HostAndPort(ListensEverywhere() ? HostName() : options_.listen, port_);
  }

  // An outage of the database is logged when it starts and when it ends.
  void KeepTime() {
    constexpr int kTicksPerSave = 10;
    bool failing = false;
    for (int tick = 1; !stopping_.WaitForNotificationWithTimeout(absl::Milliseconds(100)); ++tick) {
      absl::Status status = coordinator_.Tick();
      if (tick < kTicksPerSave) continue;
      tick = 0;
      status.Update(coordinator_.Save());
      if (std::exchange(failing, !status.ok()) == status.ok()) {
        Log(failing ? Message(status) : "the database is back");
      }
    }
  }

  const ServerOptions options_;
  const std::unique_ptr<db::Store> store_;
  AccessList access_;
  Coordinator coordinator_;
  const Backend backend_;
  GridService grid_{backend_};
  OperatorService operator_{backend_};
  std::atomic<int> port_ = 0;
  std::unique_ptr<grpc::Server> server_;
  absl::Notification stopping_;
  std::thread clock_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options) {
  for (const std::string& host :
       {options.listen, options.advertise.empty() ? options.listen : options.advertise}) {
    if (!JoinString::Parse(JoinString{"token", HostAndPort(host, 1)}.ToString()).ok()) {
      return BadInput("'", host, "' is not a host name or an address; give the port with --port");
    }
  }
  ASSIGN_OR_RETURN(std::unique_ptr<db::Store> store, db::Store::Open(options.database_url));
  auto server = std::make_unique<RunningServer>(options, std::move(store));
  RETURN_IF_ERROR(server->Listen());
  return server;
}

}  // namespace tscgrid

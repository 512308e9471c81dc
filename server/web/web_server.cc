#include "server/web/web_server.h"

#include <httplib.h>

#include <thread>

#include "absl/time/clock.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

class RunningWebServer final : public WebServer {
 public:
  explicit RunningWebServer(const Backend& backend) : backend_(backend) {
    // The default would let a second coordinator share the port.
    http_.set_socket_options([](int socket) {
      const int on = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
    });
    http_.set_payload_max_length(0);
    http_.set_keep_alive_max_count(1);
    http_.set_keep_alive_timeout(1);
    http_.set_read_timeout(2);
    http_.Get("/healthz", [this](const httplib::Request&, httplib::Response& response) {
      const absl::Status status = backend_.check_tenure();
      response.status = status.ok() ? 200 : 503;
      response.set_content(status.ok() ? "ok\n" : Message(status) + "\n", "text/plain");
    });
    http_.Get("/metrics", [this](const httplib::Request&, httplib::Response& response) {
      Metrics::Levels levels = backend_.coordinator.Levels();
      levels.active = backend_.check_tenure().ok();
      response.set_content(backend_.metrics.Scrape(levels), "text/plain; version=0.0.4");
    });
  }

  ~RunningWebServer() override { http_.stop(); }

  absl::Status Listen(const WebOptions& options) {
    const std::string host = HostOf(HostAndPort(options.listen, 0));
    int port = options.port.value_or(kDefaultWebPort);
    if (port == 0 || !http_.bind_to_port(host, port)) {
      port = options.port.value_or(0) == 0 ? http_.bind_to_any_port(host) : -1;
    }
    if (port < 0) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "cannot listen on ", HostAndPort(host, options.port.value_or(kDefaultWebPort)),
          "; if the port is taken, choose another with --web-port"));
    }
    url_ = absl::StrCat("http://", HostAndPort(host == "0.0.0.0" ? "127.0.0.1" : host, port), "/");
    thread_ = std::jthread([this] { http_.listen_after_bind(); });
    // A stop that came sooner would be missed.
    while (!http_.is_running()) absl::SleepFor(absl::Milliseconds(1));
    return absl::OkStatus();
  }

  std::string url() const override { return url_; }

 private:
  const Backend& backend_;
  httplib::Server http_;
  std::string url_;
  std::jthread thread_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<WebServer>> WebServer::Start(const WebOptions& options,
                                                            const Backend& backend) {
  auto server = std::make_unique<RunningWebServer>(backend);
  RETURN_IF_ERROR(server->Listen(options));
  return server;
}

}  // namespace tscgrid

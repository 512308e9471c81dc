#include "server/web/web_server.h"

#include <fcntl.h>
#include <httplib.h>
#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <mutex>
#include <thread>

#include "absl/strings/match.h"
#include "absl/time/clock.h"
#include "common/base/files.h"
#include "common/base/status.h"
#include "server/web/assets.h"
#include "server/web/pages.h"

namespace tscgrid {
namespace {

const char* MediaTypeOf(const std::string& name) {
  static const std::map<std::string, const char*> kTypes = {{".html", "text/html; charset=utf-8"},
                                                            {".css", "text/css"},
                                                            {".js", "text/javascript"},
                                                            {".json", "application/json"},
                                                            {".svg", "image/svg+xml"}};
  const auto known = kTypes.find(std::filesystem::path(name).extension());
  return known == kTypes.end() ? "text/plain; charset=utf-8" : known->second;
}

// The library's default would let a second coordinator share the port.
void AllowRebinding(int socket) {
  const int on = 1;
  setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
}

bool IsFree(const std::string& host, int port) {
  const addrinfo wanted{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), absl::StrCat(port).c_str(), &wanted, &found) != 0) return false;
  const Descriptor probe(socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
  AllowRebinding(probe.get());
  const bool bound = bind(probe.get(), found->ai_addr, found->ai_addrlen) == 0;
  freeaddrinfo(found);
  return bound;
}

// Makes one answer at a time, and each at most once a second. However many people are watching, the
// pages then take a bounded share of the coordinator's one database connection.
class AnswerCache {
 public:
  template <class Make>
  absl::StatusOr<std::string> Get(const std::string& key, const Make& make) {
    // GCC 12's TSan cannot see a lock that is taken by the steady clock.
    const std::unique_lock lock(mutex_, std::chrono::system_clock::now() + std::chrono::seconds(3));
    if (!lock) return absl::UnavailableError("the coordinator is busy; try again");
    std::erase_if(answers_, [](const auto& entry) { return entry.second.first < SteadyNow(); });
    if (const auto kept = answers_.find(key); kept != answers_.end()) return kept->second.second;
    absl::StatusOr<std::string> answer = make();
    answers_[key] = {SteadyNow() + absl::Seconds(1), answer};
    return answer;
  }

 private:
  std::timed_mutex mutex_;
  std::map<std::string, std::pair<absl::Time, absl::StatusOr<std::string>>> answers_;
};

class RunningWebServer final : public WebServer {
 public:
  RunningWebServer(WebOptions options, const Backend& backend)
      : options_(std::move(options)), backend_(backend) {
    http_.set_socket_options(AllowRebinding);
    http_.set_payload_max_length(0);
    http_.set_keep_alive_max_count(1);
    http_.set_keep_alive_timeout(1);
    http_.set_read_timeout(2);
    http_.set_default_headers(
        {{"Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'"},
         {"X-Content-Type-Options", "nosniff"},
         {"Cache-Control", "no-cache"}});
    http_.set_pre_routing_handler(
        [this](const httplib::Request& request, httplib::Response& response) {
          // The library would otherwise spend seconds on Brotli at its highest setting.
          const_cast<httplib::Request&>(request).headers.erase("Accept-Encoding");
          const bool welcome = request.method == "GET" || request.method == "HEAD";
          if (welcome && IsOurName(request.get_header_value("Host")))
            return httplib::Server::HandlerResponse::Unhandled;
          response.status = welcome ? 403 : 405;
          response.set_content(welcome ? "to use that host name, give it with --advertise\n"
                                       : "these pages are read-only\n",
                               "text/plain");
          return httplib::Server::HandlerResponse::Handled;
        });
    AddMonitoring();
    AddDashboard();
    AddDownloads();
  }

  ~RunningWebServer() override { http_.stop(); }

  absl::Status Listen() {
    const std::string host = HostOf(HostAndPort(options_.listen, 0));
    int port = options_.port.value_or(kDefaultWebPort);
    // From cpp-httplib 0.18 on, a server that has once failed to bind never will.
    if (!options_.port && !IsFree(host, port)) port = 0;
    if (port == 0) {
      port = http_.bind_to_any_port(host);
    } else if (!http_.bind_to_port(host, port)) {
      port = -1;
    }
    if (port < 0) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "cannot listen on ", HostAndPort(host, options_.port.value_or(kDefaultWebPort)),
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
  // Pages on loopback must not be readable by a web site that points its own name at 127.0.0.1.
  bool IsOurName(std::string host) const {
    if (!IsLoopback(HostAndPort(options_.listen, 0)) || host.empty()) return true;
    if (!IsHostAndPort(host)) host += ":80";
    const std::vector<std::string> own = backend_.public_join("").addresses;
    return IsLoopback(host) || std::any_of(own.begin(), own.end(), [&](const std::string& address) {
             return HostOf(address) == HostOf(host);
           });
  }

  void AddMonitoring() {
    http_.Get("/healthz", [this](const httplib::Request&, httplib::Response& response) {
      const absl::Status status = backend_.check_health();
      Answer(status.ok() ? absl::StatusOr<std::string>("ok\n") : status, "", response);
    });
    http_.Get("/metrics", [this](const httplib::Request&, httplib::Response& response) {
      Metrics::Levels levels = backend_.coordinator.view().Levels();
      levels.active = backend_.check_leadership().ok();
      levels.healthy = backend_.check_health().ok();
      response.set_content(backend_.metrics.Scrape(levels), "text/plain; version=0.0.4");
    });
  }

  // A download holds one of the server's few threads, and must leave some for /healthz.
  void AddDownloads() {
    constexpr int kMostAtOnce = 4;
    http_.Get("/downloads/([^/]{1,200})",
              [this](const httplib::Request& request, httplib::Response& response) {
                const auto file = std::make_shared<Descriptor>(
                    open(downloads_.PathOf(request.matches[1]).c_str(), O_RDONLY | O_CLOEXEC));
                const off_t size = file->valid() ? lseek(file->get(), 0, SEEK_END) : 0;
                if (size <= 0)
                  return Answer(absl::NotFoundError("there is no such download"), "", response);
                const std::shared_ptr<void> place = download_places_;
                if (place.use_count() > 1 + kMostAtOnce) {
                  response.set_header("Retry-After", "5");
                  return Answer(absl::UnavailableError("there are too many downloads; try again"),
                                "", response);
                }
                response.set_content_provider(
                    size, "application/octet-stream",
                    [file, place](size_t offset, size_t length, httplib::DataSink& sink) {
                      std::string part(std::min<size_t>(length, 1 << 16), '\0');
                      const ssize_t count =
                          pread(file->get(), part.data(), part.size(), static_cast<off_t>(offset));
                      return count > 0 && sink.write(part.data(), count);
                    });
              });
  }

  void AddDashboard() {
    using httplib::Request;
    using httplib::Response;
    http_.Get("/api/overview", [this](const Request& request, Response& response) {
      Answer(Cached(pages_, request,
                    [&] { return OverviewJson(backend_, options_.public_join, downloads_); }),
             "a.json", response);
    });
    http_.Get(R"(/api/runs/([1-9]\d{0,14}))", [this](const Request& request, Response& response) {
      Answer(Cached(pages_, request,
                    [&] { return RunJson(backend_, std::stoll(request.matches[1])); }),
             "a.json", response);
    });
    http_.Get(R"(/api/runs/([1-9]\d{0,14})/circuit(\.(json|blif|v|dot|svg)))",
              [this](const Request& request, Response& response) {
                const std::string extension = request.matches[2];
                const auto make = [&] {
                  return CircuitFile(backend_, std::stoll(request.matches[1]), extension);
                };
                const std::string name = "run" + request.matches[1].str() + extension;
                Answer(Cached(extension == ".svg" ? drawings_ : pages_, request, make), name,
                       response);
                if (response.status == 200)
                  response.set_header("Content-Disposition", "attachment; filename=" + name);
              });
    http_.Get(R"(/([a-z.]{0,30}))", [](const Request& request, Response& response) {
      const std::string name =
          request.matches[1].length() == 0 ? "index.html" : request.matches[1].str();
      const auto asset = std::find_if(Assets().begin(), Assets().end(),
                                      [&](const Asset& each) { return each.name == name; });
      Answer(asset == Assets().end() ? absl::NotFoundError("there is no such page")
                                     : absl::StatusOr<std::string>(asset->text),
             name, response);
    });
  }

  template <class Make>
  absl::StatusOr<std::string> Cached(AnswerCache& cache, const httplib::Request& request,
                                     const Make& make) {
    RETURN_IF_ERROR(backend_.check_leadership());
    return cache.Get(request.path, make);
  }

  // The database's own complaints may name hosts and users, so they stay in the log.
  static void Answer(const absl::StatusOr<std::string>& body, const std::string& name,
                     httplib::Response& response) {
    const absl::Status& status = body.status();
    response.status = status.ok() ? 200 : absl::IsNotFound(status) ? 404 : 503;
    const bool from_database = absl::StartsWith(status.message(), "the database: ");
    response.set_content(
        body.value_or(from_database ? "the database is away\n" : Message(status) + "\n"),
        MediaTypeOf(status.ok() ? name : ""));
  }

  const WebOptions options_;
  const Backend& backend_;
  Downloads downloads_{options_.downloads};
  const std::shared_ptr<void> download_places_ =
      std::make_shared<char>();  // Each download holds a copy.
  AnswerCache pages_;
  AnswerCache drawings_;  // Apart, because Graphviz is slow.
  httplib::Server http_;
  std::string url_;
  std::jthread thread_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<WebServer>> WebServer::Start(const WebOptions& options,
                                                            const Backend& backend) {
  auto server = std::make_unique<RunningWebServer>(options, backend);
  RETURN_IF_ERROR(server->Listen());
  return server;
}

}  // namespace tscgrid

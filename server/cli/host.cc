#include "server/cli/host.h"

#include <iostream>
#include <utility>

#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/status.h"
#include "proto/connection.h"
#include "server/cli/output.h"
#include "server/coordinator/listener.h"

namespace tscgrid {

absl::StatusOr<Host> Host::For(const Arguments& arguments) {
  Host host(arguments);
  host.options_ = {.listen = arguments.listen,
                   .port = arguments.port,
                   .advertise = arguments.advertise,
                   .plaintext = arguments.plaintext,
                   .tls_certificate_file = arguments.tls_certificate_file,
                   .key_file = arguments.key_file};
  host.web_options_ = {arguments.web_listen, arguments.web_port};
  if (!arguments.web_join_file.empty()) {
    ASSIGN_OR_RETURN(const JoinString join, JoinString::Read(arguments.web_join_file));
    host.web_options_.public_join = join.ToString();
  }
  host.web_options_.downloads = host.folder_.path() / "downloads";
  if (!arguments.web_downloads.empty()) host.web_options_.downloads = arguments.web_downloads;
  if (arguments.web_listen.empty()) return BadInput("--web-listen needs a host");
  Timing& timing = host.options_.timing;
  if (!arguments.interval.empty()) {
    ASSIGN_OR_RETURN(timing.interval, At("--sync-interval", ParseDuration(arguments.interval)));
    if (timing.interval > absl::Minutes(10))
      return BadInput("--sync-interval is over the limit of 10m");
  }
  if (!arguments.lease.empty()) {
    ASSIGN_OR_RETURN(timing.lease, At("--lease", ParseDuration(arguments.lease)));
  }
  if (!arguments.prune_after.empty()) {
    ASSIGN_OR_RETURN(host.options_.prune_after,
                     At("--prune-workers-after", ParseDuration(arguments.prune_after)));
  }
  if (!arguments.backup_every.empty()) {
    ASSIGN_OR_RETURN(const absl::Duration every,
                     At("--backup-every", ParseDuration(arguments.backup_every)));
    if (every < absl::Seconds(1)) return BadInput("--backup-every is under the limit of 1s");
    host.backups_ = BackupSchedule{host.folder_.path() / "backups", every, arguments.backups_kept};
    if (!arguments.backup_folder.empty()) {
      host.backups_->folder = arguments.backup_folder;
      RETURN_IF_ERROR(MakePrivateFolder(arguments.backup_folder));
      RETURN_IF_ERROR(CheckReplaceable(host.backups_->folder / "tscgrid.dump"));
    }
  }
  RETURN_IF_ERROR(Listener::For(host.options_).status());
  SetUpGrpc(true);
  return host;
}

absl::Status Host::ClaimFolder() {
  if (folder_lock_.valid()) return absl::OkStatus();
  ASSIGN_OR_RETURN(folder_lock_, folder_.Claim());
  return absl::OkStatus();
}

absl::Status Host::TakeOver(const std::string& database_url) {
  if (absl::Status claimed = ClaimFolder(); !claimed.ok()) {
    if (folder_.ReadDatabaseUrl(false).value_or("") != database_url) return claimed;
    return absl::AbortedError("another coordinator is using this database");
  }
  options_.database_url = database_url;
  ASSIGN_OR_RETURN(server_, Server::Start(options_));
  // Join strings have this port in them by now.
  const std::string address = server_->LocalJoin("").addresses[0];
  options_.port = std::stoi(address.substr(address.rfind(':') + 1));
  ASSIGN_OR_RETURN(web_, WebServer::Start(web_options_, server_->backend()));
  const absl::StatusOr<std::string> reader = server_->backend().store.EnsureReader();
  if (!reader.ok()) Warn({"no_reader"}, "there is no read-only role: ", reader.status().message());
  RETURN_IF_ERROR(folder_.WriteDatabaseUrls(database_url, reader.value_or("")));
  RETURN_IF_ERROR(LocalJoin(kOperator).status());
  if (backups_) {
    backing_up_ = std::jthread(
        [schedule = *backups_, database_url, &metrics = server_->backend().metrics](
            const std::stop_token& stop) { schedule.Follow(database_url, metrics, stop); });
  }
  Log({"active"}, "coordinating on ", address);
  return absl::OkStatus();
}

absl::Status Host::Supervise(const std::string& database_url) {
  if (active() && !server_->backend().store.deposed()) return absl::OkStatus();
  if (active()) Warn({"deposed"}, "another coordinator has taken over");
  Stop();
  absl::Status status = TakeOver(database_url);
  if (!status.ok()) Stop();
  // A database that was never reached is most likely a mistake in its URL.
  has_seen_database_ = has_seen_database_ || status.ok() || absl::IsAborted(status);
  // A coordinator that is frozen still holds its ports.
  const bool may_pass =
      absl::IsAborted(status) || absl::IsUnavailable(status) || absl::IsResourceExhausted(status);
  if (!status.ok() && !(may_pass && has_seen_database_)) return status;
  if (std::exchange(waiting_for_, status.code()) != status.code() && may_pass) {
    Log({"standby"}, "standing by: ", status.message());
  }
  return absl::OkStatus();
}

void Host::Stop() {
  backing_up_ = {};
  web_.reset();
  server_.reset();
}

absl::StatusOr<JoinString> Host::LocalJoin(const std::string& role) {
  AccessList& access = server_->backend().access;
  std::string token = folder_.ReadJoin(role).value_or(JoinString()).token;
  if (!access.Check(token, role).ok()) {
    ASSIGN_OR_RETURN(const AccessList::NewToken created, access.Create(role, "this machine"));
    token = created.secret;
  }
  JoinString join = server_->LocalJoin(token);
  RETURN_IF_ERROR(folder_.WriteJoin(role, join));
  return join;
}

void Host::Announce() const {
  const std::string address = server_->LocalJoin("").addresses[0];
  if (json_) {
    PrintJson({{"address", address}, {"dir", folder_.path().string()}, {"web", web_->url()}});
  } else {
    std::cout << "The coordinator is ready on " << address << ", with its state in "
              << folder_.path().string() << " and its dashboard at " << web_->url()
              << " (Ctrl-C stops it)" << std::endl;
  }
}

}  // namespace tscgrid

#include "db/connection.h"

#include <stdexcept>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/time/clock.h"
#include "common/base/duration.h"
#include "db/connection_string.h"
#include "db/store.h"

namespace tscgrid::db {
namespace {

constexpr const char* kTakenOver = "another coordinator has taken over";

}  // namespace

absl::Status Unavailable(const std::exception& error) {
  std::string cause = error.what();
  absl::RemoveExtraAsciiWhitespace(&cause);
  std::replace_if(cause.begin(), cause.end(), absl::ascii_isspace, ' ');
  return absl::UnavailableError("the database: " + cause);
}

void Connection::BeginTerm(int64_t term) {
  const MutexLock lock(mutex_);
  term_ = term;
}

absl::Status Connection::Connect() {
  constexpr int64_t kCoordinatorLock = 0x74736367726964;  // "tscgrid"
  ASSIGN_OR_RETURN(ConnectionString settings, ConnectionString::Parse(url_));
  // Of several hosts, this finds the primary.
  settings.values.try_emplace("target_session_attrs", "read-write");
  auto connection = std::make_unique<pqxx::connection>(settings.ToString());
  pqxx::nontransaction setup(*connection);
  // A replica would grant the lock too, while another coordinator has the primary's.
  if (FirstRow(setup, "SELECT current_setting('transaction_read_only')::bool")[0].as<bool>())
    return absl::UnavailableError("the database: it is read-only");
  // An acknowledged record must survive a crash, whatever the server's default.
  setup.exec(R"(
      SET client_encoding = 'UTF8'; SET client_min_messages = 'error';
      SELECT set_config(name, '10s', false) FROM pg_settings
      WHERE name IN ('idle_session_timeout', 'idle_in_transaction_session_timeout');
      SELECT set_config(name, 'on', false) FROM pg_settings
      WHERE name = 'synchronous_commit' AND setting = 'off')");
  // The wait lets the server notice that an earlier session has gone.
  bool locked = false;
  for (int attempt = 0; attempt < 10 && !locked; ++attempt) {
    if (attempt > 0) absl::SleepFor(absl::Milliseconds(100));
    locked = FirstRow(setup, "SELECT pg_try_advisory_lock($1)", kCoordinatorLock)[0].as<bool>();
  }
  if (term_ && FirstRow(setup, "SELECT term FROM internal.grid")[0].as<int64_t>() != *term_) {
    deposed_ = true;
    return absl::UnavailableError(kTakenOver);
  }
  if (!locked) {
    return {term_ ? absl::StatusCode::kUnavailable : absl::StatusCode::kAborted,
            "another coordinator is using this database"};
  }
  setup.commit();
  backend_ = connection->backendpid();
  connection_ = std::move(connection);
  return absl::OkStatus();
}

absl::Status Connection::Run(const std::function<void(pqxx::work&)>& work) {
  const MutexLock lock(mutex_);
  if (deposed_) return absl::UnavailableError(kTakenOver);
  for (bool may_retry = connection_ != nullptr;; may_retry = false) {
    try {
      if (connection_ == nullptr) RETURN_IF_ERROR(Connect());
      const absl::Time start = SteadyNow();
      pqxx::work transaction(*connection_);
      // libpqxx 6 may reconnect by itself on a first statement, which would drop the lock.
      transaction.exec("SELECT");
      if (connection_->backendpid() != backend_) throw pqxx::broken_connection();
      confirmed_at_ = absl::ToUnixNanos(start);
      work(transaction);
      may_retry = false;
      transaction.commit();
      return absl::OkStatus();
    } catch (const pqxx::disk_full& error) {
      // The session is sound, and a standby that took its lock would do no better.
      return Unavailable(error);
    } catch (const std::exception& error) {
      connection_.reset();
      if (!may_retry) return Unavailable(error);
    }
  }
}

std::string TimeOf(const std::string& column) {
  return absl::StrCat("to_char(", column, R"( AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"'))");
}

std::string ToHex(const std::string& bytes) { return absl::BytesToHexString(bytes); }

std::string FromBase64(const pqxx::field& field) {
  std::string bytes;
  if (!absl::Base64Unescape(field.c_str(), &bytes)) throw std::runtime_error("bad base64");
  return bytes;
}

absl::Status EnsureDatabase(const std::string& url, const std::string& name) {
  ASSIGN_OR_RETURN(const ConnectionString settings, ConnectionString::Parse(url));
  try {
    pqxx::connection connection(settings.ToString());
    pqxx::nontransaction session(connection);
    if (Execute(session, "SELECT FROM pg_database WHERE datname = $1", name).empty()) {
      session.exec("CREATE DATABASE " + session.quote_name(name));
    }
    return absl::OkStatus();
  } catch (const std::exception& error) {
    return Unavailable(error);
  }
}

}  // namespace tscgrid::db

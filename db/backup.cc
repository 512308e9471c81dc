#include "db/backup.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <optional>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "common/base/files.h"
#include "common/base/process.h"
#include "common/base/tool.h"
#include "db/connection.h"
#include "db/connection_string.h"

namespace tscgrid::db {
namespace {

// The major version of its server. Fails unless it is a grid's database.
absl::StatusOr<int> VersionOfGrid(const ConnectionString& database) {
  try {
    pqxx::connection connection(database.ToString());
    pqxx::nontransaction session(connection);
    const pqxx::row facts = FirstRow(session, R"(
        SELECT current_setting('server_version_num')::int / 10000,
               to_regclass('internal.migrations') IS NOT NULL)");
    if (!facts[1].as<bool>()) return BadInput("the database is not a grid's");
    return facts[0].as<int>();
  } catch (const std::exception& error) {
    return Unavailable(error);
  }
}

// The password goes in the environment, out of sight of the process list.
absl::Status RunClient(const std::filesystem::path& program, ConnectionString database,
                       std::vector<std::string> arguments, const std::stop_token& stop) {
  ASSIGN_OR_RETURN(const Tool tool, Tool::Find(program, "postgresql-client"));
  ProcessOptions options{.arguments = std::move(arguments), .error_file = tool.folder() / "log"};
  if (const auto password = database.values.extract("password"))
    options.environment = {"PGPASSWORD=" + password.mapped()};
  options.arguments.insert(options.arguments.begin(),
                           {program, "--no-password", "--dbname=" + database.ToString()});
  ASSIGN_OR_RETURN(Process process, Process::Start(options));
  std::optional<int> code;
  while (!(code = process.Wait(absl::Milliseconds(100)))) {
    if (stop.stop_requested()) return absl::CancelledError("it was interrupted");
  }
  if (code == 0) return absl::OkStatus();
  const std::string log = tool.Get("log", 1 << 24).value_or("");
  return absl::UnavailableError(log.empty() ? program.filename().string() + " was killed"
                                            : log.substr(0, log.find('\n')));
}

}  // namespace

absl::Status WriteBackup(const std::string& url, const std::filesystem::path& file,
                         const std::stop_token& stop) {
  RETURN_IF_ERROR(CheckReplaceable(file));
  ASSIGN_OR_RETURN(const ConnectionString database, ConnectionString::Parse(url));
  ASSIGN_OR_RETURN(const int version, VersionOfGrid(database));
  // An older pg_dump refuses, and what a newer one writes may not restore into this version.
  Programs nearest;
  for (const Programs& each : ProgramsWith("pg_dump")) {
    if (each.version >= version && (nearest.version == 0 || each.version < nearest.version))
      nearest = each;
  }
  if (nearest.version == 0) {
    return absl::UnavailableError(absl::StrCat("a backup needs pg_dump ", version,
                                               " or later; on Debian, install postgresql-client-",
                                               version));
  }
  std::error_code ignored;
  const std::filesystem::path target =
      std::filesystem::weakly_canonical(std::filesystem::absolute(file), ignored);
  std::string draft = absl::StrCat(target.string(), kPartialBackup, "XXXXXX");
  if (!Descriptor(mkostemp(draft.data(), O_CLOEXEC)).valid())
    return FileError(file, "cannot write");
  const absl::Cleanup remove_draft = [&] { unlink(draft.c_str()); };
  RETURN_IF_ERROR(At(file, RunClient(nearest.folder / "pg_dump", database,
                                     {"--format=custom", "--file=" + draft}, stop)));
  return MoveIntoPlace(draft, target);
}

absl::Status RestoreBackup(const std::string& url, const std::filesystem::path& file,
                           const Programs& programs) {
  ASSIGN_OR_RETURN(const ConnectionString database, ConnectionString::Parse(url));
  absl::Status status = RunClient(
      programs.folder / "pg_restore", database,
      {"--single-transaction", "--no-owner", "--no-acl", std::filesystem::absolute(file)}, {});
  if (status.ok()) status = VersionOfGrid(database).status();
  if (status.ok()) return status;
  return BadInput(file.string(), ": cannot restore it (", status.message(),
                  "); it must be a whole file from `tscgrid backup` or pg_dump --format=custom");
}

}  // namespace tscgrid::db

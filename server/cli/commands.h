// The commands of `tscgrid`. Each writes its result to standard output and its progress to standard
// error, and the status that it returns decides the exit code.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/formats/source.h"
#include "common/search/options/settings.h"
#include "server/cli/deliverables.h"
#include "server/cli/list_form.h"
#include "server/cli/selection.h"

namespace tscgrid {

// Everything that the command line can say. A command reads only its own part.
struct Arguments {
  bool json = false;
  bool csv = false;
  ListForm form() const { return json ? ListForm::kJson : csv ? ListForm::kCsv : ListForm::kTable; }

  std::vector<std::string> specifications;
  // The first of them, or else of the lists, which stands for them all in a message.
  const std::string& specification() const {
    return specifications.empty() ? reading.verilog.file_lists.front() : specifications.front();
  }
  ReadOptions reading;  // With no library yet.
  std::vector<std::string> libraries;
  std::vector<std::string> dont_use;
  std::string input_words;
  bool keep_function = false;
  std::string result;  // The netlist to verify.
  std::string result_top;
  std::vector<std::string> rails;
  std::string proof_time;
  Deliverables deliverables;
  std::string front;  // A folder.
  bool WritesFiles() const { return !deliverables.Paths().empty() || !front.empty(); }
  SettingValues settings;
  int threads = 1;
  std::string from;  // A circuit to start from.

  std::string folder;
  std::string join;
  std::string join_file;

  std::string database_url;
  std::string listen;
  std::vector<std::string> advertise;
  int port = 0;
  std::string interval;
  std::string lease;
  std::string prune_after;
  bool plaintext = false;
  std::string tls_certificate_file;
  std::string key_file;
  std::string web_listen;
  std::optional<int> web_port;
  std::string web_join_file;
  std::string web_downloads;
  std::string backup;  // The file to write, or to restore.
  std::string backup_every;
  std::string backup_folder;
  int backups_kept = 7;
  bool standby = false;
  bool upgrade_database = false;
  bool read_only = false;

  Selection selection;
  bool yes = false;
  bool forever = false;
  std::string away = "30d";
  std::string name;
  std::string role;
  std::string adopted_join;
  bool wait = false;
  std::optional<int64_t> from_run;
  int weight = 1;
  bool is_private = false;
  bool is_public = false;
  int max_workers = 0;
};

absl::Status Synth(const Arguments& arguments);
absl::Status Verify(const Arguments& arguments);
absl::Status Inspect(const Arguments& arguments);

absl::Status Up(const Arguments& arguments);
absl::Status Serve(const Arguments& arguments);
absl::Status Backup(const Arguments& arguments);
absl::Status PrintDatabaseUrl(const Arguments& arguments);

absl::Status StartRun(const Arguments& arguments);
absl::Status ListRuns(const Arguments& arguments);
absl::Status ShowRun(const Arguments& arguments);
absl::Status WatchRun(const Arguments& arguments);
absl::Status PauseRun(const Arguments& arguments);
absl::Status ResumeRun(const Arguments& arguments);
absl::Status StopRun(const Arguments& arguments);
absl::Status ExtendRun(const Arguments& arguments);
absl::Status WeighRun(const Arguments& arguments);
absl::Status HideRun(const Arguments& arguments);
absl::Status UnhideRun(const Arguments& arguments);
absl::Status RenameRun(const Arguments& arguments);
absl::Status DeleteRun(const Arguments& arguments);
absl::Status ExportRun(const Arguments& arguments);

absl::Status ListWorkers(const Arguments& arguments);
absl::Status PruneWorkers(const Arguments& arguments);

absl::Status CreateToken(const Arguments& arguments);
absl::Status AdoptToken(const Arguments& arguments);
absl::Status ListTokens(const Arguments& arguments);
absl::Status RevokeToken(const Arguments& arguments);
absl::Status PardonToken(const Arguments& arguments);

}  // namespace tscgrid

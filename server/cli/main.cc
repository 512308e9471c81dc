// The command line: which commands exist, and which flags each one takes.
#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "common/base/arguments.h"
#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/machine.h"
#include "common/base/status.h"
#include "common/sim/vector_target.h"
#include "server/cli/commands.h"
#include "server/coordinator/run_states.h"
#include "server/coordinator/server.h"
#include "server/web/web_server.h"

namespace tscgrid {
namespace {

using Action = absl::Status (*)(const Arguments&);

class CommandLine {
 public:
  CommandLine() {
    arguments_.threads = AvailableProcessors();
    arguments_.listen = ServerOptions().listen;
    arguments_.port = ServerOptions().port;
    arguments_.web_listen = WebOptions().listen;
    app_.require_subcommand(1);
    app_.footer(
        "Exit codes: 0 done, 1 not TSC or none found, 2 bad usage or input,\n"
        "3 a service is unreachable or refuses.");
    DeclareLocalCommands();
    DeclareServers();
    DeclareRuns(Group("run", "Start and follow runs on a grid"));
    DeclareWorkers(Client(app_, "workers", "List the grid's workers", ListWorkers));
    DeclareTokens(Group("token", "Manage the tokens that let workers and operators in"));
    Folder(Command(Group("db", "The grid's database"), "url", "Print its URL, for psql",
                   PrintDatabaseUrl))
        .add_flag("--read-only", arguments_.read_only, "Of a role that can only read the views");
  }

  int Run(int argc, char** argv) {
    if (const std::optional<int> code = ParseArguments(app_, argc, argv)) return *code;
    const absl::Status environment = CheckVectorEnvironment();
    return ExitWith(app_.get_name(), environment.ok() ? action_(arguments_) : environment);
  }

 private:
  CLI::App& Group(const std::string& name, const std::string& help) {
    return *app_.add_subcommand(name, help)->require_subcommand(1);
  }

  CLI::App& Command(CLI::App& parent, const std::string& name, const std::string& help,
                    Action action) {
    CLI::App& command = *parent.add_subcommand(name, help);
    command.add_flag("--json", arguments_.json, "Print the result as JSON");
    // That of a subcommand comes before its parent's.
    command.callback([this, action] {
      if (action_ == nullptr) action_ = action;
    });
    return command;
  }

  CLI::App& Folder(CLI::App& command) {
    // CLI11's own use of the environment would let one command's default override another's flag.
    command.add_option("--dir", arguments_.folder, "The state folder (or set TSCGRID_DIR)")
        ->type_name("DIR");
    return command;
  }

  CLI::App& Client(CLI::App& parent, const std::string& name, const std::string& help,
                   Action action) {
    CLI::App& command = Folder(Command(parent, name, help, action));
    command.add_option("--join", arguments_.join, "An operator's join string, in place of --dir")
        ->type_name("STRING");
    command.add_option("--join-file", arguments_.join_file, "A file that holds one")
        ->type_name("FILE");
    return command;
  }

  void Listing(CLI::App& command) {
    command.add_flag("--csv", arguments_.csv, "Print the list as CSV")->excludes("--json");
  }

  // An empty filter, as from a shell's variable that is not set, would otherwise match everything.
  static void Filter(CLI::App& command, const char* name, std::string& value, const char* help,
                     const char* type) {
    command.add_option(name, value, help)
        ->check([](const std::string& text) { return text.empty() ? "it is empty" : ""; })
        ->type_name(type);
  }

  CLI::App& WithRuns(CLI::App& command, const std::string& last = "") {
    Selection& runs = arguments_.selection;
    command.add_option("ID", runs.ids, "Any number, such as 3 7 10-15" + last)->type_name("");
    command
        .add_option("--state", runs.states,
                    "Only runs that are running, paused, finished or stopped")
        ->allow_extra_args(false)
        ->delimiter(',')
        ->check(CLI::IsMember({kRunning, kPaused, kFinished, kStopped}).description(""))
        ->type_name("STATE,...");
    Filter(command, "--name", runs.pattern, "Only runs of such a name, such as 'alu*'", "PATTERN");
    Filter(command, "--older-than", runs.older_than, "Only runs that were started so long ago",
           "D");
    Filter(command, "--stalled-for", runs.stalled_for, "Only runs with no record for so long", "D");
    command.add_flag("--hidden", runs.hidden, "Only hidden runs");
    command.add_flag("--all", runs.all, "Every run, hidden ones too");
    return command;
  }

  void WithTokens(CLI::App& command) {
    command.add_option("ID", arguments_.selection.ids, "Any number, such as 3 7 10-15")
        ->type_name("");
    Filter(command, "--label", arguments_.selection.pattern, "Only tokens of such a label",
           "PATTERN");
  }

  static void VerilogFlags(CLI::App& command, VerilogOptions& options) {
    const auto repeated = [&](const char* names, std::vector<std::string>& values, const char* help,
                              const char* type) {
      command.add_option(names, values, help)->allow_extra_args(false)->type_name(type);
    };
    repeated("-I,--include-dir", options.include_folders,
             "A folder to search for `include and $readmemh", "DIR");
    repeated("-D,--define", options.macros, "Define a macro", "NAME[=VALUE]");
    repeated("-P,--parameter", options.parameters, "Set a parameter of the top module",
             "NAME=VALUE");
    repeated("-f,--file-list", options.file_lists,
             "A simulator's list of Verilog files and options", "FILE");
    command
        .add_option("--yosys", options.yosys, "The Yosys that reads Verilog (or set TSCGRID_YOSYS)")
        ->type_name("PROGRAM");
    command
        .add_option_function<std::string>(
            "--yosys-time",
            [&options](const std::string& text) {
              const absl::StatusOr<absl::Duration> time = ParseDuration(text);
              if (!time.ok()) throw CLI::ValidationError("--yosys-time", Message(time.status()));
              options.yosys_time = *time;
            },
            "How long each of its steps may take (default: 2m)")
        ->type_name("D");
  }

  CLI::App& WithSpecification(CLI::App& command) {
    const bool has_result = command.get_name() == "verify";
    command
        .add_option(
            "SPEC", arguments_.specifications,
            std::string(
                "The circuit: one or more Verilog files, BLIF, .bench, AIGER, KISS2, PLA or a "
                "truth table") +
                (has_result ? ". Last comes RESULT, a netlist with SPEC's ports and two rails"
                            : ""))
        ->type_name("");
    command.parse_complete_callback([this, has_result] {
      std::vector<std::string>& files = arguments_.specifications;
      if (files.size() + std::min<size_t>(arguments_.reading.verilog.file_lists.size(), 1) <
              (has_result ? 2 : 1) ||
          (has_result && files.empty()))
        throw CLI::RequiredError(
            has_result && (!files.empty() || !arguments_.reading.verilog.file_lists.empty())
                ? "RESULT"
                : "SPEC");
      if (!has_result) return;
      arguments_.result = files.back();
      files.pop_back();
    });
    ReadOptions& reading = arguments_.reading;
    VerilogFlags(command, reading.verilog);
    command.add_option("--top", reading.top, "The module or model of SPEC to read")
        ->type_name("NAME");
    command
        .add_option("--outputs", reading.outputs,
                    "A table's output columns: A,B,... or how many are last")
        ->type_name("LIST");
    command
        .add_option_function<std::string>(
            "--unlisted",
            [&reading](const std::string& value) {
              reading.unlisted = value == "0" ? Unlisted::kZero : Unlisted::kFree;
            },
            "What a table's outputs are on words that have no row")
        ->check(CLI::IsMember({"0", "free"}).description(""))
        ->type_name("0|free");
    command.add_flag("--cut-registers", reading.cut_registers,
                     "Check the logic between registers, but not the registers");
    command
        .add_option("--reset", reading.resets,
                    "A synchronous reset, if not the one that is found; may be repeated")
        ->allow_extra_args(false)
        ->excludes("--cut-registers")
        ->type_name("PORT[=0]|none");
    CLI::Option* const library =
        command
            .add_option("--library", arguments_.libraries,
                        "A Liberty file of the cells to use; may be repeated")
            ->allow_extra_args(false)
            ->type_name("FILE");
    command
        .add_option("--dont-use", arguments_.dont_use,
                    "Cells for the search to leave alone, such as '*_lp*'")
        ->allow_extra_args(false)
        ->needs(library)
        ->type_name("PATTERN");
    if (command.get_name() == "inspect") return command;
    command
        .add_option("--input-words", arguments_.input_words,
                    "The words that occur in service, one a line")
        ->type_name("FILE");
    command.add_flag("--keep-function", arguments_.keep_function,
                     "Insist on right outputs on words that are not listed too");
    return command;
  }

  CLI::Option* Output(CLI::App& command) {
    Deliverables& files = arguments_.deliverables;
    CLI::Option* const netlists =
        command
            .add_option("-o,--output", files.netlists,
                        "A .blif, .v, .sdc, .dot or .svg file to write; may be repeated")
            ->allow_extra_args(false)
            ->type_name("OUT");
    command.add_option("--tests", files.tests, "Write a few input words that reveal every fault")
        ->type_name("FILE");
    command.add_option("--testbench", files.testbench, "Write Verilog that injects every fault")
        ->type_name("FILE");
    command.add_option("--report", files.report, "Write the assumptions, faults and paths as JSON")
        ->type_name("FILE");
    command
        .add_option("--certificate", files.certificate,
                    "Write a proof that tscgrid-check can confirm")
        ->type_name("FILE");
    command
        .add_option("--spec-blif", files.specification_blif,
                    "Write SPEC as flat BLIF, for tscgrid-check")
        ->type_name("FILE");
    return netlists;
  }

  void Threads(CLI::App& command, int least, const std::string& help) {
    command.add_option("--threads", arguments_.threads, help)
        ->transform(Decimal(least, kMaxThreads))
        ->type_name("N");
  }

  void SearchFlags(CLI::App& command, bool (*wanted)(const SettingInfo&)) {
    for (const SettingInfo& info : SettingTable()) {
      const std::string name = info.name;
      if (info.help == nullptr || !wanted(info)) continue;
      if (info.value_name == nullptr) {
        command.add_flag_callback(
            "--" + name, [this, name] { arguments_.settings[name] = "true"; },
            command.get_name() == "verify" && name == "locked"
                ? "Also prove that SPEC's gates stand unchanged"
                : info.help);
      } else {
        command
            .add_option_function<std::string>(
                "--" + name,
                [this, name](const std::string& value) { arguments_.settings[name] = value; },
                info.help)
            ->type_name(info.value_name);
      }
    }
  }

  CLI::Option* From(CLI::App& command) {
    return command
        .add_option("--from", arguments_.from, "A circuit to start from, TSC or without rails")
        ->type_name("FILE");
  }

  void FrontFlag(CLI::App& command) {
    command
        .add_option_function<std::string>(
            "--front",
            [this](const std::string& folder) {
              if (folder.empty()) throw CLI::ValidationError("--front", "it needs a folder");
              arguments_.front = folder;
              arguments_.settings["front"] = "true";
            },
            "Also write each circuit that no other beats in both size and delay (or depth)")
        ->type_name("FOLDER");
  }

  void DeclareLocalCommands() {
    CLI::App& synth =
        WithSpecification(Command(app_, "synth", "Search on this machine, with no server", Synth));
    Output(synth)->required();
    Threads(synth, 1, "Islands to run (default: one per processor)");
    From(synth);
    FrontFlag(synth);
    SearchFlags(synth, [](const SettingInfo&) { return true; });
    synth.footer("With no stopping rule, the search takes 60s. Ctrl-C writes the best so far.");

    CLI::App& verify =
        WithSpecification(Command(app_, "verify", "Prove that a netlist is TSC", Verify));
    verify
        .add_option("--rails", arguments_.rails, "RESULT's rails (default: its two extra outputs)")
        ->allow_extra_args(false)
        ->delimiter(',')
        ->type_name("A,B");
    verify
        .add_option("--result-top", arguments_.result_top, "The module or model of RESULT to read")
        ->type_name("NAME");
    Threads(verify, 1, "Threads to prove on (default: one per processor)");
    verify
        .add_option("--proof-time", arguments_.proof_time,
                    "Say UNKNOWN after this long, and not at the solver's own budget")
        ->type_name("D");
    Output(verify);
    SearchFlags(verify, [](const SettingInfo& info) { return info.is_rule; });

    WithSpecification(Command(app_, "inspect", "Show what a circuit file says", Inspect));
  }

  CLI::App& Coordinating(CLI::App& command) {
    Folder(command);
    command.add_option("--port", arguments_.port, "The port for workers and commands; 0 takes any")
        ->transform(Decimal(0, 65535))
        ->type_name("P")
        ->capture_default_str();
    command.add_option("--listen", arguments_.listen, "The address to listen on")
        ->type_name("HOST")
        ->capture_default_str();
    command.add_option("--advertise", arguments_.advertise, "The addresses to put in join strings")
        ->delimiter(',')
        ->type_name("HOST[:PORT],...");
    CLI::Option* const tls_certificate =
        command
            .add_option("--tls-cert", arguments_.tls_certificate_file, "Your own certificate chain")
            ->type_name("PEM");
    tls_certificate->needs(command.add_option("--tls-key", arguments_.key_file, "Its private key")
                               ->type_name("PEM")
                               ->needs(tls_certificate));
    command.add_flag("--plaintext", arguments_.plaintext, "Do without TLS")
        ->excludes(tls_certificate);
    command.add_option("--web-port", arguments_.web_port, "The port for web pages (default: 7421)")
        ->transform(Decimal(0, 65535))
        ->type_name("P");
    command.add_option("--web-listen", arguments_.web_listen, "The address for them")
        ->type_name("HOST")
        ->capture_default_str();
    command
        .add_option("--web-join-file", arguments_.web_join_file,
                    "A volunteer's join string for them to show to anyone")
        ->type_name("FILE");
    command
        .add_option("--web-downloads", arguments_.web_downloads,
                    "The workers for them to offer (default: downloads, in the state folder)")
        ->check(CLI::Validator(CLI::ExistingDirectory).description(""))
        ->type_name("DIR");
    command
        .add_option_function<std::string>(
            "--log-format",
            [](const std::string& format) {
              if (format == "json") LogAsJson();
            },
            "text (the default) or json")
        ->check(CLI::IsMember({"text", "json"}).description(""))
        ->type_name("FORMAT");
    command
        .add_option("--sync-interval", arguments_.interval,
                    "Between a worker's calls (default: 1s)")
        ->type_name("D");
    command
        .add_option("--lease", arguments_.lease,
                    "The silence that costs a worker its cells (default: 30s)")
        ->type_name("D");
    command
        .add_option("--prune-workers-after", arguments_.prune_after,
                    "The absence that takes a worker off the lists (default: none)")
        ->type_name("D");
    CLI::Option* const backups = command
                                     .add_option("--backup-every", arguments_.backup_every,
                                                 "Between backups (default: none)")
                                     ->type_name("D");
    command
        .add_option("--backup-dir", arguments_.backup_folder,
                    "Where they go (default: backups, in the state folder)")
        ->type_name("DIR")
        ->needs(backups);
    command.add_option("--backup-keep", arguments_.backups_kept, "How many are kept (default: 7)")
        ->transform(Decimal(1, 100'000))
        ->type_name("N")
        ->needs(backups);
    return command;
  }

  void DeclareServers() {
    CLI::App& up = Coordinating(
        Command(app_, "up", "Run a private PostgreSQL, a coordinator and a worker", Up));
    Threads(up, 0, "The worker's islands (default: one per processor); 0 starts no worker");
    CLI::Option* const restore =
        up.add_option("--restore", arguments_.backup, "Fill a new state folder from this backup")
            ->type_name("FILE");
    up.add_flag("--standby", arguments_.standby,
                "If another `up` has the folder, take over when it ends")
        ->excludes(restore);
    up.add_flag("--upgrade-database", arguments_.upgrade_database,
                "First move the database to the newest PostgreSQL that is installed")
        ->excludes(restore);
    Database(
        Coordinating(Command(app_, "serve", "Run the coordinator alone, or as a standby", Serve)),
        "The PostgreSQL database")
        ->envname("TSCGRID_DB")
        ->required();
    CLI::App& backup =
        Folder(Command(app_, "backup", "Save the grid's database, for `up --restore`", Backup));
    backup.add_option("FILE", arguments_.backup)->type_name("")->required();
    Database(backup, "The database, in place of --dir (or set TSCGRID_DB)")->excludes("--dir");
  }

  CLI::Option* Database(CLI::App& command, const char* help) {
    return command.add_option("--db", arguments_.database_url, help)
        ->transform(
            [](const std::string& url) { return std::string(absl::StripAsciiWhitespace(url)); })
        ->type_name("URL");
  }

  void DeclareWeight(CLI::App& command) {
    WithRuns(command, ". Last comes WEIGHT, their share of the islands")
        .parse_complete_callback([this] {
          std::vector<std::string>& words = arguments_.selection.ids;
          if (words.size() < (arguments_.selection.HasFilter() ? 1 : 2))
            throw CLI::RequiredError("WEIGHT");
          if (const std::string error = Decimal(1, RunControl::kMaxWeight)(words.back());
              !error.empty())
            throw CLI::ValidationError("WEIGHT", error);
          arguments_.weight = std::stoi(words.back());
          words.pop_back();
        });
  }

  void DeclareRuns(CLI::App& run) {
    CLI::App& start = WithSpecification(
        Client(run, "start", "Start a run, or one for each file in a folder", StartRun));
    start.add_flag("--wait", arguments_.wait, "Follow the run until it ends; -o implies it");
    Output(start);
    start.add_option("--name", arguments_.name, "The run's name (default: the file's)")
        ->type_name("NAME");
    start.add_option("--from-run", arguments_.from_run, "Start from that run's best circuit")
        ->transform(Decimal(0, INT64_MAX))
        ->type_name("ID")
        ->excludes(From(start));
    start.add_option("--weight", arguments_.weight, "Its share of the islands (default: 1)")
        ->transform(Decimal(1, RunControl::kMaxWeight))
        ->type_name("N");
    start.add_flag("--private", arguments_.is_private,
                   "Keep it off the web pages, and away from volunteers' tokens");
    start
        .add_flag("--public", arguments_.is_public,
                  "Let volunteers have it, and its library's cells too")
        ->excludes("--private");
    FrontFlag(start);
    SearchFlags(start, [](const SettingInfo&) { return true; });
    start.footer("With no stopping rule, the run goes on until it is stopped.");
    Listing(WithRuns(Client(run, "list", "List the runs", ListRuns)));
    WithRuns(Client(run, "show", "Show a run", ShowRun));
    WithRuns(Client(run, "watch", "Follow a run until it ends", WatchRun));
    WithRuns(Client(run, "pause", "Give a run's islands to other runs for now", PauseRun));
    WithRuns(Client(run, "resume", "Go on with a paused run", ResumeRun));
    WithRuns(Client(run, "stop", "End a run, keeping its results", StopRun));
    CLI::App& extend = WithRuns(Client(run, "extend", "Give a run more to do", ExtendRun));
    SearchFlags(extend, [](const SettingInfo& info) {
      return std::count(kStoppingRules.begin(), kStoppingRules.end(), std::string(info.name)) > 0;
    });
    extend.add_flag("--forever", arguments_.forever, "Go on with no stopping rule");
    extend.footer("These replace the run's stopping rules, and count from now.");
    DeclareWeight(Client(run, "weight", "Change a run's share of the islands", WeighRun));
    CLI::App& exporting = WithRuns(Client(run, "export", "Write a run's best circuit", ExportRun));
    Output(exporting)->required();
    FrontFlag(exporting);
    exporting.footer("In a path, {id} and {name} stand for each run's own.");
    WithRuns(Client(run, "hide", "Keep runs off the list and the web pages", HideRun));
    WithRuns(Client(run, "unhide", "Undo that", UnhideRun));
    CLI::App& rename = Client(run, "rename", "Give a run another name", RenameRun);
    rename
        .add_option_function<std::string>(
            "ID", [this](const std::string& id) { arguments_.selection.ids = {id}; })
        ->type_name("")
        ->required();
    rename.add_option("NAME", arguments_.name)->type_name("")->required();
    WithRuns(Client(run, "delete", "Delete runs and their circuits for good", DeleteRun))
        .add_flag("-y,--yes", arguments_.yes, "Do not ask first");
  }

  void DeclareWorkers(CLI::App& workers) {
    Listing(*workers.require_subcommand(0, 1));
    Client(workers, "prune", "Take workers that have long been away off the lists", PruneWorkers)
        .add_option("--older-than", arguments_.away, "How long")
        ->type_name("D")
        ->capture_default_str();
  }

  CLI::App& TokenTerms(CLI::App& command) {
    arguments_.role = kVolunteer;
    command.add_option("--role", arguments_.role, "volunteer (the default) or operator")
        ->type_name("ROLE");
    command.add_option("--label", arguments_.name, "A note of whom it is for")->type_name("TEXT");
    command
        .add_option("--max-workers", arguments_.max_workers,
                    "The most workers that may use it at once (default: 1000)")
        ->transform(Decimal(1, 1'000'000))
        ->type_name("N");
    return command;
  }

  void DeclareTokens(CLI::App& token) {
    TokenTerms(Client(token, "create", "Print a new join string", CreateToken));
    TokenTerms(Client(token, "adopt", "Let in a join string that a restore has lost", AdoptToken))
        .add_option("STRING", arguments_.adopted_join, "Asked for if left out")
        ->type_name("");
    Listing(Client(token, "list", "List all tokens", ListTokens));
    WithTokens(Client(token, "revoke", "Shut a token out", RevokeToken));
    WithTokens(Client(token, "pardon", "Forget the offences of a token's workers", PardonToken));
  }

  CLI::App app_{"Finds small totally self-checking circuits, and proves them.", "tscgrid"};
  Arguments arguments_;
  Action action_ = nullptr;
};

}  // namespace
}  // namespace tscgrid

int main(int argc, char** argv) { return tscgrid::CommandLine().Run(argc, argv); }

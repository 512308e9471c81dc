// The command line: which commands exist, and which flags each one takes.
#include <algorithm>
#include <string>

#include "common/base/arguments.h"
#include "common/sim/vector_target.h"
#include "server/cli/commands.h"
#include "server/coordinator/server.h"

namespace tscgrid {
namespace {

using Action = absl::Status (*)(const Arguments&);

class CommandLine {
 public:
  CommandLine() {
    arguments_.threads = AvailableProcessors();
    arguments_.listen = ServerOptions().listen;
    arguments_.port = ServerOptions().port;
    app_.require_subcommand(1);
    app_.footer(
        "Exit codes: 0 done, 1 not TSC or none found, 2 bad usage or input,\n"
        "3 a service is unreachable or refuses.");
    DeclareLocalCommands();
    DeclareServers();
    DeclareRuns(Group("run", "Start and follow runs on a grid"));
    Client(app_, "workers", "List the grid's workers", ListWorkers);
    DeclareTokens(Group("token", "Manage the tokens that let workers and operators in"));
    Folder(Command(Group("db", "The grid's database"), "url", "Print its URL, for psql",
                   PrintDatabaseUrl));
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
    command.callback([this, action] { action_ = action; });
    return command;
  }

  CLI::App& Folder(CLI::App& command) {
    command.add_option("--dir", arguments_.folder, "The coordinator's state folder")
        ->envname("TSCGRID_DIR")
        ->type_name("DIR");
    return command;
  }

  CLI::App& Client(CLI::App& parent, const std::string& name, const std::string& help,
                   Action action) {
    CLI::App& command = Folder(Command(parent, name, help, action));
    command.add_option("--join", arguments_.join, "An operator's join string, in place of --dir")
        ->type_name("STRING");
    return command;
  }

  CLI::App& WithId(CLI::App& command) {
    command.add_option("ID", arguments_.id)->type_name("")->required();
    return command;
  }

  CLI::App& WithSpecification(CLI::App& command) {
    command.add_option("SPEC", arguments_.specification, "The circuit, as BLIF or an espresso PLA")
        ->type_name("")
        ->required();
    return command;
  }

  CLI::Option* Output(CLI::App& command) {
    return command.add_option("-o,--output", arguments_.result, "The .blif file to write")
        ->type_name("OUT");
  }

  void Threads(CLI::App& command, int least, const std::string& help) {
    command.add_option("--threads", arguments_.threads, help)
        ->check(CLI::Range(least, kMaxThreads).description(""))
        ->type_name("N");
  }

  void SearchFlags(CLI::App& command, bool rules_only) {
    for (const SettingInfo& info : SettingTable()) {
      const std::string name = info.name;
      if (info.value_name == nullptr) {
        command.add_flag_callback(
            "--" + name, [this, name] { arguments_.settings[name] = "true"; },
            rules_only && name == "locked" ? "Also prove that SPEC's gates stand unchanged"
                                           : info.help);
      } else if (!rules_only) {
        command
            .add_option_function<std::string>(
                "--" + name,
                [this, name](const std::string& value) { arguments_.settings[name] = value; },
                info.help)
            ->type_name(info.value_name);
      }
    }
  }

  void DeclareLocalCommands() {
    CLI::App& synth =
        WithSpecification(Command(app_, "synth", "Search on this machine, with no server", Synth));
    Output(synth)->required();
    Threads(synth, 1, "Islands to run (default: one per processor)");
    SearchFlags(synth, false);
    synth.footer("With no stopping rule, the search takes 60s. Ctrl-C writes the best so far.");

    CLI::App& verify =
        WithSpecification(Command(app_, "verify", "Prove that a netlist is TSC", Verify));
    verify
        .add_option("RESULT", arguments_.result, "BLIF with SPEC's ports in order, then two rails")
        ->type_name("")
        ->required();
    SearchFlags(verify, true);

    WithSpecification(Command(app_, "inspect", "Show what a circuit file says", Inspect));
  }

  CLI::App& Coordinating(CLI::App& command) {
    Folder(command);
    command.add_option("--port", arguments_.port, "The port for workers and commands; 0 takes any")
        ->check(CLI::Range(0, 65535).description(""))
        ->type_name("P")
        ->capture_default_str();
    command.add_option("--listen", arguments_.listen, "The address to listen on")
        ->type_name("HOST")
        ->capture_default_str();
    command.add_option("--advertise", arguments_.advertise, "The host to put in join strings")
        ->type_name("HOST");
    command
        .add_option("--sync-interval", arguments_.interval,
                    "Between a worker's calls (default: 1s)")
        ->type_name("D");
    command
        .add_option("--lease", arguments_.lease,
                    "The silence that costs a worker its cells (default: 30s)")
        ->type_name("D");
    return command;
  }

  void DeclareServers() {
    Threads(Coordinating(
                Command(app_, "up", "Run a private PostgreSQL, a coordinator and a worker", Up)),
            0, "The worker's islands (default: one per processor); 0 starts no worker");
    Coordinating(Command(app_, "serve", "Run the coordinator alone", Serve))
        .add_option("--db", arguments_.database_url, "The PostgreSQL database")
        ->envname("TSCGRID_DB")
        ->type_name("URL")
        ->required();
  }

  void DeclareRuns(CLI::App& run) {
    CLI::App& start = WithSpecification(Client(run, "start", "Start a run", StartRun));
    start.add_flag("--wait", arguments_.wait, "Follow the run until it ends; -o implies it");
    Output(start);
    start.add_option("--name", arguments_.name, "The run's name (default: the file's)")
        ->type_name("NAME");
    SearchFlags(start, false);
    start.footer("With no stopping rule, the run goes on until it is stopped.");
    Client(run, "list", "List all runs", ListRuns);
    WithId(Client(run, "show", "Show a run", ShowRun));
    WithId(Client(run, "watch", "Follow a run until it ends", WatchRun));
    WithId(Client(run, "pause", "Give a run's islands to other runs for now", PauseRun));
    WithId(Client(run, "resume", "Go on with a paused run", ResumeRun));
    WithId(Client(run, "stop", "End a run, keeping its results", StopRun));
    Output(WithId(Client(run, "export", "Write a run's best circuit", ExportRun)))->required();
  }

  void DeclareTokens(CLI::App& token) {
    CLI::App& create = Client(token, "create", "Print a new join string", CreateToken);
    arguments_.role = kVolunteer;
    create.add_option("--role", arguments_.role, "volunteer (the default) or operator")
        ->type_name("ROLE");
    create.add_option("--label", arguments_.name, "A note of whom it is for")->type_name("TEXT");
    Client(token, "list", "List all tokens", ListTokens);
    WithId(Client(token, "revoke", "Shut a token out", RevokeToken));
  }

  CLI::App app_{"Finds small totally self-checking circuits, and proves them.", "tscgrid"};
  Arguments arguments_;
  Action action_ = nullptr;
};

}  // namespace
}  // namespace tscgrid

int main(int argc, char** argv) { return tscgrid::CommandLine().Run(argc, argv); }

// The command line of `tscgrid-worker`.
#include <cstdlib>

#include "common/base/arguments.h"
#include "common/base/files.h"
#include "common/base/log.h"
#include "common/base/status.h"
#include "worker/commands.h"
#include "worker/config_file.h"

namespace tscgrid {
namespace {

void DeclareSettings(CLI::App& app, WorkerSettingValues& values) {
  for (const WorkerSettingInfo& info : WorkerSettingTable()) {
    const std::string name = info.name;
    if (info.value_name == nullptr) {
      app.add_flag_function(
          "--" + name,
          [&values, name](int64_t count) { values[name] = count > 0 ? "true" : "false"; },
          info.help);
    } else {
      app.add_option_function<std::string>(
             "--" + name, [&values, name](const std::string& value) { values[name] = value; },
             info.help)
          ->type_name(info.value_name);
    }
  }
}

// Flags come before the config file, and that before the environment.
absl::StatusOr<WorkerSettings> SettleSettings(WorkerSettingValues values,
                                              const std::string& config) {
  ConfigFile file;
  if (!config.empty()) {
    ASSIGN_OR_RETURN(std::string bytes, ReadFile(config, 1 << 20));
    ASSIGN_OR_RETURN(file, ConfigFile::Parse(config, std::move(bytes)));
  }
  values.merge(file.values);
  for (const auto& [name, variable] :
       {std::pair("join", "TSCGRID_JOIN"), std::pair("volunteer-key", "TSCGRID_VOLUNTEER_KEY")}) {
    if (const char* value = std::getenv(variable); value != nullptr && *value != '\0')
      values.try_emplace(name, value);
  }
  ASSIGN_OR_RETURN(WorkerSettings settings, ParseWorkerSettings(values));
  if (settings.logs_json) LogAsJson();
  for (const std::string& warning : file.warnings) Warn({"config"}, warning);
  // It is the first variable that gRPC looks at.
  if (!settings.proxy.empty())
    setenv("grpc_proxy", settings.proxy == "none" ? "" : settings.proxy.c_str(), 1);
  return settings;
}

int Main(int argc, char** argv) {
  CLI::App app("Donates this machine's processors to a tscgrid coordinator.", "tscgrid-worker");
  app.footer("With no command, it works until it is stopped.");
  std::string config;
  app.add_option("--config", config, "A file of lines like \"threads = 2\"")->type_name("FILE");
  WorkerSettingValues values;
  DeclareSettings(app, values);
  app.fallthrough()->require_subcommand(0, 1);
  std::string given;
  bool unchecked = false;
  CLI::App* const join =
      app.add_subcommand("join", "Try a join string and save it; with sudo, start the service");
  join->add_option("STRING", given, "Asked for if left out, which keeps it out of sight")
      ->type_name("");
  join->add_flag("--no-check", unchecked, "Save it without calling the coordinator");
  CLI::App* const status = app.add_subcommand("status", "Say what the worker is doing");
  CLI::App* const pause =
      app.add_subcommand("pause", "Stop working until `resume`, across restarts too");
  CLI::App* const resume = app.add_subcommand("resume", "End a `pause`");
  bool json = false;
  for (CLI::App* command : {status, pause, resume})
    command->add_flag("--json", json, "Print the status as JSON");
  if (const std::optional<int> code = ParseArguments(app, argc, argv)) return *code;

  if (!given.empty()) {
    values["join"] = given;
    values.try_emplace("join-file");
  }
  // The string is tried as the service would use it, through its proxy.
  if (join->parsed() && config.empty()) config = ServiceConfigToJoinWith();
  const auto run = [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const WorkerSettings settings, SettleSettings(values, config));
    if (join->parsed()) return SaveJoin(settings, !unchecked);
    if (status->parsed()) return ShowStatus(settings, json);
    if (pause->parsed() || resume->parsed()) return SetPaused(settings, pause->parsed(), json);
    return RunDaemon(settings);
  };
  return ExitWith(app.get_name(), run());
}

}  // namespace
}  // namespace tscgrid

int main(int argc, char** argv) { return tscgrid::Main(argc, argv); }

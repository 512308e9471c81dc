// The command line and the config file of `tscgrid-worker`.
#include <iterator>

#include "absl/strings/str_split.h"
#include "common/base/arguments.h"
#include "common/base/machine.h"
#include "common/formats/source.h"
#include "worker/commands.h"

namespace tscgrid {
namespace {

// Lines of "flag = value". CLI11's own reader would split a name at its spaces.
class ConfigFormat final : public CLI::Config {
 public:
  explicit ConfigFormat(const CLI::App& app) : app_(app) {}

  std::string to_config(const CLI::App* /*app*/, bool /*defaults*/, bool /*descriptions*/,
                        std::string /*prefix*/) const override {
    return "";
  }

  std::vector<CLI::ConfigItem> from_config(std::istream& input) const override {
    const auto file = app_.get_config_ptr()->as<std::string>();
    const absl::StatusOr<std::string> text =
        DecodeText(file, {std::istreambuf_iterator<char>(input), {}});
    if (!text.ok()) throw CLI::ConversionError(Message(text.status()));
    std::vector<CLI::ConfigItem> items;
    int number = 0;
    for (absl::string_view line : absl::StrSplit(*text, '\n')) {
      ++number;
      line = absl::StripAsciiWhitespace(line);
      if (line.empty() || line[0] == '#') continue;
      const std::pair<std::string, std::string> halves =
          absl::StrSplit(line, absl::MaxSplits('=', 1));
      const std::string flag = absl::AsciiStrToLower(absl::StripAsciiWhitespace(halves.first));
      absl::string_view value = absl::StripAsciiWhitespace(halves.second);
      if (value.size() > 1 && value.front() == '"' && value.back() == '"')
        value = value.substr(1, value.size() - 2);
      if (value.empty() || app_.get_option_no_throw("--" + flag) == nullptr) {
        throw CLI::ConversionError(
            Message(ErrorIn(file, number, Quoted(line), " is not a flag, '=' and a value")));
      }
      items.push_back({{}, flag, {std::string(value)}});
    }
    return items;
  }

 private:
  const CLI::App& app_;
};

void DeclareFlags(CLI::App& app, WorkerFlags& flags) {
  const auto range = [](int least, int most) { return CLI::Range(least, most).description(""); };
  app.set_config("--config", "", "A file of lines like \"threads = 2\"")->type_name("FILE");
  app.config_formatter(std::make_shared<ConfigFormat>(app));
  app.add_option("--join", flags.join, "The string from `tscgrid token create`")
      ->envname("TSCGRID_JOIN")
      ->type_name("STRING");
  app.add_option("--join-file", flags.join_file, "A file that holds it")->type_name("FILE");
  app.add_option("--name", flags.name, "The name that its work is credited to, in public")
      ->type_name("NAME");
  app.add_option("--threads", flags.threads,
                 "Islands to run (default: one per available processor)")
      ->check(range(1, kMaxThreads))
      ->type_name("N");
  app.add_option("--cpu-share", flags.cpu_share, "The share of the time that each thread works")
      ->check(range(1, 100))
      ->type_name("PERCENT");
  app.add_option("--priority", flags.priority, "idle (the default) or normal")
      ->check(CLI::IsMember({"idle", "normal"}).description(""))
      ->type_name("LEVEL");
  app.add_option("--max-memory", flags.megabytes, "Decline runs that may need more (default: half)")
      ->check(range(1, 1 << 30))
      ->type_name("MB");
  app.add_flag("--on-battery", flags.on_battery, "Work on battery too");
  app.add_option("--busy-limit", flags.busy_limit,
                 "Pause while other programs use more of the machine")
      ->check(range(1, 100))
      ->type_name("PERCENT");
  app.add_option("--busy-grace", flags.grace,
                 "How long it must be busy, or quiet again (default: 15s)")
      ->type_name("D");
  app.add_option("--hours", flags.hours, "Work only then, such as 22:00-07:30,12-13")
      ->type_name("SPANS");
  app.add_option("--release-after", flags.release_after,
                 "The pause after which it gives its cells back (default: 20s)")
      ->type_name("D");
  app.add_option("--state-dir", flags.folder, "Where the worker keeps its identity and finds")
      ->type_name("DIR");
  app.add_flag("--verbose", flags.verbose, "Also log every migrant");
  AddLogFormat(app);
}

int Main(int argc, char** argv) {
  CLI::App app("Donates this machine's processors to a tscgrid coordinator.", "tscgrid-worker");
  app.footer("With no command, it works until it is stopped.");
  WorkerFlags flags{.threads = AvailableProcessors(),
                    .megabytes = std::max<int64_t>(AvailableMemory() / 2 >> 20, 1)};
  DeclareFlags(app, flags);
  app.fallthrough()->require_subcommand(0, 1);
  std::string given;
  CLI::App* const join =
      app.add_subcommand("join", "Save a join string; with sudo, start the service");
  join->add_option("STRING", given, "Asked for if left out, which keeps it out of sight")
      ->type_name("");
  CLI::App* const status = app.add_subcommand("status", "Say what the worker is doing");
  CLI::App* const pause =
      app.add_subcommand("pause", "Stop working until `resume`, across restarts too");
  CLI::App* const resume = app.add_subcommand("resume", "End a `pause`");
  for (CLI::App* command : {status, pause, resume})
    command->add_flag("--json", flags.json, "Print the status as JSON");
  if (const std::optional<int> code = ParseArguments(app, argc, argv)) return *code;
  if (!given.empty()) flags.join = given;
  if (join->parsed()) return ExitWith(app.get_name(), SaveJoin(flags));
  if (status->parsed()) return ExitWith(app.get_name(), ShowStatus(flags));
  if (pause->parsed() || resume->parsed())
    return ExitWith(app.get_name(), SetPaused(flags, pause->parsed()));
  return ExitWith(app.get_name(), RunDaemon(flags));
}

}  // namespace
}  // namespace tscgrid

int main(int argc, char** argv) { return tscgrid::Main(argc, argv); }

#include "tests/support/grid.h"

#include <stdexcept>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"

namespace tscgrid {

std::vector<std::string> Between(const std::string& text, const std::string& start,
                                 const std::string& end) {
  std::vector<std::string> parts = absl::StrSplit(text, start);
  parts.erase(parts.begin());
  for (std::string& part : parts) part = part.substr(0, part.find(end));
  return parts;
}

Json ProcessGrid::Tscgrid(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), "tscgrid");
  arguments.emplace_back("--json");
  const auto run = box.Run(arguments);
  if (run.code != 0) throw std::runtime_error(run.err);
  return Json::parse(run.out);
}

Process ProcessGrid::Launch(const std::string& name, ProcessOptions options) {
  std::vector<std::string>& arguments = options.arguments;
  for (const auto& [flag, value] : std::vector<std::pair<std::string, std::string>>{
           {"--sync-interval", "100ms"}, {"--port", port}, {"--web-port", "0"}}) {
    if (!absl::c_linear_search(arguments, flag)) arguments.insert(arguments.end(), {flag, value});
  }
  arguments.emplace_back("--json");
  return box.Start(name, std::move(options));
}

void ProcessGrid::AwaitReady(const std::string& name, Process& host) {
  Await("the coordinator is ready",
        [&] { return absl::EndsWith(box.Read(name + ".out"), "\n") || host.Wait(); });
  if (host.Wait())
    throw std::runtime_error(box.Read(name + ".err") + box.Read("grid/postgres.log"));
  const Json ready = Json::parse(box.Read(name + ".out"));
  const std::string address = ready["address"];
  port = address.substr(address.rfind(':') + 1);
  web = ready["web"];
}

Process ProcessGrid::Host(ProcessOptions options) {
  const std::string name = "host" + std::to_string(++hosts_);
  Process host = Launch(name, std::move(options));
  AwaitReady(name, host);
  return host;
}

Process ProcessGrid::Worker(const std::string& name, const std::string& join,
                            const std::vector<std::string>& flags) {
  std::vector<std::string> arguments = {
      "tscgrid-worker", "--join", join,          "--threads",   "1",
      "--name",         name,     "--state-dir", box.Path(name)};
  // At idle priority, the tests beside this one would starve it.
  if (!absl::c_linear_search(flags, "--priority"))
    arguments.insert(arguments.end(), {"--priority", "normal", "--on-battery"});
  arguments.insert(arguments.end(), flags.begin(), flags.end());
  return box.Start(name, {.arguments = arguments});
}

void ProcessGrid::AwaitText(const std::string& file, const std::string& text) {
  try {
    Await(file + " says " + text, [&] { return absl::StrContains(box.Read(file), text); });
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(error.what() + ("\n" + box.Read(file)));
  }
}

void ProcessGrid::AwaitIslands(const std::string& expected) {
  const std::string url = Url();
  Await("the islands are " + expected, [&] {
    return QueryValue(url,
                      "SELECT string_agg(format('%s(%s,%s)', worker, x, y), ' ' ORDER BY x, y) "
                      "FROM island_map") == expected;
  });
}

}  // namespace tscgrid

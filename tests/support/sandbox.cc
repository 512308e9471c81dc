#include "tests/support/sandbox.h"

#include <cstdlib>
#include <utility>

#include "absl/time/clock.h"
#include "common/base/duration.h"
#include "common/base/files.h"
#include "db/sql.h"
#include "tests/support/expect.h"

namespace tscgrid {

Sandbox::Sandbox() {
  std::string pattern = std::filesystem::temp_directory_path() / "tscgrid-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) Must(FileError(pattern, "cannot create"));
  folder_ = pattern;
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Sandbox::Write(const std::string& name, const std::string& contents) const {
  Must(ReplaceFile(Path(name), contents));
  return Path(name);
}

std::string Sandbox::Read(const std::string& name) const {
  return ReadFile(Path(name), SIZE_MAX - 1).value_or("");
}

std::filesystem::path ProgramPath(const std::string& name) {
  return std::filesystem::path(TSCGRID_BIN_DIR) / name;
}

Process Sandbox::Start(const std::string& name, ProcessOptions options) const {
  options.arguments[0] = ProgramPath(options.arguments[0]);
  options.environment.push_back("TSCGRID_DIR=" + Path("grid"));
  options.environment.push_back("XDG_STATE_HOME=" + Path("state"));
  options.output_file = Path(name + ".out");
  options.error_file = Path(name + ".err");
  return Must(Process::Start(options));
}

Sandbox::Outcome Sandbox::Run(std::vector<std::string> arguments,
                              std::vector<std::string> environment) {
  const std::string name = "command" + std::to_string(++commands_);
  Process process =
      Start(name, {.arguments = std::move(arguments), .environment = std::move(environment)});
  const int code = process.Wait(absl::Minutes(5)).value_or(-1);
  return {code, Read(name + ".out"), Read(name + ".err")};
}

void Await(const std::string& what, const std::function<bool()>& condition) {
  const absl::Time deadline = SteadyNow() + absl::Minutes(2);
  while (!condition()) {
    if (SteadyNow() > deadline) throw std::runtime_error("gave up waiting until " + what);
    absl::SleepFor(absl::Milliseconds(50));
  }
}

SqlRows Query(const std::string& url, const std::string& sql) {
  pqxx::connection connection(url);
  pqxx::nontransaction session(connection);
  SqlRows rows;
  for (const auto& row : session.exec(sql)) {
    rows.emplace_back();
    for (const auto& field : row)
      rows.back().emplace_back(field.is_null() ? "null" : field.c_str());
  }
  return rows;
}

std::string QueryValue(const std::string& url, const std::string& sql) {
  const SqlRows rows = Query(url, sql);
  return rows.empty() ? "" : rows[0][0];
}

}  // namespace tscgrid

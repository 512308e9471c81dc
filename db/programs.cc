#include "db/programs.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <functional>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/files.h"
#include "common/base/tool.h"

namespace tscgrid::db {
namespace {

// It says, for example, "pg_dump (PostgreSQL) 16.4". 0 if it does not run.
int VersionOf(const std::filesystem::path& program) {
  absl::StatusOr<Tool> tool = Tool::Find(program, "postgresql");
  if (!tool.ok() || !tool->Run({"--version"}, absl::Minutes(1)).ok()) return 0;
  const std::vector<std::string> halves = absl::StrSplit(tool->complaints(), "(PostgreSQL) ");
  int version = 0;
  return absl::SimpleAtoi(halves.back().substr(0, halves.back().find_first_not_of("0123456789")),
                          &version)
             ? version
             : 0;
}

}  // namespace

std::vector<Programs> ProgramsWith(const std::string& program) {
  std::vector<Programs> found;
  // Debian's, and those of PostgreSQL's own packages for Red Hat.
  for (const auto& [parent, prefix] :
       {std::pair("/usr/lib/postgresql", ""), std::pair("/usr", "pgsql-")}) {
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(parent, ignored)) {
      const std::string name = entry.path().filename();
      if (int version = 0; absl::SimpleAtoi(absl::StripPrefix(name, prefix), &version) &&
                           Exists(entry.path() / "bin" / program))
        found.push_back({entry.path() / "bin", version});
    }
  }
  std::ranges::sort(found, std::greater(), &Programs::version);
  for (const bool preferred : {true, false}) {
    const char* const places = std::getenv(preferred ? "TSCGRID_POSTGRES" : "PATH");
    for (const absl::string_view place :
         absl::StrSplit(places != nullptr ? places : "", ':', absl::SkipEmpty())) {
      const std::filesystem::path folder = std::filesystem::absolute(std::string(place));
      if (const int version = VersionOf(folder / program); version > 0)
        found.insert(preferred ? found.begin() : found.end(), {folder, version});
    }
  }
  return found;
}

void ForgetClientEnvironment() {
  std::vector<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string setting = *entry;
    if (absl::StartsWith(setting, "PG")) names.push_back(setting.substr(0, setting.find('=')));
  }
  for (const std::string& name : names) unsetenv(name.c_str());
}

}  // namespace tscgrid::db

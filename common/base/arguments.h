#pragma once

#include <CLI/CLI.hpp>
#include <optional>

#include "common/base/program.h"

namespace tscgrid {

// Gives the exit code if the program is done already, after --help, --version or bad usage.
inline std::optional<int> ParseArguments(CLI::App& app, int argc, char** argv) {
  app.set_version_flag("--version", app.get_name() + " " + Version());
  try {
    app.parse(argc, argv);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    return static_cast<int>(app.exit(error) == 0 ? ExitCode::kDone : ExitCode::kBadInput);
  }
}

}  // namespace tscgrid

// What the command lines of both programs share.
#pragma once

#include <CLI/CLI.hpp>
#include <algorithm>
#include <iostream>
#include <optional>
#include <sstream>
#include <string>

#include "common/base/log.h"
#include "common/base/manual.h"
#include "common/base/program.h"
#include "common/base/secrets.h"

namespace tscgrid {

// Gives the exit code if the program is done already, after --help, --version or bad usage. An
// argument that holds a secret is blanked once it is read, to take it out of the process list.
inline std::optional<int> ParseArguments(CLI::App& app, int argc, char** argv) {
  app.set_version_flag("--version", app.get_name() + " " + Version());
  // The build uses these two.
  if (const std::string only = argc == 2 ? argv[1] : "";
      only == "--print-manual" || only == "--print-completion") {
    std::cout << (only == "--print-manual" ? ManPageOf(app) : CompletionOf(app));
    return 0;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    std::ostringstream complaint;
    const bool fine = app.exit(error, std::cout, complaint) == 0;
    std::cerr << WithoutSecrets(complaint.str());
    return static_cast<int>(fine ? ExitCode::kDone : ExitCode::kBadInput);
  }
  for (int i = 1; i < argc; ++i) {
    const std::string argument = argv[i];
    if (WithoutSecrets(argument) != argument) std::fill_n(argv[i], argument.size(), '*');
  }
  return std::nullopt;
}

inline void AddLogFormat(CLI::App& app) {
  app.add_option_function<std::string>(
         "--log-format",
         [](const std::string& format) {
           if (format == "json") LogAsJson();
         },
         "text (the default) or json")
      ->check(CLI::IsMember({"text", "json"}).description(""))
      ->type_name("FORMAT");
}

}  // namespace tscgrid

// What the command lines of both programs share.
#pragma once

#include <CLI/CLI.hpp>
#include <algorithm>
#include <iostream>
#include <optional>
#include <sstream>
#include <string>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "common/base/manual.h"
#include "common/base/program.h"
#include "common/base/secrets.h"
#include "common/base/text.h"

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

// For `transform` on an option that takes a whole number. CLI11 alone would read 010 as eight.
inline CLI::Validator Decimal(int64_t least, int64_t most) {
  return {[=](std::string& text) {
            int64_t value = 0;
            if (!absl::SimpleAtoi(text, &value) || value < least || value > most)
              return absl::StrCat("'", Printable(text), "' is not a whole number from ", least,
                                  " to ", most);
            text = absl::StrCat(value);
            return std::string();
          },
          ""};
}

}  // namespace tscgrid

// A man page and a bash completion, both made from a command line's own declaration.
#pragma once

#include <CLI/CLI.hpp>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "common/base/program.h"

namespace tscgrid {

// `visit` gets each command with its full name, a parent before its children.
template <class Visit>
void ForEachCommand(const CLI::App& app, const std::string& name, const Visit& visit) {
  visit(app, name);
  for (const CLI::App* command : app.get_subcommands({})) {
    ForEachCommand(*command, name + " " + command->get_name(), visit);
  }
}

inline std::string ManPageOf(const CLI::App& app) {
  const auto roff = [](const std::string& text) {
    return "\\&" + absl::StrReplaceAll(text, {{"\\", "\\e"}, {"-", "\\-"}, {"\n", "\n\\&"}});
  };
  const std::string& program = app.get_name();
  std::string page =
      absl::StrCat(".TH ", absl::AsciiStrToUpper(program), " 1 \"\" \"tscgrid ", Version(),
                   "\"\n.SH NAME\n", program, " \\- ", app.get_description(), "\n.SH SYNOPSIS\n.B ",
                   program, "\n[COMMAND] [OPTIONS]\n.SH DESCRIPTION\n");
  ForEachCommand(app, program, [&](const CLI::App& command, const std::string& name) {
    if (&command != &app) absl::StrAppend(&page, ".SS ", name, "\n");
    absl::StrAppend(&page, roff(command.get_description()), "\n");
    if (&command == &app || command.get_footer() != app.get_footer())
      absl::StrAppend(&page, ".PP\n", roff(command.get_footer()), "\n");
    for (const CLI::Option* option : command.get_options()) {
      if (option == command.get_help_ptr()) continue;
      const std::string value = option->get_expected_min() > 0 && !option->get_positional()
                                    ? " " + option->get_type_name()
                                    : "";
      absl::StrAppend(&page, ".TP\n.B ",
                      roff(option->get_name(true, !option->get_positional()) + value), "\n",
                      roff(option->get_description()), "\n");
    }
  });
  return absl::StrCat(page, ".SH SEE ALSO\nThe manual in /usr/share/doc/", program, ".\n");
}

inline std::string CompletionOf(const CLI::App& app) {
  const std::string function = "_" + absl::StrReplaceAll(app.get_name(), {{"-", "_"}});
  std::string commands;
  std::string flags;
  ForEachCommand(app, app.get_name(), [&](const CLI::App& command, const std::string& name) {
    absl::StrAppend(&commands, "    ['", name, "']='");
    for (const CLI::App* child : command.get_subcommands({}))
      absl::StrAppend(&commands, " ", child->get_name());
    absl::StrAppend(&flags, "    ['", name, "']='");
    for (const CLI::Option* option : command.get_options()) {
      for (const std::string& flag : option->get_lnames()) absl::StrAppend(&flags, " --", flag);
    }
    commands += " '\n";
    flags += "'\n";
  });
  return absl::StrCat("# shellcheck shell=bash\n", function, "() {\n  local -A commands=(\n",
                      commands, "  )\n  local -A flags=(\n", flags, "  )\n  local word command='",
                      app.get_name(), R"(' current=${COMP_WORDS[COMP_CWORD]}
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ ${commands[$command]} == *" $word "* && -n ${flags["$command $word"]-} ]]; then command+=" $word"; fi
  done
  local choices=${commands[$command]}
  if [[ $current == -* ]]; then choices=${flags[$command]}; fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}
complete -o default -F )",
                      function, " ", app.get_name(), "\n");
}

}  // namespace tscgrid

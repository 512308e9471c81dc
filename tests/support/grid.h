// A grid of real processes in a sandbox: PostgreSQL, coordinators and workers.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "tests/support/sandbox.h"

namespace tscgrid {

using Json = nlohmann::json;

// What follows each `start` in `text`, up to the next `end`.
std::vector<std::string> Between(const std::string& text, const std::string& start,
                                 const std::string& end);

class ProcessGrid {
 public:
  // Runs a `tscgrid` command with --json. A failure ends the test.
  Json Tscgrid(std::vector<std::string> arguments);

  // Starts `up` or `serve`, on the port of the one before and with a short interval, unless the
  // arguments say otherwise. Its output is in `name`.out and `name`.err.
  Process Launch(const std::string& name, ProcessOptions options);
  void AwaitReady(const std::string& name, Process& host);
  // Both, under the name "host" with a number.
  Process Host(ProcessOptions options);

  // With one thread and its state in the folder `name`, logging to `name`.err.
  Process Worker(const std::string& name, const std::string& join,
                 const std::vector<std::string>& flags = {});

  void AwaitText(const std::string& file, const std::string& text);
  // Such as "a(0,0) b(1,0)".
  void AwaitIslands(const std::string& expected);

  std::string Url() { return Tscgrid({"db", "url"})["url"]; }
  std::string NewJoin() { return Tscgrid({"token", "create"})["join"]; }

  Sandbox box;
  std::string port = "0";
  std::string web;  // The URL of the latest host's pages.

 private:
  int hosts_ = 0;
};

}  // namespace tscgrid

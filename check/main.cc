#include <zlib.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

#include "check/certificate.h"

namespace tscgrid::check {
namespace {

constexpr const char* kUsage =
    "Confirms from a certificate that RESULT is totally self-checking, with no solver.\n"
    "Usage: tscgrid-check SPEC.blif RESULT.blif CERTIFICATE [OPTIONS]\n\n"
    "  --library FILE     A Liberty file of the cells that .gate names; may be repeated\n"
    "  --care-words       Only the input words that specify some output are applied\n"
    "  --free-elsewhere   The outputs are free on input words that SPEC does not list\n"
    "  --accept fault-secure\n"
    "                     A clocked circuit may have faults with no test\n"
    "  --export FOLDER    Also write each step there, as DIMACS and DRAT\n\n"
    "Exit codes: 0 confirmed, 1 not confirmed, 2 bad usage or a file that cannot be opened.\n";

// The files' own text must not steer a terminal.
int Finish(int code, std::string message) {
  std::ranges::replace_if(
      message, [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  (code == 0 ? std::cout : std::cerr) << message.substr(0, 2000) << "\n";
  return code;
}

// Whether it is gzip or not.
std::optional<std::string> ReadLibraryFile(const std::string& path) {
  constexpr size_t kMostBytes = size_t{1} << 30;
  gzFile file = gzopen(path.c_str(), "rb");
  if (file == nullptr) return std::nullopt;
  std::string text;
  std::array<char, 1 << 16> block{};
  int count = 0;
  while (text.size() < kMostBytes && (count = gzread(file, block.data(), block.size())) > 0)
    text.append(block.data(), count);
  return gzclose(file) == Z_OK && count == 0 ? std::optional(text) : std::nullopt;
}

int Run(const std::vector<std::string>& arguments) {
  Rules rules;
  std::string folder;
  std::vector<std::string> paths;
  std::vector<std::string> libraries;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (arguments[i] == "--care-words") {
      rules.care_words = true;
    } else if (arguments[i] == "--free-elsewhere") {
      rules.free_elsewhere = true;
    } else if (arguments[i] == "--accept" && i + 1 < arguments.size() &&
               arguments[i + 1] == "fault-secure") {
      rules.accepts_untested = true;
      ++i;
    } else if (arguments[i] == "--export" && i + 1 < arguments.size()) {
      folder = arguments[++i];
    } else if (arguments[i] == "--library" && i + 1 < arguments.size()) {
      libraries.push_back(arguments[++i]);
    } else {
      paths.push_back(arguments[i]);
    }
  }
  if (paths == std::vector<std::string>{"--version"}) return Finish(0, TSCGRID_VERSION);
  if (paths.size() != 3) {
    const bool asked = paths.size() == 1 && (paths[0] == "--help" || paths[0] == "-h");
    (asked ? std::cout : std::cerr) << kUsage;
    return asked ? 0 : 2;
  }
  std::vector<std::ifstream> files;
  for (const std::string& path : paths) {
    files.emplace_back(path).peek();
    if (files.back().fail()) return Finish(2, "tscgrid-check: " + path + ": cannot be read");
  }
  try {
    if (!folder.empty()) std::filesystem::create_directories(folder);
    Cells cells;
    for (const std::string& path : libraries) {
      const std::optional<std::string> text = ReadLibraryFile(path);
      if (!text) return Finish(2, "tscgrid-check: " + path + ": cannot be read");
      ReadLiberty(path, *text, cells);
    }
    Text specification(paths[0], files[0]);
    Text result(paths[1], files[1]);
    Text certificate(paths[2], files[2]);
    return Finish(0, ConfirmCertificate(specification, result, certificate, cells, rules, folder));
  } catch (const std::exception& error) {
    return Finish(1, std::string("NOT CONFIRMED: ") + error.what());
  }
}

}  // namespace
}  // namespace tscgrid::check

int main(int argc, char** argv) { return tscgrid::check::Run({argv + 1, argv + argc}); }

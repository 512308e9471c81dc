#include "common/input/verilog/memory_files.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "common/base/files.h"
#include "common/input/verilog/preprocessor.h"

namespace tscgrid::verilog {
namespace {

constexpr absl::string_view kMemoryFolder = "tscgrid_memory_";
// Room for a name that starts with "../".
constexpr absl::string_view kSpareLevels = "/-/-/-/-/-/-/-/-/-/-/-/-/";

std::string FolderOfCall(size_t call) { return absl::StrCat(kMemoryFolder, call, kSpareLevels); }

}  // namespace

Tokens MemoryFiles::Redirect(SourceFiles& sources, TokenSpan tokens) {
  calls_.clear();
  Tokens result;
  result.reserve(tokens.size());
  size_t close = tokens.size();
  for (size_t i = 0; i < tokens.size(); ++i) {
    if (i == close) result.emplace_back(tokens[i]).text = "}";
    result.push_back(tokens[i]);
    if (tokens[i] != "(" || !TokenAt(tokens, i - 1).IsAny({"$readmemh", "$readmemb"})) continue;
    result.emplace_back(tokens[i]).text =
        sources.Keep(absl::StrCat("{\"", FolderOfCall(calls_.size()), "\", "));
    calls_.push_back(tokens[i]);
    close = Find(tokens, i + 1, {","});
    // This only saves a run, and the call may be one that is never reached.
    if (const Token& name = TokenAt(tokens, i + 1); name.IsString() && close == i + 2)
      Supply(sources, calls_.size() - 1, std::string(name.text.substr(1, name.text.size() - 2)))
          .IgnoreError();
  }
  return result;
}

absl::Status MemoryFiles::Supply(const SourceFiles& sources, size_t call, const std::string& name) {
  const Token& place = calls_[call];
  const std::string beside = std::filesystem::path(sources.paths()[place.file]).parent_path();
  std::vector<std::string> folders = {"", beside};
  folders.insert(folders.end(), folders_.begin(), folders_.end());
  const std::optional<std::string> path = FindFile(name, folders);
  if (!path) {
    return sources.Error(place, "cannot find the memory's file ", Quoted(name),
                         " from the current folder or beside this file; name its folder with -I");
  }
  const std::filesystem::path copy = FolderOfCall(call) + name;
  int climbs = 0;
  for (const std::filesystem::path& step : copy) climbs += step == ".." ? 1 : 0;
  if (climbs >= std::ranges::count(kSpareLevels, '/'))
    return sources.Error(place, Quoted(name), " goes up too many folders; give its full path");
  ASSIGN_OR_RETURN(const std::string text, ReadText(*path));
  std::error_code error;
  if (std::filesystem::exists(scratch_ / copy, error))
    return sources.Error(place, "Yosys cannot open ", Quoted(name), "; rename it");
  std::filesystem::create_directories((scratch_ / copy).parent_path(), error);
  RETURN_IF_ERROR(ReplaceFile(scratch_ / copy, text + "\n"));
  paths_.push_back(*path);
  if (const auto other = FindFile(name, {beside});
      other && ReadText(*other).value_or(text) != text) {
    warnings_.push_back(sources.At(
        place, Quoted(name), " is read from the current folder, as a simulator would, though ",
        *other, " differs; run from its folder if you mean that one"));
  }
  return absl::OkStatus();
}

// read_verilog puts the name in backquotes, and slang in quotes.
absl::StatusOr<bool> MemoryFiles::SupplyMissing(const SourceFiles& sources,
                                                absl::string_view complaints) {
  for (const char quote : {'`', '\''}) {
    const size_t start =
        complaints.find(absl::StrCat("open file ", std::string(1, quote), kMemoryFolder));
    if (start == absl::string_view::npos) continue;
    absl::string_view name =
        complaints.substr(complaints.find(kMemoryFolder, start) + kMemoryFolder.size());
    name = name.substr(0, name.substr(0, name.find('\n')).rfind(quote));
    const size_t slash = std::min(name.find('/'), name.size());
    size_t call = 0;
    if (!absl::SimpleAtoi(name.substr(0, slash), &call) || call >= calls_.size()) continue;
    RETURN_IF_ERROR(
        Supply(sources, call, std::string(absl::StripPrefix(name.substr(slash), kSpareLevels))));
    return true;
  }
  return false;
}

}  // namespace tscgrid::verilog

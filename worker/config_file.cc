#include "worker/config_file.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "common/formats/source.h"

namespace tscgrid {
namespace {

// What is between the quotes, if nothing but a comment follows them.
std::optional<absl::string_view> Unquoted(absl::string_view value) {
  if (value.empty() || (value[0] != '"' && value[0] != '\'')) return std::nullopt;
  for (size_t end = 1; end < value.size(); ++end) {
    const absl::string_view rest = absl::StripLeadingAsciiWhitespace(value.substr(end + 1));
    if (value[end] == value[0] && (rest.empty() || rest[0] == '#')) return value.substr(1, end - 1);
  }
  return std::nullopt;
}

// In text, as in "C# club" or "room #2", a # has to stand apart to start a comment.
absl::string_view WithoutComment(absl::string_view value, bool is_text) {
  const auto is_space = [&](size_t at) {
    return at >= value.size() || absl::ascii_isspace(value[at]);
  };
  for (size_t at = 0; at < value.size(); ++at) {
    if (value[at] != '#') continue;
    if (!is_text || (is_space(at - 1) && (is_space(at + 1) || value[at + 1] == '#' ||
                                          (at > 0 && (value[at - 1] == '\t' || is_space(at - 2))))))
      return absl::StripTrailingAsciiWhitespace(value.substr(0, at));
  }
  return value;
}

bool MayHoldComment(absl::string_view text) {
  const size_t at = text.rfind(" #");
  return at != absl::string_view::npos && at + 2 < text.size() &&
         !absl::ascii_isdigit(text[at + 2]);
}

const WorkerSettingInfo* SettingCalled(absl::string_view key) {
  const std::string name = absl::StrReplaceAll(
      absl::AsciiStrToLower(absl::StripPrefix(absl::StripAsciiWhitespace(key), "--")),
      {{"_", "-"}});
  const auto table = WorkerSettingTable();
  const auto found = std::ranges::find(table, name, &WorkerSettingInfo::name);
  return found == table.end() ? nullptr : &*found;
}

}  // namespace

absl::StatusOr<ConfigFile> ConfigFile::Parse(const std::string& source, std::string bytes) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(source, std::move(bytes)));
  ConfigFile file;
  std::map<std::string, int> lines;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    line = absl::StripAsciiWhitespace(line);
    if (line.empty() || line[0] == '#') continue;
    const std::pair<absl::string_view, absl::string_view> halves =
        absl::StrSplit(line, absl::MaxSplits('=', 1));
    const WorkerSettingInfo* const info = SettingCalled(halves.first);
    const absl::string_view written = absl::StripAsciiWhitespace(halves.second);
    const std::optional<absl::string_view> quoted = Unquoted(written);
    const std::string value(
        quoted.value_or(WithoutComment(written, info != nullptr && info->is_text)));
    if (info == nullptr || value.empty())
      return ErrorIn(source, number, Quoted(line), " is not a flag, '=' and a value");

    const std::string place = absl::StrCat(source, ":", number, ": ", info->name);
    WorkerSettings trial;
    RETURN_IF_ERROR(At(place, info->parse(value, trial)));
    if (!quoted && MayHoldComment(value)) {
      file.warnings.push_back(
          place +
          ": the # is taken as part of it; put the value in quotes, or a space after the #");
    }
    if (const int earlier = std::exchange(lines[info->name], number);
        std::exchange(file.values[info->name], value) != value && earlier != 0) {
      file.warnings.push_back(absl::StrCat(place, ": this replaces the value on line ", earlier));
    }
  }
  return file;
}

}  // namespace tscgrid

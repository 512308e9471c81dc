#include "common/input/files/file_list.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"

namespace tscgrid {
namespace {

struct ListEntry {
  std::string text;
  int line;
};

// Parted by white space outside quotes. A comment starts where an entry would.
std::vector<ListEntry> EntriesOf(absl::string_view text) {
  std::vector<ListEntry> entries;
  for (int line = 1; !text.empty();) {
    size_t length = 1;
    if (absl::StartsWith(text, "//") || text[0] == '#') {
      length = std::min(text.find('\n'), text.size());
    } else if (absl::StartsWith(text, "/*")) {
      length = std::min(std::min(text.find("*/", 2), text.size()) + 2, text.size());
    } else if (!absl::ascii_isspace(text[0])) {
      bool quoted = false;
      for (length = 0; length < text.size() && text[length] != '\n' &&
                       (quoted || !absl::ascii_isspace(text[length]));
           ++length)
        quoted = quoted != (text[length] == '"');
      if (text.substr(0, length) != "\\")
        entries.push_back({std::string(text.substr(0, length)), line});
    }
    line += static_cast<int>(std::count(text.begin(), text.begin() + length, '\n'));
    text.remove_prefix(length);
  }
  return entries;
}

class FileListReader {
 public:
  FileListReader(std::string path, FileList& list, bool own_folder_first, int depth)
      : path_(std::move(path)), list_(list), own_folder_first_(own_folder_first), depth_(depth) {}

  absl::Status Read() {
    ASSIGN_OR_RETURN(const std::string text, verilog::ReadText(path_));
    list_.lists.push_back(path_);
    entries_ = EntriesOf(text);
    while (next_ < entries_.size()) {
      line_ = entries_[next_].line;
      const std::string entry = entries_[next_++].text;
      RETURN_IF_ERROR(entry[0] == '+'   ? ReadPlusOption(entry)
                      : entry[0] == '-' ? ReadOption(entry)
                                        : AddFile(entry, false));
    }
    return absl::OkStatus();
  }

 private:
  // $NAME, ${NAME} and $(NAME) come from the environment.
  absl::StatusOr<std::string> PathOf(absl::string_view entry) const {
    std::string name;
    for (size_t i = 0; i < entry.size();) {
      if (entry[i] != '$') {
        if (entry[i] != '"') name += entry[i] == '\\' ? '/' : entry[i];
        ++i;
        continue;
      }
      const bool bracketed = ++i < entry.size() && (entry[i] == '{' || entry[i] == '(');
      std::string variable;
      for (i += bracketed ? 1 : 0;
           i < entry.size() && (absl::ascii_isalnum(entry[i]) || entry[i] == '_'); ++i)
        variable += entry[i];
      i += bracketed ? 1 : 0;
      const char* const value = std::getenv(variable.c_str());
      if (value == nullptr)
        return ErrorIn(path_, line_, "the environment has no variable ", Quoted(variable),
                       "; export it");
      name += value;
    }
    std::vector<std::string> places = {name, std::filesystem::path(path_).parent_path() / name};
    if (own_folder_first_) std::swap(places[0], places[1]);
    std::error_code error;
    return std::filesystem::exists(places[0], error) || !std::filesystem::exists(places[1], error)
               ? places[0]
               : places[1];
  }

  absl::StatusOr<std::string> FileOf(const std::string& entry) const {
    ASSIGN_OR_RETURN(std::string path, PathOf(entry));
    if (std::error_code error; std::filesystem::is_regular_file(path, error)) return path;
    return ErrorIn(path_, line_, "cannot find the file ", Quoted(entry),
                   " from the current folder or beside this list");
  }

  absl::Status AddFile(const std::string& entry, bool is_library) {
    ASSIGN_OR_RETURN(std::string path, FileOf(entry));
    list_.project.files.push_back({std::move(path), "", is_library});
    return absl::OkStatus();
  }

  absl::Status ReadPlusOption(const std::string& entry) {
    const std::vector<std::string> fields = absl::StrSplit(entry, '+', absl::SkipEmpty());
    for (size_t i = 1; i < fields.size(); ++i) {
      if (fields[0] == "incdir") {
        ASSIGN_OR_RETURN(list_.options.include_folders.emplace_back(), PathOf(fields[i]));
      } else if (fields[0] == "define") {
        list_.options.macros.push_back(fields[i]);
      } else if (fields[0] == "libext") {
        list_.project.library_extensions.push_back(fields[i]);
      } else {
        return Unknown(entry);
      }
    }
    return fields.size() < 2 ? Unknown(entry) : absl::OkStatus();
  }

  absl::Status ReadOption(const std::string& entry) {
    const bool names_top =
        entry == "-s" || entry == "-top" || entry == "--top" || entry == "--top-module";
    const bool may_join = entry.size() > 1 && absl::StrContains("IDPG", entry[1]);
    if (!names_top && !may_join && entry != "-f" && entry != "-F" && entry != "-v" &&
        entry != "-y" && entry != "-timescale")
      return Unknown(entry);
    std::string value = may_join ? entry.substr(2) : "";
    if (value.empty() && next_ == entries_.size())
      return ErrorIn(path_, line_, entry, " needs a value after it");
    if (value.empty()) value = entries_[next_++].text;
    if (names_top) {
      list_.top = value;
    } else if (entry == "-v") {
      return AddFile(value, true);
    } else if (entry == "-y" || entry[1] == 'I') {
      ASSIGN_OR_RETURN(
          (entry == "-y" ? list_.project.library_folders : list_.options.include_folders)
              .emplace_back(),
          PathOf(value));
    } else if (may_join) {
      (entry[1] == 'D' ? list_.options.macros : list_.options.parameters).push_back(value);
    } else if (entry != "-timescale") {
      constexpr int kDeepest = 20;
      if (depth_ == kDeepest || list_.lists.size() > 1000)
        return ErrorIn(path_, line_, "the list ", Quoted(value), " leads back to itself");
      ASSIGN_OR_RETURN(const std::string path, FileOf(value));
      return FileListReader(path, list_, entry == "-F", depth_ + 1).Read();
    }
    return absl::OkStatus();
  }

  // One that sets a value might change the design.
  absl::Status Unknown(const std::string& entry) {
    if (absl::StrContains(entry, '=') && !absl::StrContains(entry, "timescale"))
      return ErrorIn(path_, line_, "the option ", Quoted(entry),
                     " is not known; use +define+ or -P for a value, or delete it");
    list_.notes.push_back(Placed(path_, line_, "the option ", Quoted(entry), " is ignored"));
    return absl::OkStatus();
  }

  const std::string path_;
  FileList& list_;
  const bool own_folder_first_;
  const int depth_;
  std::vector<ListEntry> entries_;
  size_t next_ = 0;
  int line_ = 0;
};

}  // namespace

absl::Status ReadFileList(const std::string& path, FileList& list) {
  return FileListReader(path, list, false, 0).Read();
}

}  // namespace tscgrid

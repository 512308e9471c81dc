#include "common/formats/word_list.h"

#include <utility>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "common/formats/lines.h"

namespace tscgrid {

absl::StatusOr<Cover> ParseWordList(const std::string& source, std::string bytes,
                                    const std::vector<std::string>& inputs) {
  const auto bare = [](const auto& fields) {
    return absl::StrReplaceAll(absl::StrJoin(fields, ""),
                               {{",", ""}, {";", ""}, {"_", ""}, {"\"", ""}});
  };
  const std::string header = bare(inputs);
  ASSIGN_OR_RETURN(const std::string text, DecodeText(source, std::move(bytes)));
  Lines lines(source, text);
  Cover words;
  while (lines.Next()) {
    std::string word = bare(lines.fields());
    const bool is_word =
        word.size() == inputs.size() && word.find_first_not_of("01-") == std::string::npos;
    if (word.empty() || (!is_word && words.cubes.empty() && word == header)) continue;
    if (!is_word) {
      return lines.Error(Quoted(word), " is not a word of ", inputs.size(),
                         " values, each 0, 1 or -");
    }
    words.cubes.push_back(std::move(word));
  }
  if (words.cubes.empty()) return lines.Error("the file lists no word");
  return words;
}

}  // namespace tscgrid

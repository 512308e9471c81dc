// Verilog's preprocessor. Yosys has one, but it loses the place of what a macro makes, reads no
// UTF-16, and in WebAssembly reaches no file outside its folder.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "common/input/verilog/tokens.h"

namespace tscgrid::verilog {

// Macros last from one file to the next.
class Preprocessor {
 public:
  // `sources` outlives it. An include is sought beside the file that names it, and then in
  // `folders`.
  Preprocessor(SourceFiles& sources, std::vector<std::string> folders)
      : sources_(sources), folders_(std::move(folders)) {}

  // NAME or NAME=VALUE. Without a value it is 1.
  absl::Status Define(const std::string& macro);

  // `text` is from DecodeText. A macro that is not defined stays as it is, since it may stand in
  // code that is never used.
  absl::StatusOr<Tokens> Run(const std::string& path, std::string text);

  // Of code under translate_off that sets a signal which other code in its file sets too.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Macro {
    bool takes_arguments = false;
    std::vector<std::pair<absl::string_view, std::optional<Tokens>>> arguments;  // With defaults.
    Tokens body;
  };

  struct Condition {
    Token start;
    bool holds = false;
    bool is_settled = false;  // No later branch can hold.
  };

  Token Take();
  Tokens TakeLine();
  absl::Status PutBack(const Token& cause, const Tokens& tokens);
  bool IsActive() const {
    return (conditions_.empty() || conditions_.back().holds) && !untranslated_;
  }

  absl::Status ReadDirective(const Token& directive, Tokens& result);
  absl::Status ReadCondition(const Token& directive);
  absl::Status ReadDefinition(const Token& directive);
  absl::Status Include(const Token& directive);
  absl::StatusOr<std::vector<Tokens>> TakeArguments(const Token& use, const Macro& macro);
  absl::Status Expand(const Token& use, const Macro& macro);
  void WarnOfSkippedAssignments(TokenSpan kept);
  // Joins a word to the one before it where no space parts them.
  void Append(const Token& token, Tokens& tokens);

  SourceFiles& sources_;
  const std::vector<std::string> folders_;
  absl::flat_hash_map<std::string, Macro> macros_;
  Tokens pending_;  // The next one is last.
  std::vector<Condition> conditions_;
  std::optional<Token> untranslated_;  // Where translate_off stands.
  Tokens skipped_;                     // Under it, in the file at hand.
  std::vector<std::string> warnings_;
  size_t made_ = 0;
};

// The first of the folders that has the file gives its path. An absolute name needs none.
std::optional<std::string> FindFile(const std::string& name,
                                    const std::vector<std::string>& folders);

// Through DecodeText.
absl::StatusOr<std::string> ReadText(const std::string& path);

}  // namespace tscgrid::verilog

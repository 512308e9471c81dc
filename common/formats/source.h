// What all readers share: a file's text, names that are safe everywhere, and errors with a place.
#pragma once

#include <algorithm>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/string_view.h"
#include "common/base/status.h"

namespace tscgrid {

// What a table means for the input words that none of its rows matches.
enum class Unlisted { kByFormat, kZero, kFree };

// What a user can say about how to read a file.
struct ReadOptions {
  std::string top;             // The module or model to read.
  std::string outputs;         // A table's output columns: their names, or how many are last.
  bool cut_registers = false;  // Turn each register into an input and an output.
  // The gates themselves matter, and not just what they compute. None is tidied away, and an
  // undefined value is an error.
  bool exact_gates = false;
  Unlisted unlisted = Unlisted::kByFormat;
};

// "source:line: text".
template <class... Parts>
std::string Placed(const std::string& source, int line, const Parts&... text) {
  return absl::StrCat(source, ":", std::max(line, 1), ": ", text...);
}

template <class... Parts>
absl::Status ErrorIn(const std::string& source, int line, const Parts&... cause) {
  return BadInput(Placed(source, line, cause...));
}

// UTF-8 with "\n" between lines, from UTF-8 or UTF-16, with or without a byte-order mark, with any
// line ending. Bytes of a legacy code page pass through, for the sake of comments.
absl::StatusOr<std::string> DecodeText(const std::string& source, std::string bytes);

// The text as the name of a net, with '_' for what would end a name in BLIF. Fails if it is empty,
// too long or not printable.
absl::StatusOr<std::string> ToName(const std::string& source, int line, absl::string_view text);

// A field in quotes, safe to print.
std::string Quoted(absl::string_view field);

// A model name that BLIF can hold, made from a file's name.
std::string ModelNameFor(const std::string& source);

// Hands out names that differ from each other and from all that it has been told of.
class NamePool {
 public:
  // False if the name was taken already.
  bool Take(const std::string& name) { return taken_.insert(name).second; }
  bool Has(const std::string& name) const { return taken_.contains(name); }
  std::string Fresh(const std::string& wanted);

 private:
  absl::flat_hash_set<std::string> taken_;
  int clashes_ = 0;
};

}  // namespace tscgrid

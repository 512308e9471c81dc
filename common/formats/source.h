// What all readers share: a file's text, names that are safe everywhere, and errors with a place.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "common/base/status.h"
#include "common/circuit/library.h"

namespace tscgrid {

// What a table means for the input words that none of its rows matches.
enum class Unlisted { kByFormat, kZero, kFree };

struct VerilogOptions {
  std::vector<std::string> include_folders;
  std::vector<std::string> macros;      // NAME or NAME=VALUE.
  std::vector<std::string> parameters;  // Of the top, as NAME=VALUE.
  std::vector<std::string> file_lists;
  std::string yosys;  // Empty for TSCGRID_YOSYS, or else the one on the PATH.
  absl::Duration yosys_time = absl::Minutes(2);  // For each of its steps.
};

// What a user can say about how to read a file.
struct ReadOptions {
  std::string top;             // The module or model to read.
  std::string outputs;         // A table's output columns: their names, or how many are last.
  bool cut_registers = false;  // Turn each register into an input and an output.
  // Of a clocked design, as PORT or PORT=LEVEL, or "none". Empty to find them in Verilog.
  std::vector<std::string> resets;
  // The gates themselves matter, and not just what they compute. None is tidied away, and an
  // undefined value is an error.
  bool exact_gates = false;
  Unlisted unlisted = Unlisted::kByFormat;
  VerilogOptions verilog;
  std::shared_ptr<const Library> library;  // Its cells need no other definition.
};

// Where each line of a text came from: one file, line for line, or several that were joined.
class Places {
 public:
  explicit Places(std::string file = "") : files_{std::move(file)} {}
  explicit Places(std::vector<std::string> files) : files_(std::move(files)) {}

  void AddLine(int file, int line) { lines_.emplace_back(file, line); }
  int line_count() const { return static_cast<int>(lines_.size()); }

  // "file:line".
  std::string Of(int line) const;

 private:
  std::vector<std::string> files_;
  std::vector<std::pair<int, int>> lines_;
};

// "source:line: text".
template <class... Parts>
std::string Placed(const std::string& source, int line, const Parts&... text) {
  return absl::StrCat(source, ":", std::max(line, 1), ": ", text...);
}

template <class... Parts>
std::string Placed(const Places& places, int line, const Parts&... text) {
  return absl::StrCat(places.Of(line), ": ", text...);
}

template <class Source, class... Parts>
absl::Status ErrorIn(const Source& source, int line, const Parts&... cause) {
  return BadInput(Placed(source, line, cause...));
}

// UTF-8 with "\n" between lines, from UTF-8 or UTF-16, with or without a byte-order mark, with any
// line ending. Bytes of a legacy code page pass through, for the sake of comments.
absl::StatusOr<std::string> DecodeText(const std::string& source, std::string bytes);

// The text as the name of a net, with '_' for what would end a name in BLIF. Fails if it is empty,
// too long or not printable.
absl::StatusOr<std::string> ToName(absl::string_view text);

template <class Source>
absl::StatusOr<std::string> ToName(const Source& source, int line, absl::string_view text) {
  absl::StatusOr<std::string> name = ToName(text);
  if (name.ok()) return name;
  return ErrorIn(source, line, name.status().message());
}

// A field in quotes, safe to print.
std::string Quoted(absl::string_view field);

// "count[2]" and "_next" give "count_next[2]", so that buses stay buses.
std::string WithSuffix(std::string name, const std::string& suffix);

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

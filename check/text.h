// Files as lines of words.
#pragma once

#include <istream>
#include <stdexcept>
#include <string>
#include <vector>

namespace tscgrid::check {

// Whatever keeps the certificate from being accepted.
struct Rejection : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// '#' starts a comment, a backslash continues a line, and empty lines are skipped.
class Text {
 public:
  // `in` outlives the text.
  Text(std::string name, std::istream& in);

  // The line that is up next. It has no words at the end of the file.
  const std::vector<std::string>& words() const { return words_; }
  bool Starts(const std::string& keyword) const { return !words_.empty() && words_[0] == keyword; }
  bool AtEnd() const { return words_.empty(); }

  // Moves past that line, and gives it.
  std::vector<std::string> Take();
  // The same for a line that must start with `keyword`, which is left off.
  std::vector<std::string> Take(const std::string& keyword);

  // Names the file, and the line that was last taken.
  [[noreturn]] void Fail(const std::string& why) const;
  void Require(bool holds, const char* why) const {
    if (!holds) Fail(why);
  }
  int Number(const std::string& word, int least, int most) const;

 private:
  std::string name_;
  std::istream& in_;
  std::vector<std::string> words_;
  int lines_read_ = 0;
  int line_taken_ = 0;
};

}  // namespace tscgrid::check

#include "check/text.h"

#include <algorithm>
#include <charconv>
#include <utility>

namespace tscgrid::check {

Text::Text(std::string name, std::istream& in) : name_(std::move(name)), in_(in) { Take(); }

std::vector<std::string> Text::Take() {
  constexpr const char* kSpace = " \t\r";
  std::vector<std::string> taken = std::exchange(words_, {});
  line_taken_ = lines_read_;
  bool continued = false;
  for (std::string line; (words_.empty() || continued) && std::getline(in_, line);) {
    if (++lines_read_ == 1 && line.starts_with("\xef\xbb\xbf")) line.erase(0, 3);
    // Another tool could see lines there that this one does not.
    if (line.find('\0') != std::string::npos ||
        line.find('\r') < line.find_last_not_of(kSpace) + 1) {
      line_taken_ = lines_read_;
      Fail("save this file as UTF-8, with LF or CRLF at the ends of lines");
    }
    line.erase(std::min(line.find('#'), line.size()));
    line.erase(line.find_last_not_of(kSpace) + 1);
    continued = line.ends_with('\\');
    if (continued) line.pop_back();
    for (size_t at = line.find_first_not_of(kSpace); at != std::string::npos;) {
      const size_t end = line.find_first_of(kSpace, at);
      words_.push_back(line.substr(at, end - at));
      at = line.find_first_not_of(kSpace, end);
    }
  }
  return taken;
}

std::vector<std::string> Text::Take(const std::string& keyword) {
  std::vector<std::string> line = Take();
  if (line.empty() || line[0] != keyword) Fail("expected '" + keyword + "'");
  line.erase(line.begin());
  return line;
}

void Text::Fail(const std::string& why) const {
  throw Rejection(name_ + ":" + std::to_string(std::max(line_taken_, 1)) + ": " + why);
}

int Text::Number(const std::string& word, int least, int most) const {
  int value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size() || value < least || value > most) {
    Fail("'" + word + "' is not a number from " + std::to_string(least) + " to " +
         std::to_string(most));
  }
  return value;
}

}  // namespace tscgrid::check

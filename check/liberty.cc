#include "check/liberty.h"

#include <algorithm>
#include <set>
#include <string_view>
#include <utility>

namespace tscgrid::check {
namespace {

constexpr size_t kMostPins = 16;
constexpr int kMostNesting = 100;

// Loosest first, the operators are OR, AND (also by a space), XOR and NOT.
class Expression {
 public:
  Expression(std::string_view text, const std::vector<std::string>& pins, unsigned word)
      : text_(text), pins_(pins), word_(word) {}

  bool Value() {
    const bool value = Sum(0);
    if (Next() != '\0') Fail();
    return value;
  }

 private:
  static bool IsInName(char c) {
    return c != '\0' && std::string_view(" \t\r\n\\()!'^*&+|").find(c) == std::string_view::npos;
  }
  [[noreturn]] void Fail() const {
    throw Rejection("the function \"" + std::string(text_) + "\" cannot be read");
  }

  char Next() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n\\", at_), text_.size());
    return at_ < text_.size() ? text_[at_] : '\0';
  }
  bool Skip(std::string_view choices) {
    const bool found = choices.find(Next()) != std::string_view::npos;
    at_ += found ? 1 : 0;
    return found;
  }

  bool Sum(int depth) {
    bool value = Product(depth);
    while (Skip("+|")) value = Product(depth) || value;
    return value;
  }
  bool Product(int depth) {
    bool value = Parity(depth);
    while (Skip("*&") || Next() == '(' || Next() == '!' || IsInName(Next()))
      value = Parity(depth) && value;
    return value;
  }
  bool Parity(int depth) {
    bool value = Factor(depth);
    while (Skip("^")) value = Factor(depth) != value;
    return value;
  }
  bool Factor(int depth) {
    if (depth > kMostNesting) Fail();
    if (Skip("!")) return !Factor(depth + 1);
    const bool is_nested = Skip("(");
    bool value = is_nested ? Sum(depth + 1) : Name();
    if (is_nested && !Skip(")")) Fail();
    while (Skip("'")) value = !value;
    return value;
  }
  bool Name() {
    const size_t start = at_;
    while (at_ < text_.size() && IsInName(text_[at_])) ++at_;
    const std::string_view name = text_.substr(start, at_ - start);
    if (name == "0" || name == "1") return name == "1";
    const auto pin = std::ranges::find(pins_, name);
    if (pin == pins_.end()) Fail();
    return (word_ >> (pin - pins_.begin()) & 1) != 0;
  }

  const std::string_view text_;
  const std::vector<std::string>& pins_;
  const unsigned word_;
  size_t at_ = 0;
};

class LibertyReader {
 public:
  LibertyReader(const std::string& name, const std::string& text, Cells& cells)
      : name_(name), text_(text), cells_(cells) {}

  // A statement is `NAME : VALUE`, or `NAME (VALUES)` with or without a body in braces.
  void Run() {
    std::vector<Token> statement;
    for (Token token = Take(); token.mark != '\0'; token = Take()) {
      if (token.mark == '{') Open(statement);
      if (token.mark == '}') Close();
      if (token.mark == '{' || token.mark == '}' || token.mark == ';') {
        statement.clear();
        continue;
      }
      // A semicolon may be left out.
      if (!statement.empty() && statement.back().mark == ')') statement.clear();
      statement.push_back(token);
      if (statement.size() < 3 || statement.end()[-2].mark != ':' ||
          std::ranges::count(statement, '(', &Token::mark) > 0)
        continue;
      Note(statement.end()[-3].text, token);
      statement.clear();
    }
    if (!groups_.empty()) Fail("a group is not closed");
  }

 private:
  struct Token {
    char mark = '\0';  // A sign, '"' for a string, 'a' for a word, or 0 at the end.
    std::string text;
  };

  [[noreturn]] void Fail(const std::string& why) const {
    const auto line = std::ranges::count(std::string_view(text_).substr(0, at_), '\n') + 1;
    throw Rejection(name_ + ":" + std::to_string(line) + ": " + why);
  }

  std::string TakeUpTo(const std::string& end) {
    const size_t found = text_.find(end, at_);
    if (found == std::string::npos) Fail("a comment or a string is not closed");
    const size_t start = std::exchange(at_, found + end.size());
    return text_.substr(start, found - start);
  }

  Token Take() {
    while ((at_ = text_.find_first_not_of(" \t\r\n\\,", at_)) != std::string::npos) {
      if (text_.compare(at_, 2, "/*") == 0) {
        at_ += 2;
        TakeUpTo("*/");
      } else if (text_.compare(at_, 2, "//") == 0) {
        at_ = text_.find('\n', at_);
      } else if (const char first = text_[at_++]; first == '"') {
        return {first, TakeUpTo("\"")};
      } else if (std::string_view("(){}:;").find(first) != std::string_view::npos) {
        return {first};
      } else {
        const size_t start =
            std::exchange(at_,
                          std::min(text_.find_first_of(" \t\r\n\\,(){}:;\"", at_), text_.size())) -
            1;
        return {'a', text_.substr(start, at_ - start)};
      }
    }
    return {};
  }

  bool IsIn(std::initializer_list<std::string_view> path) const {
    return groups_.size() == path.size() + 1 &&
           std::equal(path.begin(), path.end(), groups_.begin() + 1);
  }

  void Open(const std::vector<Token>& statement) {
    const auto bracket = std::ranges::find(statement, '(', &Token::mark);
    if (bracket == statement.begin() || bracket == statement.end()) Fail("a group has no name");
    const std::string& type = bracket[-1].text;
    static const std::set<std::string> kNotLogic = {"latch",      "ff_bank", "latch_bank",
                                                    "statetable", "bus",     "bundle"};
    if (IsIn({"cell"}) && kNotLogic.contains(type)) cell_.is_logic = false;
    groups_.push_back(type);
    if (!IsIn({"cell"}) && !IsIn({"cell", "pin"}) && !IsIn({"cell", "ff"})) return;
    std::vector<std::string> names;
    for (auto token = bracket + 1; token != statement.end() && token->mark != ')'; ++token)
      names.push_back(token->text);
    if (names.empty()) Fail("a " + type + " has no name");
    if (type == "ff") {
      if (!std::exchange(cell_.state, names[0]).empty() || names[0].empty()) cell_.is_logic = false;
      return;
    }
    type == "cell" ? void(cell_name_ = names[0]) : void(pins_ = names);
  }

  // An expression without quotes goes on past its first word, and so is kept only if it is that.
  void Note(const std::string& name, const Token& value) {
    if (!IsIn({"cell", "pin"}) && !IsIn({"cell", "ff"})) return;
    const bool is_whole =
        value.mark == '"' || text_.find_first_not_of(" \t", at_) == text_.find(';', at_);
    if (groups_.back() == "ff") {
      if (!cell_.storage.try_emplace(name, is_whole ? value.text : "").second)
        cell_.is_logic = false;
      return;
    }
    if (!attributes_.try_emplace(name, name != "function" || is_whole ? value.text : "").second &&
        (name == "function" || name == "direction"))
      cell_.is_logic = false;
  }

  void Close() {
    if (groups_.empty()) Fail("there is no group to close");
    if (IsIn({"cell", "pin"})) AddPins();
    if (IsIn({"cell"}) && !cells_.try_emplace(cell_name_, std::exchange(cell_, {})).second)
      Fail("there are two cells named '" + cell_name_ + "'");
    groups_.pop_back();
  }

  void AddPins() {
    const std::string direction = attributes_["direction"];
    if (direction != "input" && direction != "internal" &&
        (direction != "output" || attributes_.contains("three_state") ||
         attributes_.contains("x_function")))
      cell_.is_logic = false;
    for (const std::string& pin : pins_) {
      if (std::ranges::count(cell_.inputs, pin) > 0 || cell_.functions.contains(pin))
        cell_.is_logic = false;
      if (direction == "input" && cell_.inputs.size() == kMostPins) cell_.is_logic = false;
      if (direction == "input" && cell_.is_logic) cell_.inputs.push_back(pin);
      if (direction == "output") cell_.functions[pin] = attributes_["function"];
    }
    attributes_.clear();
  }

  const std::string& name_;
  const std::string& text_;
  Cells& cells_;
  size_t at_ = 0;
  std::vector<std::string> groups_;  // The types of those that are open.
  std::string cell_name_;
  Cell cell_;
  std::vector<std::string> pins_;
  std::map<std::string, std::string> attributes_;  // Of those.
};

}  // namespace

Table Cell::TableOf(const std::string& output) const {
  Table table;
  for (unsigned word = 0; word < 1U << inputs.size(); ++word) {
    if (!Expression(functions.at(output), inputs, word).Value()) continue;
    std::string& cube = table.cubes.emplace_back();
    for (size_t pin = 0; pin < inputs.size(); ++pin) cube += (word >> pin & 1) != 0 ? '1' : '0';
  }
  return table;
}

std::pair<std::string, bool> Cell::PinOf(const std::string& attribute) const {
  for (size_t pin = 0; pin < inputs.size() && storage.contains(attribute); ++pin) {
    unsigned equal = 0;
    for (unsigned word = 0; word < 1U << inputs.size(); ++word)
      equal += Expression(storage.at(attribute), inputs, word).Value() == ((word >> pin & 1) != 0)
                   ? 1
                   : 0;
    if (equal % (1U << inputs.size()) == 0) return {inputs[pin], equal != 0};
  }
  throw Rejection("the " + attribute + " of a flip-flop's cell must be one of its pins");
}

void ReadLiberty(const std::string& name, const std::string& text, Cells& cells) {
  LibertyReader(name, text, cells).Run();
}

}  // namespace tscgrid::check

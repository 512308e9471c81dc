#include "common/formats/liberty/syntax.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/formats/source.h"

namespace tscgrid::liberty {
namespace {

class GroupParser {
 public:
  GroupParser(const std::string& source, absl::string_view text,
              absl::FunctionRef<bool(absl::string_view)> wanted)
      : source_(source), rest_(text), wanted_(wanted) {}

  // Up to the group's closing brace, or the end of the file at depth 0.
  absl::Status ParseBody(Group& group, bool keeps, int depth) {
    if (depth > kMaxNesting) return Error("groups are over the limit of ", kMaxNesting, " levels");
    while (true) {
      RETURN_IF_ERROR(SkipSpace());
      if (Take(';')) continue;
      if (rest_.empty() && depth > 0)
        return ErrorIn(source_, group.line, "the file ends inside this ", Quoted(group.type));
      if (rest_.empty() || (depth > 0 && Take('}'))) return absl::OkStatus();
      RETURN_IF_ERROR(ParseStatement(group, keeps, depth));
    }
  }

 private:
  template <class... Parts>
  absl::Status Error(const Parts&... cause) const {
    return ErrorIn(source_, line_, cause...);
  }

  absl::string_view Advance(size_t length) {
    const absl::string_view passed = rest_.substr(0, length);
    line_ += static_cast<int>(std::ranges::count(passed, '\n'));
    rest_.remove_prefix(passed.size());
    return passed;
  }

  bool Take(char wanted) { return !rest_.empty() && rest_[0] == wanted && !Advance(1).empty(); }

  bool AtComment() const { return absl::StartsWith(rest_, "/*") || absl::StartsWith(rest_, "//"); }

  // A backslash only continues a line.
  absl::Status SkipSpace() {
    while (true) {
      Advance(rest_.find_first_not_of(" \t\n\f\v\\"));
      if (!AtComment()) return absl::OkStatus();
      const bool is_block = rest_[1] == '*';
      const size_t end = rest_.find(is_block ? "*/" : "\n", 2);
      if (is_block && end == absl::string_view::npos) return Error("this comment never ends");
      Advance(is_block ? end + 2 : end);
    }
  }

  // A string without its quotes, or else all up to one of `ends`.
  absl::StatusOr<absl::string_view> TakeValue(absl::string_view ends) {
    size_t length = 0;
    if (Take('"')) {
      while ((length = rest_.find_first_of("\"\\", length)) < rest_.size() && rest_[length] != '"')
        length += 2;
      if (length >= rest_.size()) return Error("this string has no closing quote");
      return Advance(length + 1).substr(0, length);
    }
    const auto opens_comment = [&] { return rest_.substr(length, 2) == "/*"; };
    while (length < rest_.size() && !absl::StrContains(ends, rest_[length]) && !opens_comment())
      ++length;
    return absl::StripTrailingAsciiWhitespace(Advance(length));
  }

  absl::StatusOr<std::vector<absl::string_view>> TakeArguments(absl::string_view name) {
    const int line = line_;
    std::vector<absl::string_view> values;
    while (true) {
      RETURN_IF_ERROR(SkipSpace());
      if (Take(')')) break;
      if (Take(',')) continue;
      if (rest_.empty() || absl::StrContains("({};", rest_[0]))
        return ErrorIn(source_, line, "the '(' after ", Quoted(name), " is not closed");
      ASSIGN_OR_RETURN(values.emplace_back(), TakeValue(" \t\n\\,(){};\""));
    }
    if (values.empty()) values.emplace_back();
    return values;
  }

  absl::Status ParseStatement(Group& parent, bool keeps, int depth) {
    Attribute statement{.line = line_};
    const absl::string_view start = rest_.substr(0, rest_.find('\n'));
    ASSIGN_OR_RETURN(statement.name, TakeValue(" \t\n\\:,(){};\""));
    RETURN_IF_ERROR(SkipSpace());
    const bool is_simple = Take(':');
    if (statement.name.empty() || (!is_simple && !Take('('))) {
      return ErrorIn(source_, statement.line, "expected an attribute or a group, but found ",
                     Quoted(start));
    }
    if (is_simple) {
      RETURN_IF_ERROR(SkipSpace());
      ASSIGN_OR_RETURN(statement.values.emplace_back(), TakeValue("\n;{}"));
    } else {
      ASSIGN_OR_RETURN(statement.values, TakeArguments(statement.name));
      RETURN_IF_ERROR(SkipSpace());
    }
    if (is_simple || !Take('{')) {
      if (keeps) parent.attributes.push_back(std::move(statement));
      return absl::OkStatus();
    }
    Group group{statement.name, statement.line, std::move(statement.values)};
    const bool is_kept = keeps && wanted_(group.type);
    RETURN_IF_ERROR(ParseBody(group, is_kept, depth + 1));
    if (is_kept) parent.groups.push_back(std::move(group));
    return absl::OkStatus();
  }

  const std::string& source_;
  absl::string_view rest_;
  const absl::FunctionRef<bool(absl::string_view)> wanted_;
  int line_ = 1;
};

}  // namespace

const Attribute* Group::Find(absl::string_view name) const {
  const auto found = std::find_if(attributes.rbegin(), attributes.rend(),
                                  [&](const Attribute& each) { return each.name == name; });
  return found == attributes.rend() ? nullptr : &*found;
}

absl::string_view Group::Text(absl::string_view name) const {
  const Attribute* const attribute = Find(name);
  return attribute == nullptr ? "" : attribute->values[0];
}

absl::StatusOr<std::vector<Group>> ParseGroups(const std::string& source, absl::string_view text,
                                               absl::FunctionRef<bool(absl::string_view)> wanted) {
  Group file;
  RETURN_IF_ERROR(GroupParser(source, text, wanted).ParseBody(file, true, 0));
  return std::move(file.groups);
}

}  // namespace tscgrid::liberty

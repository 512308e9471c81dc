#include "server/cli/selection.h"

#include <fnmatch.h>

#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "common/base/duration.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace tscgrid {
namespace {

// Those of `known` that `ids` name, or all if it is empty.
absl::StatusOr<std::set<int64_t>> NamedIds(const std::vector<std::string>& ids,
                                           const std::set<int64_t>& known, const char* noun) {
  if (ids.empty()) return known;
  std::set<int64_t> named;
  for (const std::string& text : ids) {
    for (const absl::string_view part : absl::StrSplit(text, ',')) {
      const std::vector<absl::string_view> ends = absl::StrSplit(part, absl::MaxSplits('-', 1));
      int64_t first = 0;
      int64_t last = 0;
      if (!absl::SimpleAtoi(ends.front(), &first) || !absl::SimpleAtoi(ends.back(), &last) ||
          first > last)
        return BadInput("'", Printable(text), "' is not an ID, or a range such as 5-9");
      if (ends.size() == 1 && !known.contains(first))
        return absl::NotFoundError(absl::StrCat("there is no ", noun, " ", first));
      named.insert(known.lower_bound(first), known.upper_bound(last));
    }
  }
  return named;
}

bool FitsPattern(const std::string& pattern, const std::string& text) {
  return pattern.empty() || pattern == text || fnmatch(pattern.c_str(), text.c_str(), 0) == 0;
}

absl::StatusOr<absl::Duration> AtLeast(const char* flag, const std::string& text) {
  if (text.empty()) return -absl::InfiniteDuration();
  return At(flag, ParseDuration(text));
}

absl::Duration AgeOf(const v1::Run& run) {
  absl::Time created;
  return absl::ParseTime(absl::RFC3339_full, run.created_at(), &created, nullptr)
             ? absl::Now() - created
             : absl::ZeroDuration();
}

}  // namespace

bool Selection::HasFilter() const {
  return !states.empty() || !pattern.empty() || !older_than.empty() || !stalled_for.empty() ||
         hidden || all;
}

std::optional<int64_t> Selection::OnlyId() const {
  int64_t id = 0;
  if (ids.size() != 1 || HasFilter() || !absl::SimpleAtoi(ids[0], &id)) return std::nullopt;
  return id;
}

absl::StatusOr<v1::ListRunsResponse> Selection::Of(const v1::ListRunsResponse& list) const {
  ASSIGN_OR_RETURN(const absl::Duration age, AtLeast("--older-than", older_than));
  ASSIGN_OR_RETURN(const absl::Duration stall, AtLeast("--stalled-for", stalled_for));
  std::set<int64_t> known;
  for (const v1::Run& run : list.runs()) known.insert(run.run_id());
  ASSIGN_OR_RETURN(const std::set<int64_t> named, NamedIds(ids, known, "run"));
  v1::ListRunsResponse chosen;
  for (const v1::Run& run : list.runs()) {
    if (named.contains(run.run_id()) &&
        (hidden ? run.hidden() : all || !ids.empty() || !run.hidden()) &&
        (states.empty() || absl::c_linear_search(states, run.state())) &&
        FitsPattern(pattern, run.name()) && AgeOf(run) >= age &&
        absl::Seconds(run.stall_seconds()) >= stall)
      *chosen.add_runs() = run;
  }
  return chosen;
}

absl::StatusOr<std::vector<int64_t>> Selection::Of(const v1::ListTokensResponse& list) const {
  std::set<int64_t> known;
  for (const v1::Token& token : list.tokens()) known.insert(token.token_id());
  ASSIGN_OR_RETURN(const std::set<int64_t> named, NamedIds(ids, known, "token"));
  std::vector<int64_t> chosen;
  for (const v1::Token& token : list.tokens()) {
    if (named.contains(token.token_id()) && FitsPattern(pattern, token.label()))
      chosen.push_back(token.token_id());
  }
  return chosen;
}

}  // namespace tscgrid

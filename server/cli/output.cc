#include "server/cli/output.h"

#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "common/base/duration.h"
#include "common/base/text.h"

namespace tscgrid {
namespace {

size_t Characters(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; });
}

}  // namespace

void PrintJson(const Json& value) {
  std::cout << value.dump(-1, ' ', false, Json::error_handler_t::replace) << std::endl;
}

void PrintCsv(const Json& objects, const std::vector<std::string>& fields) {
  std::cout << absl::StrJoin(fields, ",") << "\r\n";
  for (const Json& object : objects) {
    std::vector<std::string> row;
    for (const std::string& field : fields) {
      const Json value = object.value(field, Json());
      if (!value.is_string()) {
        row.push_back(value.is_null() ? "" : value.dump());
        continue;
      }
      const std::string text = Printable(value.get<std::string>(), SIZE_MAX);
      const bool is_formula = absl::StripLeadingAsciiWhitespace(text).find_first_of("=+-@") == 0;
      row.push_back(absl::StrCat(is_formula ? "\"'" : "\"",
                                 absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\""));
    }
    std::cout << absl::StrJoin(row, ",") << "\r\n";
  }
}

void PrintTable(const Table& rows) {
  Table shown = rows;
  std::vector<size_t> widths;
  for (auto& row : shown) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i) {
      row[i] = Printable(row[i], SIZE_MAX);
      widths[i] = std::max(widths[i], Characters(row[i]));
    }
  }
  for (const auto& row : shown) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      absl::StrAppend(&line, row[i], std::string(widths[i] - Characters(row[i]) + 2, ' '));
    }
    std::cout << absl::StripTrailingAsciiWhitespace(line) << "\n";
  }
  std::cout.flush();
}

void PrintList(ListForm form, const Json& objects, const Table& table,
               const std::vector<std::string>& fields) {
  if (form == ListForm::kCsv) return PrintCsv(objects, fields);
  form == ListForm::kJson ? PrintJson(objects) : PrintTable(table);
}

ProgressLine::ProgressLine(bool piped)
    : out_(piped ? std::cout : std::cerr), terminal_(!piped && isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (terminal_) out_ << "\r\033[K";
}

void ProgressLine::Show(absl::Duration elapsed, int64_t evaluations, const std::string& proved,
                        const std::string& note) {
  const std::string news = absl::StrCat(proved.empty() ? "nothing proved yet" : proved + " proved",
                                        note.empty() ? "" : ", ", note);
  const absl::Duration gap = terminal_             ? absl::Milliseconds(100)
                             : news != shown_news_ ? absl::Seconds(1)
                                                   : std::max(absl::Seconds(10), elapsed / 10);
  if (SteadyNow() - shown_at_ < gap) return;
  shown_at_ = SteadyNow();
  shown_news_ = news;
  out_ << absl::StrFormat("%s%7s  %s, %s evaluations%s", terminal_ ? "\r" : "",
                          DescribeDuration(elapsed), news, Rounded(evaluations),
                          terminal_ ? "\033[K" : "\n")
       << std::flush;
}

}  // namespace tscgrid

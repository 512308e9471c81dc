#include "server/cli/watch_view.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <map>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/base/duration.h"
#include "common/base/text.h"
#include "proto/figures.h"
#include "server/cli/run_views.h"

namespace tscgrid {
namespace {

// The middle of the map, with each island's best size.
void AddMap(const v1::Run& run, std::vector<std::string>& lines) {
  constexpr int kReach = 4;
  std::map<int, std::map<int, std::string>, std::greater<>> rows;
  int leftmost = 0;
  for (const v1::Island& island : run.islands()) {
    const v1::Coordinates& cell = island.cell();
    if (std::max(std::abs(cell.x()), std::abs(cell.y())) > kReach) continue;
    rows[cell.y()][cell.x()] =
        island.has_best_area()
            ? absl::StrFormat("%.5g", std::min(island.best_area(), 99999.0)).substr(0, 5)
        : island.has_best_gates() ? absl::StrCat(std::min(island.best_gates(), 99999U))
                                  : "-";
    leftmost = std::min(leftmost, cell.x());
  }
  for (auto& [y, row] : rows) {
    std::string line = y == rows.begin()->first ? "Islands  " : "         ";
    for (int x = leftmost; x <= row.rbegin()->first; ++x)
      absl::StrAppendFormat(&line, "%-6s", row.contains(x) ? row[x] : ".");
    lines.push_back(line);
  }
}

}  // namespace

void WatchView::Show(const v1::Run& run, const std::string& note) {
  if (const absl::Duration gap = SteadyNow() - measured_at_; gap >= absl::Seconds(3)) {
    const auto added =
        static_cast<double>(run.evaluations() - std::min(run.evaluations(), measured_evaluations_));
    if (gap < absl::InfiniteDuration())
      speed_ =
          ", " + Rounded(static_cast<int64_t>(added / absl::ToDoubleSeconds(gap))) + " a second";
    measured_at_ = SteadyNow();
    measured_evaluations_ = run.evaluations();
  }
  std::vector<std::string> lines = {
      absl::StrCat("Run      ", run.run_id(), ": ", Printable(run.name()), ", ", note),
      absl::StrCat("Search   ", Rounded(static_cast<int64_t>(run.evaluations())),
                   " evaluations in ", DescribeDuration(absl::Seconds(run.search_seconds())),
                   speed_)};
  if (const v1::Record& best = BestOf(run); HasBest(run)) {
    const Report report = ReportOn(run);
    const double size = report.cells
                            ? report.cells->area
                            : CostInGates(report.gates, static_cast<int>(best.flip_flops()));
    if (sizes_.empty() || sizes_.back() != size) sizes_.push_back(size);
    if (sizes_.size() > 10) sizes_.erase(sizes_.begin());
    lines.push_back(absl::StrCat(
        "Best     ",
        report.cells ? DescribeFigures(*report.cells) + "," : Counted(best.gates(), "gate"),
        report.clocked ? " " + Counted(best.flip_flops(), "flip-flop") + "," : "",
        !report.clocked       ? " proved"
        : best.untested() > 0 ? " only fault-secure"
                              : " proved TSC",
        ", depth ", best.depth(), ", by ", Printable(best.finder())));
    lines.push_back(absl::StrCat(
        "Against  ",
        report.baseline ? report.baseline->plain_area
                        : CostInGates(report.plain_gates, static_cast<int>(run.flip_flops())),
        " with no checking, ", report.RivalCost(), " for ", report.RivalName()));
    lines.push_back("Lately   " + absl::StrJoin(sizes_, " > "));
  } else {
    lines.emplace_back("Best     nothing proved yet");
  }
  AddMap(run, lines);
  lines.emplace_back("Ctrl-C stops watching, not the run.");
  Draw(std::move(lines));
}

// Wrapping is turned off, so that each line takes exactly one row.
void WatchView::Draw(std::vector<std::string> lines) {
  if (winsize size{}; ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 1) {
    lines.resize(std::min<size_t>(lines.size(), size.ws_row - 1));
  }
  std::string frame = drawn_ > 0 ? absl::StrCat("\r\033[", drawn_, "A\033[?7l") : "\033[?7l";
  for (const std::string& line : lines) absl::StrAppend(&frame, line, "\033[K\n");
  std::cout << frame << "\033[J\033[?7h" << std::flush;
  drawn_ = lines.size();
}

}  // namespace tscgrid

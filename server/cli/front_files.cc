#include "server/cli/front_files.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "absl/strings/str_format.h"
#include "common/base/files.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

std::filesystem::path PlotIn(const std::string& folder) {
  return std::filesystem::path(folder) / "front.svg";
}

// From 0 to a round number.
struct Axis {
  Axis(double most, double first, double last) : first_pixel(first), last_pixel(last) {
    const double decade = std::pow(10, std::floor(std::log10(std::max(most, 1e-6) / 3)));
    step = decade * (most > 15 * decade ? 5 : most > 6 * decade ? 2 : 1);
    steps = static_cast<int>(std::floor(most / step)) + 1;
  }
  double PixelOf(double value) const {
    return first_pixel + (last_pixel - first_pixel) * value / (steps * step);
  }

  double first_pixel;
  double last_pixel;
  double step;
  int steps;
};

std::string Label(double x, double y, const char* anchor, const std::string& text) {
  return absl::StrFormat("<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>\n", x, y, anchor,
                         text);
}

std::string Dot(double x, double y, const char* colour) {
  return absl::StrFormat("<circle cx='%.1f' cy='%.1f' r='4' fill='%s'/>\n", x, y, colour);
}

std::string PlotOf(const Report& report) {
  constexpr const char* kOwn = "#1f5fbf";
  constexpr const char* kRival = "#c2410c";
  const int rival_delay = report.baseline ? report.baseline->lockstep_delay.value_or(0) : 0;
  const Axis x(std::max(report.front.back().delay(), rival_delay), 70, 610);
  const Axis y(std::max(report.front.front().cost(), report.RivalCost()), 350, 30);
  std::string svg =
      "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 640 400' font-family='sans-serif' "
      "font-size='13'>\n<rect width='640' height='400' fill='white'/>\n";
  for (int i = 0; i <= y.steps; ++i) {
    const double down = y.PixelOf(i * y.step);
    absl::StrAppendFormat(&svg, "<path d='M70 %.1fH610' stroke='#ddd'/>\n", down);
    svg += Label(62, down + 4, "end", absl::StrCat(i * y.step));
  }
  for (int i = 0; i <= x.steps; ++i)
    svg += Label(x.PixelOf(i * x.step), 368, "middle", absl::StrCat(i * x.step));
  svg += Label(340, 390, "middle", report.cells ? "delay to the outputs (ps)" : "depth");
  svg += Label(62, 16, "end", report.cells ? "area" : report.clocked ? "cost" : "gates");

  const double rival = y.PixelOf(report.RivalCost());
  absl::StrAppendFormat(&svg, "<path d='M70 %.1fH610' stroke='%s' stroke-dasharray='6 4'/>\n",
                        rival, kRival);
  svg += Label(608, rival - 6, "end", absl::StrCat(report.RivalName(), " ", report.RivalCost()));
  if (rival_delay > 0) svg += Dot(x.PixelOf(rival_delay), rival, kRival);
  std::string steps;
  for (const FrontEntry& entry : report.front) {
    const double across = x.PixelOf(entry.delay()), down = y.PixelOf(entry.cost());
    steps += steps.empty() ? absl::StrFormat("M%.1f %.1f", across, down)
                           : absl::StrFormat("H%.1fV%.1f", across, down);
    svg += Dot(across, down, kOwn);
  }
  return absl::StrFormat("%s<path d='%s' fill='none' stroke='%s' stroke-width='2'/>\n</svg>\n", svg,
                         steps, kOwn);
}

}  // namespace

absl::Status PrepareFrontFolder(const std::string& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) return BadInput(folder, ": the folder cannot be made: ", error.message());
  return CheckReplaceable(PlotIn(folder));
}

absl::StatusOr<FrontEntry> WriteTradeOff(const std::string& folder, const Deliverables& like,
                                         const Prover& prover, const Netlist& netlist,
                                         const Verdict& verdict) {
  FrontEntry entry{verdict.gates,      verdict.depth,
                   verdict.cells,      "",
                   verdict.flip_flops, static_cast<int>(verdict.FaultsWithoutTests().size())};
  const char* const level = verdict.tsc() ? "tsc-" : "fault-secure-";
  const std::string name = entry.cells ? absl::StrCat(level, entry.delay(), "ps")
                                       : absl::StrCat(level, "depth-", entry.depth);
  Deliverables files;
  for (const std::string& path :
       like.netlists.empty() ? std::vector<std::string>{"any.blif"} : like.netlists)
    files.netlists.push_back((std::filesystem::path(folder) / name)
                                 .replace_extension(std::filesystem::path(path).extension()));
  entry.file = files.netlists[0];
  RETURN_IF_ERROR(files.Write(prover, netlist, verdict));
  return entry;
}

absl::Status WriteFrontPlot(const std::string& folder, Report& report) {
  if (report.front.empty()) return absl::OkStatus();
  report.files.push_back(PlotIn(folder));
  return ReplaceFile(PlotIn(folder), PlotOf(report));
}

}  // namespace tscgrid

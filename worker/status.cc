#include "worker/status.h"

#include <nlohmann/json.hpp>
#include <sstream>

#include "common/base/files.h"
#include "common/base/log.h"
#include "common/base/text.h"

namespace tscgrid {
namespace {

constexpr const char* kTotalsHeader = "tscgrid totals 1";

// A name for programs, and a sentence for people.
std::pair<std::string, std::string> StateOf(const WorkerStatus& status) {
  if (!status.running) {
    return {"stopped",
            status.paused_because ? "Not running, and it will start paused." : "Not running."};
  }
  if (status.paused_because) return {"paused", "Paused, because " + *status.paused_because + "."};
  const std::string islands = Counted(static_cast<int64_t>(status.cells.size()), "thread");
  if (!status.trouble.empty()) {
    return {"cut-off", absl::StrCat(status.cells.empty() ? "Waiting" : "Searching on " + islands,
                                    ", and retrying: ", status.trouble)};
  }
  if (status.worker_id == 0) return {"joining", "Joining the grid."};
  if (status.cells.empty()) return {"idle", "Idle, because the grid has no run for it just now."};
  return {"searching", "Searching on " + islands + "."};
}

}  // namespace

Totals Totals::Load(const std::filesystem::path& folder) {
  std::istringstream file(ReadSetting(folder / "totals"));
  std::string header;
  Totals totals;
  if (!std::getline(file, header) ||
      (header == kTotalsHeader && file >> totals.evaluations >> totals.records))
    return totals;
  Warn({"state_damaged"}, (folder / "totals").string(), " is damaged; counting from 0");
  return {};
}

void Totals::Save(const std::filesystem::path& folder) const {
  const absl::Status saved = ReplaceFile(
      folder / "totals", absl::StrCat(kTotalsHeader, "\n", evaluations, " ", records, "\n"),
      Access::kOwnerOnly);
  if (!saved.ok()) Warn({"state_unsaved"}, saved.message());
}

std::string WorkerStatus::Describe() const {
  using Object = nlohmann::ordered_json;
  const auto [state, sentence] = StateOf(*this);
  Object json = {{"state", state},
                 {"summary", sentence},
                 {"evaluations", totals.evaluations},
                 {"records", totals.records},
                 {"cells", Object::array()}};
  std::string text = Printable(sentence, 500) + "\n";
  if (running) {
    json.update({{"name", name},
                 {"address", address},
                 {"worker_id", worker_id},
                 {"threads", threads},
                 {"undelivered", undelivered}});
    absl::StrAppend(&text, "Grid     ", address, ", as ", name,
                    worker_id != 0 ? absl::StrCat(" (worker ", worker_id, ")") : "", "\n");
  }
  for (const HeldGridCell& cell : cells) {
    absl::StrAppend(&text, json["cells"].empty() ? "Cells    (" : "         (", cell.x, ", ",
                    cell.y, ") of run ", cell.run, "\n");
    json["cells"].push_back({{"run_id", cell.run}, {"x", cell.x}, {"y", cell.y}});
  }
  absl::StrAppend(&text, "Work     ", Rounded(totals.evaluations), " evaluations so far\nRecords  ",
                  totals.records, "\n");
  if (undelivered > 0) absl::StrAppend(&text, "Finds    ", undelivered, " not yet delivered\n");
  return json.dump(-1, ' ', false, Object::error_handler_t::replace) + "\n" + text;
}

}  // namespace tscgrid

#include "server/web/pages.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "absl/strings/str_split.h"
#include "common/base/status.h"
#include "common/circuit/clocking.h"
#include "common/cost/gate_count.h"
#include "common/formats/circuit_files.h"
#include "common/formats/gate_kinds.h"
#include "common/formats/renderings.h"
#include "common/formats/schematic.h"
#include "common/search/problem/library_digest.h"

namespace tscgrid {
namespace {

using Json = nlohmann::json;

std::string TextOf(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

template <class T>
Json OrNull(std::optional<T> value) {
  return value ? Json(*value) : Json();
}

// A count of gates stays a whole number.
Json CostJson(double cost) {
  return cost == std::floor(cost) ? Json(static_cast<int64_t>(cost)) : Json(cost);
}

Json RecordJson(const db::Record& record) {
  Json json = {{"gates", record.gates},
               {"depth", record.depth},
               {"finder", record.finder},
               {"flip_flops", record.flip_flops},
               {"untested", record.untested}};
  if (const auto& cells = record.cells)
    json.update({{"area", cells->area},
                 {"delay", OrNull(cells->delay)},
                 {"alarm_delay", OrNull(cells->alarm_delay)}});
  return json;
}

Json BaselineJson(const Baseline& baseline) {
  return {{"plain_area", baseline.plain_area},
          {"plain_delay", OrNull(baseline.plain_delay)},
          {"lockstep_area", baseline.lockstep_area},
          {"lockstep_delay", OrNull(baseline.lockstep_delay)}};
}

Json Summary(const RunView& view, const std::vector<db::Milestone>& milestones) {
  constexpr size_t kMostPoints = 200;
  const db::Run& run = view.stored;
  const int plain = CostInGates(run.plain.gates, run.definition.flip_flops);
  Json history = Json::array();
  for (size_t i = 0; i < milestones.size(); ++i) {
    if (i % (milestones.size() / kMostPoints + 1) == 0 || i + 1 == milestones.size()) {
      history.push_back({milestones[i].seconds, CostJson(milestones[i].cost)});
    }
  }

  return {
      {"run_id", run.id},
      {"name", run.definition.name},
      {"state", run.state},
      {"inputs", run.definition.inputs},
      {"outputs", run.definition.outputs},
      {"plain_gates", run.plain.gates},
      {"flip_flops", run.definition.flip_flops},
      {"duplication",
       run.plain.cells ? Json()
                       : Json(plain + DuplicationOverhead(plain, run.definition.compared_outputs))},
      {"evaluations", run.totals.evaluations},
      {"search_seconds", run.totals.search_seconds},
      {"stall_seconds", run.totals.stall_seconds()},
      {"resting", view.resting},
      {"islands", view.island_count},
      {"best", run.best ? RecordJson(*run.best) : Json()},
      {"baseline", run.plain.cells ? BaselineJson(*run.plain.cells) : Json()},
      {"history", history}};
}

// Such as "a21oi" for "lib_a21oi_2". A box in the viewer has room for no more.
std::string FamilyOf(const Cell& cell) {
  std::string family = cell.name;
  for (const absl::string_view part : absl::StrSplit(cell.name, '_')) {
    if (part.size() > 2) family = std::string(part);
  }
  return family;
}

Json LevelJson(InputLevel own) { return {{"net", own.input}, {"level", own.level ? 1 : 0}}; }

Json ClockingJson(const Netlist& netlist, const Specification& given) {
  if (!given.function.is_clocked()) return nullptr;
  Json json = {{"clock", ClockOf(given.function).input},
               {"resets", Json::array()},
               {"flip_flops", Json::array()}};
  for (const InputLevel reset : ResetsOf(given)) json["resets"].push_back(LevelJson(reset));
  for (const FlipFlop& own : netlist.flip_flops) {
    Json reset;
    if (own.reset)
      (reset = LevelJson(AsynchronousResetOf(netlist, own).value()))["value"] =
          own.reset->value ? 1 : 0;
    json["flip_flops"].push_back(
        {{"data", own.data}, {"initial", own.initial.value_or(false) ? 1 : 0}, {"reset", reset}});
  }
  return json;
}

std::string ViewerJson(const Netlist& netlist, const Specification& given) {
  constexpr std::array<const char*, 3> kRoles = {"function", "shared", "checker"};
  const std::vector<bool> is_gate = GateNets(netlist);
  const std::vector<GateRole> roles = RolesOf(netlist);
  Json nodes = Json::array();
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    const Node& node = netlist.NodeOf(net);
    const TruthTable table = LocalFunction(node);
    std::string values;
    for (Word word = 0; word < table.words(); ++word) values += table.Get(word) ? '1' : '0';
    nodes.push_back({{"name", node.name},
                     {"fanins", node.fanins},
                     {"table", table.chunks()[0]},
                     {"values", values},
                     {"kind", node.cell != nullptr && node.fanins.size() > 2 ? FamilyOf(*node.cell)
                                                                             : KindOf(node)},
                     {"role", is_gate[net] ? kRoles[static_cast<int>(roles[net])] : "wire"}});
  }
  return TextOf({{"inputs", netlist.inputs},
                 {"nodes", nodes},
                 {"outputs", netlist.outputs},
                 {"has_dont_cares", given.dont_care || given.occurring},
                 {"clocking", ClockingJson(netlist, given)}});
}

}  // namespace

absl::StatusOr<std::string> OverviewJson(const Backend& backend, const std::string& public_join,
                                         Downloads& downloads) {
  constexpr size_t kRunsWithCharts = 24;
  ASSIGN_OR_RETURN(std::vector<RunView> views, backend.coordinator.view().ListRuns(std::nullopt));
  std::erase_if(views, [](const auto& view) {
    return view.stored.definition.is_private || view.stored.hidden;
  });
  std::reverse(views.begin(), views.end());
  std::stable_partition(views.begin(), views.end(),
                        [](const auto& view) { return !HasEnded(view.stored.state); });
  std::vector<db::RunId> charted;
  for (size_t i = 0; i < std::min(views.size(), kRunsWithCharts); ++i)
    charted.push_back(views[i].stored.id);
  ASSIGN_OR_RETURN(auto milestones, backend.store.Milestones(charted));
  ASSIGN_OR_RETURN(const std::string standings, backend.store.StandingsJson());
  Json overview = Json::parse(standings);
  overview["runs"] = Json::array();
  for (const RunView& view : views)
    overview["runs"].push_back(Summary(view, milestones[view.stored.id]));
  overview["workers"] = backend.coordinator.view().Levels().workers;
  const auto caller =
      backend.access.Check(JoinString::Parse(public_join).value_or(JoinString()).token, kVolunteer);
  overview["join"] = caller.ok() && !caller->is_operator ? Json(public_join) : Json();
  overview["downloads"] = Json::array();
  for (const Downloads::File& file : downloads.List())
    overview["downloads"].push_back(
        {{"name", file.name}, {"bytes", file.bytes}, {"sha256", file.sha256}});
  return TextOf(overview);
}

absl::StatusOr<std::string> RunJson(const Backend& backend, db::RunId id) {
  if (!backend.coordinator.view().IsPublic(id)) return db::NoSuchRun(id);
  ASSIGN_OR_RETURN(const std::vector<RunView> views, backend.coordinator.view().ListRuns(id));
  const db::RunDefinition& definition = views[0].stored.definition;
  ASSIGN_OR_RETURN(auto milestones, backend.store.Milestones({id}));
  Json run = Summary(views[0], milestones[id]);
  run["notes"] = definition.caveats;
  if (definition.free_words > 0) run["notes"].push_back(FreeWordsNote(definition.free_words));
  Json& cells = run["cells"] = Json::array();
  for (const auto& [worker, island] : backend.coordinator.view().IslandsOf(id)) {
    cells.push_back({island.x, island.y,
                     island.best_area ? Json(*island.best_area) : OrNull(island.best_gates)});
  }
  Json& front = run["front"] = Json::array();
  for (const db::Record& point : views[0].stored.front) front.push_back(RecordJson(point));
  Json& migrations = run["migrations"] = Json::array();
  for (const MigrationEvent& migration : backend.coordinator.view().RecentMigrations(id)) {
    migrations.push_back({migration.from.x, migration.from.y, migration.to.x, migration.to.y});
  }
  return TextOf(run);
}

absl::StatusOr<std::string> CircuitFile(const Backend& backend, db::RunId id,
                                        const std::string& extension) {
  if (!backend.coordinator.view().IsPublic(id)) return db::NoSuchRun(id);
  ASSIGN_OR_RETURN(const db::Run run, backend.store.LoadRun(id));
  if (!run.best) return absl::NotFoundError(absl::StrCat("run ", id, " has no proved circuit"));
  ASSIGN_OR_RETURN(
      const Specification given,
      ParseWithDigest("specification", run.definition.specification, run.definition.library));
  ASSIGN_OR_RETURN(const Specification result,
                   ParseSpecification("circuit", run.best->blif,
                                      {.exact_gates = true, .library = given.library}));
  if (extension == ".json") return ViewerJson(result.function, given);
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(run.definition.settings));
  return Render(
      extension, result.function, given, settings.rules,
      Assumptions(given.function.is_clocked(), run.definition.caveats, run.definition.free_words),
      run.best->untested_faults);
}

}  // namespace tscgrid

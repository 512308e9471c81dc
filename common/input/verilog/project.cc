#include "common/input/verilog/project.h"

#include <algorithm>
#include <filesystem>
#include <functional>
#include <set>
#include <utility>

#include "absl/strings/str_join.h"
#include "common/circuit/limits.h"
#include "common/input/verilog/simulation_code.h"

namespace tscgrid::verilog {
namespace {

std::string ListOf(const std::vector<const Unit*>& units) {
  constexpr size_t kMostListed = 20;
  std::vector<std::string> names;
  names.reserve(units.size());
  for (const Unit* unit : units) names.push_back(Quoted(unit->name));
  std::ranges::sort(names);
  if (names.size() > kMostListed) {
    names[kMostListed] = absl::StrCat("and ", names.size() - kMostListed, " more");
    names.resize(kMostListed + 1);
  }
  return absl::StrJoin(names, ", ");
}

// By a hierarchical name, a module with no outputs can still set a signal.
bool ReachesOutside(TokenSpan module) {
  for (size_t i = 0; i < module.size(); ++i) {
    if (module[i].IsAny({"force", "defparam"})) return true;
    if (module[i] == "." && TokenAt(module, i + 1).IsWord() &&
        TokenAt(module, i + 2).IsAny({"=", "<=", "["}))
      return true;
  }
  return false;
}

}  // namespace

absl::Status Project::Load(ProjectFiles given, const VerilogOptions& options) {
  folders_ = options.include_folders;
  folders_.emplace_back();
  for (const ProjectFiles::File& file : given.files) {
    const std::string folder = std::filesystem::path(file.path).parent_path();
    if (std::ranges::count(folders_, folder) == 0) folders_.push_back(folder);
  }
  Preprocessor preprocessor(sources_, folders_);
  for (const char* macro : {"SYNTHESIS", "YOSYS"}) RETURN_IF_ERROR(preprocessor.Define(macro));
  for (const std::string& macro : options.macros) RETURN_IF_ERROR(preprocessor.Define(macro));
  for (ProjectFiles::File& file : given.files) RETURN_IF_ERROR(Add(preprocessor, std::move(file)));
  RETURN_IF_ERROR(AddLibraries(preprocessor, given));
  warnings_ = preprocessor.warnings();
  return absl::OkStatus();
}

absl::Status Project::Add(Preprocessor& preprocessor, ProjectFiles::File file) {
  ASSIGN_OR_RETURN(Tokens tokens, preprocessor.Run(file.path, std::move(file.text)));
  ASSIGN_OR_RETURN(FileContents contents, SplitIntoUnits(sources_, std::move(tokens)));
  for (Unit& unit : contents.units) {
    unit.file = static_cast<int>(paths_.size());
    unit.is_library = file.is_library;
    if (!unit.IsPrimitive()) RemoveSimulationCode(unit.tokens);
    std::vector<const Unit*>& rivals = definitions_[unit.name];
    rivals.push_back(&units_.emplace_back(std::move(unit)));
    std::stable_partition(rivals.begin(), rivals.end(),
                          [](const Unit* one) { return !one->is_library && !one->is_black_box; });
  }
  RemoveSimulationCode(declarations_.emplace_back(std::move(contents.declarations)));
  paths_.push_back(file.path);
  return absl::OkStatus();
}

absl::Status Project::AddLibraries(Preprocessor& preprocessor, const ProjectFiles& given) {
  if (given.library_folders.empty()) return absl::OkStatus();
  std::set<std::string> sought;
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
  for (size_t k = 0; k < units_.size(); ++k) {
    const TokenSpan tokens = units_[k].tokens;
    for (size_t i = 0; i < tokens.size(); ++i) {
      const std::string name = StartsInstance(tokens, i) ? tokens[i].Name() : "";
      if (name.empty() || definitions_.contains(name) || !sought.insert(name).second) continue;
      for (const std::string& extension : given.library_extensions) {
        const std::optional<std::string> path = FindFile(name + extension, given.library_folders);
        if (!path) continue;
        ASSIGN_OR_RETURN(std::string text, ReadText(*path));
        RETURN_IF_ERROR(Add(preprocessor, {*path, std::move(text), true}));
        break;
      }
    }
  }
  return absl::OkStatus();
}

std::vector<const Unit*> Project::UsedBy(TokenSpan tokens) const {
  std::vector<const Unit*> used;
  std::set<const Unit*> seen;
  for (size_t at = 0; at < tokens.size(); ++at) {
    const auto found =
        tokens[at].IsWord() ? definitions_.find(tokens[at].Name()) : definitions_.end();
    if (found == definitions_.end()) continue;
    const Unit* const unit = found->second[0];
    const bool is_used = unit->IsModule()
                             ? StartsInstance(tokens, at)
                             : unit->tokens[0] != "package" || TokenAt(tokens, at + 1) == "::";
    if (is_used && seen.insert(unit).second) used.push_back(unit);
  }
  return used;
}

absl::StatusOr<const Unit*> Project::ChooseTop(const std::string& name,
                                               std::vector<std::string>& notes) const {
  std::vector<const Unit*> modules;
  for (const auto& [defined, units] : definitions_) {
    if (!units[0]->IsModule() || units[0]->is_black_box) continue;
    if (defined == name) return units[0];
    if (!units[0]->is_library && MayDriveParent(units[0]->tokens)) modules.push_back(units[0]);
  }
  if (modules.empty()) return ErrorIn(paths_[0], 1, "there is no module with any outputs");
  if (!name.empty()) {
    return ErrorIn(paths_[0], 1, "--top names ", Quoted(name), ", which is not in the file",
                   paths_.size() > 1 ? "s" : "", "; the modules with outputs are ",
                   ListOf(modules));
  }
  std::set<const Unit*> held;
  for (const Unit* module : modules) {
    for (const Unit* inner : UsedBy(module->tokens)) {
      if (inner != module) held.insert(inner);
    }
  }
  std::vector<const Unit*> roots = modules;
  std::erase_if(roots, [&](const Unit* module) { return held.contains(module); });
  if (roots.size() == 1) return roots[0];
  std::vector<const Unit*> named = roots;
  std::erase_if(named, [&](const Unit* root) {
    return std::filesystem::path(paths_[root->file]).stem() != root->name;
  });
  if (named.size() != 1) {
    return ErrorIn(paths_[0], 1, "say with --top which module to read: ",
                   ListOf(roots.empty() ? modules : roots));
  }
  notes.push_back(absl::StrCat("of ", ListOf(roots), ", the top is taken to be ",
                               Quoted(named[0]->name), ", after its file; --top picks another"));
  return named[0];
}

absl::Status Project::CheckDefinedOnce(const Unit& unit) const {
  for (const Unit* other : definitions_.at(unit.name)) {
    if (other->is_library || other->is_black_box ||
        std::ranges::equal(other->tokens, unit.tokens, {}, &Token::text, &Token::text))
      continue;
    return sources_.Error(other->tokens[0], Quoted(unit.name), " is defined here and at ",
                          sources_.paths()[unit.tokens[0].file], ":", unit.tokens[0].line,
                          "; leave one of them out");
  }
  return absl::OkStatus();
}

absl::StatusOr<Project::Selection> Project::Select(const Unit& top) const {
  RETURN_IF_ERROR(CheckDefinedOnce(top));
  Selection selection;
  std::set<const Unit*> taken;
  std::set<int> files;
  const std::function<absl::Status(TokenSpan, int)> take = [&](TokenSpan tokens, int depth) {
    for (const Unit* unit : UsedBy(tokens)) {
      if (!taken.insert(unit).second) continue;
      if (depth > kMaxNesting)
        return sources_.Error(unit->tokens[0], "the design is over the limit of ", kMaxNesting,
                              " levels");
      if (unit->is_black_box) {
        selection.black_boxes.push_back(unit->name);
        continue;
      }
      RETURN_IF_ERROR(CheckDefinedOnce(*unit));
      RETURN_IF_ERROR(take(unit->tokens, depth + 1));
      (unit->tokens[0] == "package" ? selection.packages : selection.units).push_back(unit);
      files.insert(unit->file);
    }
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(take(top.tokens, 0));
  files.insert(top.file);
  for (int file = 0; file < std::ssize(declarations_); ++file) {
    if (!files.contains(file) && std::ranges::count(units_, file, &Unit::file) > 0) continue;
    RETURN_IF_ERROR(take(declarations_[file], 0));
    selection.declarations.insert(selection.declarations.end(), declarations_[file].begin(),
                                  declarations_[file].end());
  }
  return selection;
}

void Project::RemoveMonitors() {
  std::set<std::string> monitors;
  for (const auto& [name, units] : definitions_) {
    const Unit& unit = *units[0];
    if (unit.IsModule() && !MayDriveParent(unit.tokens) && !ReachesOutside(unit.tokens))
      monitors.insert(name);
  }
  if (monitors.empty()) return;
  for (Unit& unit : units_) {
    for (size_t i = 0; i < unit.tokens.size(); ++i) {
      if (!StartsInstance(unit.tokens, i) || !monitors.contains(unit.tokens[i].Name())) continue;
      if (const size_t end = Find(unit.tokens, i, {";"}); TokenAt(unit.tokens, end) == ";")
        EraseItem(unit.tokens, i, end + 1);
    }
    Compact(unit.tokens);
  }
}

}  // namespace tscgrid::verilog

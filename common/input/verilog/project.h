// A design's Verilog files, read as one.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/input/verilog/preprocessor.h"
#include "common/input/verilog/units.h"

namespace tscgrid::verilog {

struct ProjectFiles {
  struct File {
    std::string path;
    std::string text;         // From DecodeText.
    bool is_library = false;  // None of its modules is the top, unless the user says so.
  };

  std::vector<File> files;  // Not empty.
  // Where a module that no file defines is sought, by its name and one of the extensions.
  std::vector<std::string> library_folders;
  std::vector<std::string> library_extensions;
};

class Project {
 public:
  absl::Status Load(ProjectFiles given, const VerilogOptions& options);

  // The module of that name, or else the only one that has outputs and is part of no other such.
  // Among several, one that has a file's name is taken, with a note.
  absl::StatusOr<const Unit*> ChooseTop(const std::string& name,
                                        std::vector<std::string>& notes) const;

  // What the top needs, and nothing else, so that a testbench cannot stop it from being read.
  struct Selection {
    std::vector<const Unit*> packages;  // Each after those that it uses.
    Tokens declarations;
    std::vector<const Unit*> units;  // The rest, with the top only if it holds itself.
    std::vector<std::string> black_boxes;
  };
  absl::StatusOr<Selection> Select(const Unit& top) const;

  // A module with the name of a cell, such as its model for simulation, gives way to it.
  void ForgetCellsOf(const Library& library) {
    std::erase_if(definitions_,
                  [&](const auto& entry) { return library.IndexOf(entry.first) >= 0; });
  }

  // Takes out instances of modules that only watch their inputs. Their gates lead nowhere.
  void RemoveMonitors();

  const std::vector<std::string>& warnings() const { return warnings_; }
  SourceFiles& sources() { return sources_; }
  // Where the design's own files may be: -I, the current folder, and beside each file given.
  const std::vector<std::string>& folders() const { return folders_; }

 private:
  absl::Status Add(Preprocessor& preprocessor, ProjectFiles::File file);
  absl::Status AddLibraries(Preprocessor& preprocessor, const ProjectFiles& given);
  // The units that the tokens name, each once.
  std::vector<const Unit*> UsedBy(TokenSpan tokens) const;
  absl::Status CheckDefinedOnce(const Unit& unit) const;

  SourceFiles sources_;
  std::vector<std::string> paths_;  // As given.
  std::vector<std::string> folders_;
  std::vector<std::string> warnings_;
  std::deque<Unit> units_;
  std::map<std::string, std::vector<const Unit*>>
      definitions_;                   // The first is the one that counts.
  std::vector<Tokens> declarations_;  // By file given.
};

}  // namespace tscgrid::verilog

#include "common/formats/liberty/liberty_reader.h"

#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "common/base/gzip.h"
#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/formats/liberty/cell_reader.h"
#include "common/formats/source.h"

namespace tscgrid {
namespace {

bool IsWantedGroup(absl::string_view type) {
  static const std::set<absl::string_view> kTypes = {"library",
                                                     "lu_table_template",
                                                     "wire_load",
                                                     "operating_conditions",
                                                     "cell",
                                                     "pin",
                                                     "pg_pin",
                                                     "bus",
                                                     "bundle",
                                                     "ff",
                                                     "latch",
                                                     "ff_bank",
                                                     "latch_bank",
                                                     "statetable",
                                                     "timing",
                                                     "cell_rise",
                                                     "cell_fall",
                                                     "rise_transition",
                                                     "fall_transition",
                                                     "rise_constraint",
                                                     "fall_constraint"};
  return kTypes.contains(type);
}

// What it would have defined is not known, and a library from the network must name no file.
absl::Status RefuseIncludes(const std::string& source, const liberty::Group& group) {
  if (const liberty::Attribute* const include = group.Find("include_file"))
    return ErrorIn(source, include->line, "include_file is not read; put that file's text here");
  for (const liberty::Group& member : group.groups) RETURN_IF_ERROR(RefuseIncludes(source, member));
  return absl::OkStatus();
}

class LibraryReader {
 public:
  explicit LibraryReader(const std::vector<std::string>& dont_use) : dont_use_(dont_use) {}

  absl::Status AddFile(LibertyFile file) {
    const std::string& source = file.source;
    if (IsGzip(file.bytes)) {
      ASSIGN_OR_RETURN(file.bytes, At(source, Gunzip(file.bytes, kMaxLibertyBytes)));
    }
    ASSIGN_OR_RETURN(const std::string text, DecodeText(source, std::move(file.bytes)));
    ASSIGN_OR_RETURN(const std::vector<liberty::Group> groups,
                     liberty::ParseGroups(source, text, IsWantedGroup));
    if (groups.empty()) return ErrorIn(source, 1, "this is not Liberty: it has no `library` group");
    for (const liberty::Group& group : groups) {
      if (group.type != "library")
        return ErrorIn(source, group.line, "this ", group.type, " is outside the `library` group");
      RETURN_IF_ERROR(RefuseIncludes(source, group));
      RETURN_IF_ERROR(AddLibrary(source, group));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::shared_ptr<const Library>> Finish() && {
    for (const std::string& pattern : dont_use_) {
      if (!matched_.contains(pattern))
        return BadInput("--dont-use ", Quoted(pattern), " matches no cell of the library");
    }
    return std::move(library_);
  }

 private:
  absl::Status AddLibrary(const std::string& source, const liberty::Group& group) {
    ASSIGN_OR_RETURN(const auto quantities, liberty::Quantities::Of(source, group));
    if (library_ == nullptr) {
      ASSIGN_OR_RETURN(WireLoad wire_load, quantities.DefaultWireLoad());
      library_ = std::make_shared<Library>(ModelNameFor(std::string(group.names[0]) + ".lib"),
                                           quantities.picoseconds(), std::move(wire_load));
    }
    for (const liberty::Group& member : group.groups) {
      if (member.type != "cell") continue;
      if (library_->cells().size() == kMaxCells)
        return ErrorIn(source, member.line, "the library is over the limit of ", kMaxCells,
                       " cells");
      ASSIGN_OR_RETURN(Cell cell, liberty::ReadCell(member, group, quantities));
      for (const std::string& pattern : dont_use_) {
        if (fnmatch(pattern.c_str(), cell.name.c_str(), 0) != 0) continue;
        cell.dont_use = true;
        matched_.insert(pattern);
      }
      if (!library_->Add(std::make_shared<const Cell>(std::move(cell)))) {
        return ErrorIn(source, member.line, "there is already a cell named ",
                       Quoted(member.names[0]), "; give the files of one corner only");
      }
    }
    return absl::OkStatus();
  }

  const std::vector<std::string>& dont_use_;
  std::set<std::string> matched_;
  std::shared_ptr<Library> library_;
};

}  // namespace

absl::StatusOr<std::shared_ptr<const Library>> ParseLiberty(
    std::vector<LibertyFile> files, const std::vector<std::string>& dont_use) {
  LibraryReader reader(dont_use);
  for (LibertyFile& file : files) RETURN_IF_ERROR(reader.AddFile(std::move(file)));
  return std::move(reader).Finish();
}

}  // namespace tscgrid

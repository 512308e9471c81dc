#include "common/search/problem/library_digest.h"

#include <algorithm>
#include <set>
#include <utility>

#include "common/base/gzip.h"
#include "common/base/status.h"
#include "common/formats/circuit_files.h"
#include "common/formats/liberty/liberty_reader.h"
#include "common/formats/liberty/liberty_writer.h"
#include "common/search/clocked/flip_flop_cells.h"
#include "common/search/mapping/cell_mapper.h"

namespace tscgrid {

absl::StatusOr<std::string> DigestOf(const std::shared_ptr<const Library>& library,
                                     std::span<const Netlist* const> netlists) {
  ASSIGN_OR_RETURN(const std::shared_ptr<const CellMapper> mapper, CellMapper::For(library));
  std::set<std::string> names;
  for (const int cell : mapper->patterns().Cells()) names.insert(library->cells()[cell]->name);
  const bool is_clocked = std::ranges::any_of(netlists, &Netlist::is_clocked);
  for (const std::shared_ptr<const Cell>& cell : library->cells()) {
    if (is_clocked && IsPlainFlipFlop(*cell)) names.insert(cell->name);
  }
  for (const Netlist* const netlist : netlists) {
    for (const FlipFlop& flip_flop : netlist->flip_flops) {
      if (flip_flop.cell != nullptr) names.insert(flip_flop.cell->name);
    }
    for (const Node& node : netlist->nodes) {
      if (node.cell != nullptr) names.insert(node.cell->name);
    }
  }
  return WriteLiberty(*library, names);
}

absl::StatusOr<Specification> ParseWithDigest(const std::string& source, std::string blif,
                                              std::string digest) {
  ReadOptions options;
  // Its size is limited, which would mean little if it could unfold.
  if (IsGzip(digest)) return BadInput("a run's library must be text, and not gzip");
  if (!digest.empty()) {
    options.exact_gates = true;  // Or locked flip-flops would lose their cells.
    ASSIGN_OR_RETURN(options.library, ParseLiberty({{"library", std::move(digest)}}));
  }
  return ParseSpecification(source, std::move(blif), options);
}

}  // namespace tscgrid

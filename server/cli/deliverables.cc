#include "server/cli/deliverables.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "absl/strings/ascii.h"
#include "common/base/files.h"
#include "common/base/machine.h"
#include "common/base/program.h"
#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/formats/blif_writer.h"
#include "common/formats/clocked_testbench.h"
#include "common/formats/renderings.h"
#include "common/formats/schematic.h"
#include "common/formats/sdc_writer.h"
#include "common/formats/testbench_writer.h"
#include "common/proof/test_selection.h"
#include "server/cli/report.h"

namespace tscgrid {
namespace {

std::string ExtensionOf(const std::string& path) {
  return absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
}

std::vector<std::string> AssumptionsOf(const Prover& prover) {
  return Assumptions(prover.clocked() != nullptr, prover.Caveats(), prover.AppliedFreeWords());
}

// The name may have been chosen for the user, and theirs are written by hand.
absl::Status CheckNotUsersConstraints(const std::string& path) {
  const std::string text = ReadFile(path, kMaxFileBytes).value_or("");
  if (text.empty() || text.starts_with(kSdcHeading)) return absl::OkStatus();
  return BadInput(path,
                  ": these constraints are not tscgrid's own, and would be overwritten; name "
                  "another file with -o NAME.sdc");
}

// From an input to the deeper rail.
Json LongestPathToRails(const Netlist& netlist) {
  const std::vector<int> levels = Levels(netlist);
  const auto shallower = [&](Net a, Net b) { return levels[a] < levels[b]; };
  Net net = std::max(netlist.outputs.end()[-2], netlist.outputs.back(), shallower);
  Json path = {{"gates", levels[net]}};
  std::vector<std::string> nets = {netlist.NameOf(net)};
  while (net >= netlist.input_count() && !netlist.NodeOf(net).fanins.empty()) {
    const std::vector<Net>& fanins = netlist.NodeOf(net).fanins;
    net = *std::max_element(fanins.begin(), fanins.end(), shallower);
    nets.push_back(netlist.NameOf(net));
  }
  std::reverse(nets.begin(), nets.end());
  path["nets"] = nets;
  return path;
}

std::vector<std::string> TestLines(const TestSet& tests) {
  std::vector<std::string> lines = tests.words;
  for (const Sequence& sequence : tests.sequences) lines.push_back(sequence.Text());
  return lines;
}

std::string ReportText(const Prover& prover, const Netlist& netlist, const Verdict& verdict,
                       const TestSet& tests) {
  const std::vector<std::string> outputs = netlist.OutputNames();
  Json report = {{"name", netlist.name},
                 {"version", Version()},
                 {"tsc", verdict.tsc()},
                 {"assumptions", AssumptionsOf(prover)},
                 {"inputs", netlist.PortNames()},
                 {"outputs", std::vector(outputs.begin(), outputs.end() - 2)},
                 {"rails", std::vector(outputs.end() - 2, outputs.end())},
                 {"gates", verdict.gates},
                 {"depth", verdict.depth},
                 {"longest_path_to_rails", LongestPathToRails(netlist)},
                 {"tests", TestLines(tests)},
                 {"faults", Json::array()}};
  if (verdict.cells) AddFigures(*verdict.cells, report);
  for (const auto& [fault, place] : tests.faults) {
    Json& entry = report["faults"].emplace_back(FaultAsJson(fault, netlist));
    verdict.is_clocked ? entry["sequence"] = place : entry["word"] = tests.words[place];
  }
  if (verdict.is_clocked) {
    report.update({{"fault_secure", verdict.fault_secure()},
                   {"flip_flops", verdict.flip_flops},
                   {"untested_faults", Json::array()}});
    for (const Fault& fault : verdict.FaultsWithoutTests())
      report["untested_faults"].push_back(FaultAsJson(fault, netlist));
  }
  return report.dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
}

absl::Status WriteCertificate(const std::string& path, const Prover& prover, const Netlist& netlist,
                              const Verdict& verdict) {
  if (!verdict.certificate.empty()) return ReplaceFile(path, verdict.certificate);
  ASSIGN_OR_RETURN(const Verdict again,
                   prover.Prove(netlist, {.threads = AvailableProcessors(), .certify = true}));
  if (again.Satisfies(prover.rules())) return ReplaceFile(path, again.certificate);
  return absl::InternalError(path + ": the proof could not be repeated, which is a bug in tscgrid");
}

}  // namespace

Deliverables Deliverables::For(const Specification& specification) const {
  Deliverables all = *this;
  const auto verilog = std::ranges::find(netlists, ".v", ExtensionOf);
  if (specification.library != nullptr && verilog != netlists.end() &&
      std::ranges::count(netlists, ".sdc", ExtensionOf) == 0)
    all.netlists.push_back(std::filesystem::path(*verilog).replace_extension(".sdc"));
  return all;
}

std::vector<std::string> Deliverables::Paths() const {
  std::vector<std::string> paths = netlists;
  for (const std::string& path : {tests, testbench, report, certificate, specification_blif}) {
    if (!path.empty()) paths.push_back(path);
  }
  return paths;
}

absl::Status Deliverables::Check(const std::vector<std::string>& sources) const {
  for (const std::string& path : netlists) {
    if (std::count(kNetlistExtensions.begin(), kNetlistExtensions.end(), ExtensionOf(path)) == 0) {
      return BadInput(
          path, ": the extension picks the format, and it must be .blif, .v, .sdc, .dot or .svg");
    }
    if (ExtensionOf(path) == ".sdc") RETURN_IF_ERROR(CheckNotUsersConstraints(path));
    if (ExtensionOf(path) == ".svg") RETURN_IF_ERROR(At(path, CheckSvgIsPossible()));
  }
  std::set<std::filesystem::path> seen;
  for (const std::string& path : Paths()) {
    std::error_code error;
    for (const std::string& source : sources) {
      if (std::filesystem::equivalent(path, source, error)) {
        return BadInput(path, ": the result would overwrite the specification, or another input");
      }
    }
    RETURN_IF_ERROR(CheckReplaceable(path));
    if (!seen.insert(std::filesystem::weakly_canonical(std::filesystem::absolute(path), error))
             .second) {
      return BadInput(path, ": it is named for two results");
    }
  }
  return absl::OkStatus();
}

absl::Status Deliverables::Write(const Prover& prover, const Netlist& netlist,
                                 const Verdict& verdict) const {
  absl::Status status;
  const Deliverables all = For(prover.specification());
  for (const std::string& path : all.netlists) {
    const absl::StatusOr<std::string> text =
        Render(ExtensionOf(path), netlist, prover.specification(), prover.rules(),
               AssumptionsOf(prover), verdict.DescribeUntested(netlist));
    if (text.ok()) {
      status.Update(ReplaceFile(path, *text));
    } else if (ReplaceFile(path + ".blif",
                           Render(".blif", netlist, prover.specification(), prover.rules(), {},
                                  verdict.DescribeUntested(netlist))
                               .value())
                   .ok()) {
      status.Update(
          BadInput(path, ": ", text.status().message(), "; the circuit is in ", path, ".blif"));
    } else {
      status.Update(At(path, text.status()));
    }
  }
  if (!specification_blif.empty())
    status.Update(ReplaceFile(specification_blif, WriteBlif(prover.specification())));
  if (!certificate.empty()) status.Update(WriteCertificate(certificate, prover, netlist, verdict));
  if (tests.empty() && testbench.empty() && report.empty()) return status;
  ASSIGN_OR_RETURN(const TestSet found,
                   verdict.is_clocked ? verdict.tests : FindTests(prover, netlist, verdict));
  std::string lines;
  for (const std::string& line : TestLines(found)) lines += line + "\n";
  if (!tests.empty()) status.Update(ReplaceFile(tests, lines));
  if (!testbench.empty())
    status.Update(
        ReplaceFile(testbench, (verdict.is_clocked ? WriteClockedTestbench : WriteTestbench)(
                                   prover.specification(), netlist, found)));
  if (!report.empty())
    status.Update(ReplaceFile(report, ReportText(prover, netlist, verdict, found)));
  return status;
}

Deliverables Deliverables::Quick() const {
  Deliverables quick{netlists};
  std::erase_if(quick.netlists,
                [](const std::string& path) { return ExtensionOf(path) == ".svg"; });
  return quick;
}

}  // namespace tscgrid

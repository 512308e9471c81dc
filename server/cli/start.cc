// `run start`, on one circuit or on a folder of them.
#include <filesystem>
#include <iostream>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/search/problem/library_digest.h"
#include "proto/limits.h"
#include "server/cli/following.h"
#include "server/cli/run_views.h"
#include "server/cli/sources.h"

namespace tscgrid {
namespace {

absl::StatusOr<std::optional<Netlist>> StartingCircuit(const Client& client,
                                                       const Arguments& arguments,
                                                       const Specification& specification) {
  if (!arguments.from_run) return LoadStart(arguments, specification);
  ASSIGN_OR_RETURN(const v1::ExportRunResponse stored,
                   client.Call(&Client::Stub::ExportRun, About(*arguments.from_run)));
  ASSIGN_OR_RETURN(Specification best,
                   ParseSpecification(absl::StrCat("the circuit of run ", *arguments.from_run),
                                      stored.blif(), {.library = specification.library}));
  return std::move(best.function);
}

absl::Status AddLibrary(const Specification& specification, const std::optional<Netlist>& start,
                        v1::StartRunRequest& request) {
  std::vector<const Netlist*> netlists = {&specification.function};
  if (start) netlists.push_back(&*start);
  ASSIGN_OR_RETURN(*request.mutable_library(), DigestOf(specification.library, netlists));
  (*request.mutable_settings())["library"] = specification.library->name();
  std::cerr << "note: each worker of this run is sent the functions, areas and delay tables of the "
               "cells that it needs. "
            << (request.is_public() ? "With --public, that is anyone who has a volunteer's token.\n"
                                    : "Libraries are often confidential, so the run is private; "
                                      "--public lets volunteers have it.\n");
  return absl::OkStatus();
}

// Starts a run on the arguments' file. They come back with the settings that were used.
absl::StatusOr<std::pair<v1::Run, Specification>> Launch(Arguments& arguments) {
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(arguments.settings));
  ASSIGN_OR_RETURN(Specification specification, LoadSpecification(arguments, settings.rules));
  arguments.settings = SettleFreedom(arguments, specification, settings.rules);
  v1::StartRunRequest request;
  const bool is_one_file =
      arguments.specifications.size() == 1 && arguments.reading.verilog.file_lists.empty();
  const std::string stem = is_one_file
                               ? std::filesystem::path(arguments.specification()).stem().string()
                               : specification.function.name;
  request.set_name(arguments.name.empty() ? Printable(stem, kMaxLabelBytes - 10) : arguments.name);
  request.set_specification(WriteBlif(specification));
  request.mutable_settings()->insert(arguments.settings.begin(), arguments.settings.end());
  request.set_weight(arguments.weight);
  request.set_is_private(arguments.is_private);
  request.set_is_public(arguments.is_public);
  RETURN_IF_ERROR(CheckSpecificationSize(arguments.specification(), request.specification()));
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const std::optional<Netlist> start,
                   StartingCircuit(client, arguments, specification));
  if (start) request.set_start_circuit(WriteBlif(*start));
  RETURN_IF_ERROR(CheckSpecificationSize(arguments.from, request.start_circuit()));
  if (specification.library != nullptr) RETURN_IF_ERROR(AddLibrary(specification, start, request));
  absl::StatusOr<v1::Run> run = client.Call(&Client::Stub::StartRun, request);
  if (absl::IsInvalidArgument(run.status()) || absl::IsFailedPrecondition(run.status())) {
    return At(arguments.specification(), run.status());
  }
  RETURN_IF_ERROR(run.status());
  return std::pair(*std::move(run), std::move(specification));
}

// Hidden files and documents are passed over.
absl::StatusOr<std::set<std::string>> CircuitsIn(const std::string& folder) {
  std::set<std::string> files;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const std::string name = absl::AsciiStrToLower(entry.path().filename().string());
    if (name[0] != '.' && !name.starts_with("readme") && !name.ends_with(".md") &&
        !entry.is_directory(error))
      files.insert(entry.path());
  }
  if (files.empty())
    return BadInput(folder, ": ", error ? error.message() : "the folder has no files");
  return files;
}

// A file that cannot be run is reported, and the others go ahead.
absl::Status StartBatch(const Arguments& arguments, std::optional<StopSignals>& signals) {
  if (arguments.WritesFiles() || !arguments.name.empty() || !arguments.from.empty() ||
      arguments.from_run) {
    return BadInput(
        "a folder of circuits cannot share one name, starting circuit or output file; use `run "
        "export` on each run");
  }
  ASSIGN_OR_RETURN(const std::set<std::string> files, CircuitsIn(arguments.specification()));
  v1::ListRunsResponse started;
  absl::Status status;
  for (const std::string& file : files) {
    Arguments own = arguments;
    own.specifications = {file};
    const auto launched = Launch(own);
    if (launched.ok()) {
      *started.add_runs() = launched->first;
    } else if (absl::IsInvalidArgument(launched.status()) ||
               absl::IsFailedPrecondition(launched.status())) {
      std::cerr << "skipped " << Printable(launched.status().message(), 1000) << "\n";
    } else {
      status = launched.status();
      break;
    }
  }
  for (int i = 0; signals && status.ok() && i < started.runs_size(); ++i) {
    ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
    ASSIGN_OR_RETURN(*started.mutable_runs(i), Follow(client, started.runs(i), *signals));
  }
  PrintRuns(started, arguments.form());
  const auto missed = static_cast<int64_t>(files.size()) - started.runs_size();
  return !status.ok() || missed == 0 ? status
                                     : BadInput(Counted(missed, "file"), " could not be started");
}

}  // namespace

absl::Status StartRun(const Arguments& arguments) {
  RETURN_IF_ERROR(ParseSettings(arguments.settings).status());
  RETURN_IF_ERROR(CheckLabel("--name", arguments.name));
  std::optional<StopSignals> signals;
  if (arguments.wait || arguments.WritesFiles()) signals.emplace();
  if (std::error_code ignored; arguments.specifications.size() == 1 &&
                               std::filesystem::is_directory(arguments.specification(), ignored))
    return StartBatch(arguments, signals);
  Arguments settled = arguments;
  ASSIGN_OR_RETURN(auto launched, Launch(settled));
  if (!signals) {
    PrintRun(launched.first, arguments.json);
    return absl::OkStatus();
  }
  std::cerr << "Started run " << launched.first.run_id() << ".\n";
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  return FollowAndReport(client, std::move(launched.first), settled, *signals,
                         std::move(launched.second));
}

}  // namespace tscgrid

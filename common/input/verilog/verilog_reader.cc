#include "common/input/verilog/verilog_reader.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "common/formats/verilog_names.h"
#include "common/input/verilog/function.h"
#include "common/input/verilog/memory_files.h"
#include "common/input/verilog/operators.h"
#include "common/input/verilog/process_hazards.h"
#include "common/input/verilog/size_estimate.h"
#include "common/input/verilog/yosys.h"
#include "common/input/verilog/yosys_json.h"
#include "common/input/verilog/yosys_messages.h"

namespace tscgrid::verilog {
namespace {

template <class T>
void Extend(std::vector<T>& list, const std::vector<T>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

// A net with no driver is most often a name that was never declared.
absl::StatusOr<Specification> WithLikelyCause(absl::StatusOr<Specification> read,
                                              const std::vector<std::string>& notes) {
  if (!absl::StrContains(read.status().message(), "has no driver")) return read;
  const auto note = std::ranges::find_if(
      notes, [](const std::string& one) { return absl::StrContains(one, "implicitly declared"); });
  return note == notes.end() ? read : BadInput(read.status().message(), "; ", *note);
}

class VerilogReader {
 public:
  VerilogReader(Project& project, const Unit& top, Project::Selection selection,
                TopModule top_module, Yosys yosys, const ReadOptions& options)
      : sources_(project.sources()),
        top_(top),
        selection_(std::move(selection)),
        top_module_(std::move(top_module)),
        options_(options),
        yosys_(std::move(yosys)),
        memory_files_(yosys_.folder(), project.folders()),
        // The copy that has the user's parameters must not be the one that it holds.
        top_name_(IsPlainIdentifier(top.name) && top.tokens[1].text[0] != '\\' &&
                          std::ranges::count(selection_.units, &top) == 0
                      ? top.name
                      : kTopAlias) {}

  absl::StatusOr<Specification> Read() {
    for (const Unit* unit : selection_.units) {
      if (!unit->IsPrimitive()) continue;
      ASSIGN_OR_RETURN(user_primitives_[unit->name], ReadUserPrimitive(sources_, *unit));
    }
    ASSIGN_OR_RETURN(std::string json, Elaborate());
    const YosysMessages messages(listing_.value(), top_.name);
    const std::vector<std::string> notes = messages.Notes(yosys_.complaints());
    const std::vector<std::string> widened_pins = messages.WidenedPins(yosys_.complaints());
    JsonContext context{listing_.value().places, top_name_,        {},
                        options_.exact_gates,    user_primitives_, {},
                        options_.library};
    for (const DeclaredPort& port : top_module_.ports())
      context.port_order.push_back(port.name.Name());
    context.line_of_wire = [&](const std::string& wire) {
      return messages.LineOfName(wire, top_name_, true);
    };
    if (!options_.exact_gates) RETURN_IF_ERROR(MapOperators(messages, json, context));
    ASSIGN_OR_RETURN(MappedDesign mapped, ReadYosysJson(json, context));
    Extend(mapped.design.black_boxes, selection_.black_boxes);
    ASSIGN_OR_RETURN(
        Specification specification,
        WithLikelyCause(options_.exact_gates
                            ? Flatten(mapped.design, mapped.design.models.back(), options_)
                            : FunctionOf(std::move(mapped.design), options_, context.line_of_wire),
                        notes));
    ASSIGN_OR_RETURN(specification.function.name,
                     ToName(sources_.paths()[top_.tokens[0].file], top_.tokens[0].line, top_.name));
    specification.interface = std::move(mapped.interface);
    top_module_.Complete(sources_, mapped.probes, specification.interface, specification.warnings);
    Extend(specification.notes, notes);
    Extend(specification.warnings, widened_pins);
    Extend(specification.warnings, memory_files_.warnings());
    if (std::ranges::count(selection_.units, &top_) == 0) selection_.units.push_back(&top_);
    for (const Unit* unit : selection_.units)
      Extend(specification.warnings, FindProcessHazards(sources_, unit->tokens));
    specification.files = sources_.paths();
    Extend(specification.files, memory_files_.paths());
    return specification;
  }

 private:
  absl::StatusOr<Tokens> TokensFor(Frontend frontend) {
    Tokens tokens;
    for (const Unit* package : selection_.packages) Extend(tokens, package->tokens);
    Extend(tokens, selection_.declarations);
    for (const Unit* unit : selection_.units) {
      if (!unit->IsPrimitive() || frontend == Frontend::kSlang) Extend(tokens, unit->tokens);
    }
    Extend(tokens, top_module_.WithProbes(sources_, top_name_, frontend == Frontend::kSlang));
    for (Token& token : tokens) {
      if (absl::StartsWith(token.text, "\"DPI"))
        return sources_.Error(token, "DPI imports are refused, since Yosys would run them");
      if (token.text[0] == '`')
        return sources_.Error(
            token, "macro ", Quoted(token.text.substr(1)),
            " is not defined; define it with -D, or name the file that does before this one");
      // Yosys would stop at a latch, though it may be one that is always open.
      if (token == "always_comb" && frontend == Frontend::kSystemVerilog && !options_.exact_gates)
        token.text = "always @* ";
    }
    tokens = memory_files_.Redirect(sources_, tokens);
    if (frontend == Frontend::kSlang) return tokens;
    // Debian 12's Yosys fails an assertion on a port that is connected to a bare cast.
    for (size_t i = 1; i < tokens.size(); ++i) {
      if (tokens[i].IsAny({"$signed", "$unsigned"}) && tokens[i - 1].IsAny({"(", ","}))
        tokens[i].text = tokens[i] == "$signed" ? "+$signed" : "+$unsigned";
    }
    return PrimitivesAsInstances(sources_, tokens, user_primitives_);
  }

  bool SeemsSystemVerilog() const {
    const auto seems = [&](const Unit* unit) {
      return absl::EndsWithIgnoreCase(sources_.paths()[unit->tokens[0].file], ".sv") ||
             std::ranges::any_of(unit->tokens, [](const Token& token) {
               return token.IsAny({"logic", "always_comb", "always_ff", "typedef", "::"});
             });
    };
    return seems(&top_) || std::ranges::any_of(selection_.units, seems);
  }

  absl::StatusOr<std::string> ElaborateWith(Frontend frontend) {
    ASSIGN_OR_RETURN(Tokens tokens, TokensFor(frontend));
    const Listing& listing = listing_.emplace(sources_, std::move(tokens));
    while (true) {
      absl::StatusOr<std::string> json =
          yosys_.Elaborate(listing.text, frontend, top_name_, options_.exact_gates);
      if (absl::IsInvalidArgument(json.status()))
        return sources_.Error(top_.tokens[0], json.status().message());
      if (!absl::IsAborted(json.status())) return json;
      RETURN_IF_ERROR(YosysMessages(listing, top_.name).CheckDrivers(yosys_.complaints()));
      ASSIGN_OR_RETURN(const bool supplied,
                       memory_files_.SupplyMissing(sources_, yosys_.complaints()));
      if (!supplied) return json;
    }
  }

  // SystemVerilog has keywords that older files use as names, so each frontend gets a turn. slang
  // simplifies as it reads, and so gets none where the gates themselves matter.
  absl::StatusOr<std::string> Elaborate() {
    const bool is_modern = SeemsSystemVerilog();
    std::vector frontends = {Frontend::kVerilog, Frontend::kSystemVerilog};
    if (is_modern) std::ranges::reverse(frontends);
    if (!options_.exact_gates) frontends.insert(frontends.begin(), Frontend::kSlang);
    bool lacks_slang = false;
    std::optional<std::pair<Listing, std::string>> first_failure;
    for (const Frontend frontend : frontends) {
      absl::StatusOr<std::string> json = ElaborateWith(frontend);
      if (absl::IsUnimplemented(json.status())) {
        lacks_slang = true;
      } else if (!absl::IsAborted(json.status())) {
        return json;
      } else if (!first_failure && (is_modern || frontend != Frontend::kSlang)) {
        first_failure.emplace(listing_.value(), yosys_.complaints());
      }
    }
    const auto& [listing, complaints] = first_failure.value();
    return BadInput(
        YosysMessages(listing, top_.name).FirstError(complaints, lacks_slang && is_modern));
  }

  absl::Status MapOperators(const YosysMessages& messages, std::string& json,
                            JsonContext& context) {
    try {
      YosysJson design = YosysJson::parse(json);
      RETURN_IF_ERROR(CheckOperatorSizes(design.at("modules"), context.places));
      RETURN_IF_ERROR(CheckPins(design["modules"], context.places));
      ASSIGN_OR_RETURN(context.unknown_comparisons,
                       PrepareOperators(design["modules"], context.places, context.line_of_wire));
      json = design.dump();
    } catch (const YosysJson::exception& error) {
      return sources_.Error(
          top_.tokens[0],
          "cannot read what Yosys made of it (are all names ASCII?): ", error.what());
    }
    absl::StatusOr<std::string> mapped = yosys_.MapToGates(json);
    if (absl::IsAborted(mapped.status()))
      return BadInput(messages.FirstError(yosys_.complaints(), false));
    if (!mapped.ok()) return sources_.Error(top_.tokens[0], mapped.status().message());
    json = *std::move(mapped);
    return absl::OkStatus();
  }

  SourceFiles& sources_;
  const Unit& top_;
  Project::Selection selection_;
  const TopModule top_module_;
  const ReadOptions& options_;
  Yosys yosys_;
  MemoryFiles memory_files_;
  const std::string top_name_;  // In the listing.
  UserPrimitives user_primitives_;
  std::optional<Listing> listing_;
};

}  // namespace

absl::StatusOr<Specification> ReadVerilog(ProjectFiles files, const ReadOptions& options) {
  ASSIGN_OR_RETURN(Yosys yosys, Yosys::Find(options.verilog));
  Project project;
  RETURN_IF_ERROR(project.Load(std::move(files), options.verilog));
  if (options.library != nullptr) project.ForgetCellsOf(*options.library);
  if (!options.exact_gates) project.RemoveMonitors();
  std::vector<std::string> notes;
  ASSIGN_OR_RETURN(const Unit* const top, project.ChooseTop(options.top, notes));
  ASSIGN_OR_RETURN(Project::Selection selection, project.Select(*top));
  ASSIGN_OR_RETURN(TopModule top_module,
                   TopModule::Make(project.sources(), *top, options.verilog.parameters));
  ASSIGN_OR_RETURN(Specification specification,
                   VerilogReader(project, *top, std::move(selection), std::move(top_module),
                                 std::move(yosys), options)
                       .Read());
  Extend(specification.notes, notes);
  Extend(specification.warnings, project.warnings());
  return specification;
}

}  // namespace tscgrid::verilog

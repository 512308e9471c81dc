#include "common/formats/blif_reader.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "common/base/text.h"
#include "common/circuit/clocking.h"
#include "common/circuit/limits.h"
#include "common/formats/blif_writer.h"
#include "common/formats/design.h"
#include "common/formats/interface_pragmas.h"
#include "common/formats/library_cells.h"

namespace tscgrid {
namespace {

bool IsTiming(const std::string& keyword) {
  static const std::set<std::string> kKeywords = {".and_gate_delay",
                                                  ".area",
                                                  ".clock_event",
                                                  ".cycle",
                                                  ".default_input_arrival",
                                                  ".default_input_drive",
                                                  ".default_max_input_load",
                                                  ".default_output_load",
                                                  ".default_output_required",
                                                  ".delay",
                                                  ".input_arrival",
                                                  ".input_drive",
                                                  ".input_required",
                                                  ".max_input_load",
                                                  ".output_arrival",
                                                  ".output_load",
                                                  ".output_required",
                                                  ".wire",
                                                  ".wire_load_slope",
                                                  ".clock"};
  return kKeywords.contains(keyword);
}

// `section` has nodes named after the outputs of `function` that it frees.
absl::StatusOr<Netlist> LinkDontCares(const Design& design, Model section,
                                      const Netlist& function) {
  const std::vector<std::string> outputs = function.OutputNames();
  for (const auto& [ports, names] :
       {std::pair(&section.inputs, &function.inputs), std::pair(&section.outputs, &outputs)}) {
    const std::set<std::string> known(names->begin(), names->end());
    for (const Port& port : *ports) {
      if (known.contains(port.name)) continue;
      return ErrorIn(design.source, port.line, ".exdc lists ", Quoted(port.name),
                     ", which is not such a port of the model");
    }
  }
  std::map<std::string, int> lines;
  for (const std::string& name : function.inputs) lines[name] = section.line;
  for (const Part& part : section.parts) lines[part.output] = part.line;
  // A node inside the section may have an output's name by chance, and must not set it free.
  std::set<std::string> unlisted(outputs.begin(), outputs.end());
  for (const Port& port : section.outputs) unlisted.erase(port.name);
  for (const std::string& name : function.inputs) unlisted.erase(name);
  for (const Part& part : section.parts) {
    for (const std::string& name : part.inputs) {
      if (section.outputs.empty() || !unlisted.contains(name) || !lines.contains(name)) continue;
      return ErrorIn(
          design.source, lines[name], Quoted(name),
          " of .exdc has an output's name, but is not among its outputs; list it or rename it");
    }
  }
  for (const Port& port : std::exchange(section.outputs, {})) {
    if (lines.contains(port.name)) continue;
    return ErrorIn(design.source, port.line, "output ", Quoted(port.name),
                   " of .exdc has no driver");
  }
  section.inputs.clear();
  for (const std::string& name : function.inputs) section.inputs.push_back({name, section.line});
  for (const std::string& name : outputs) {
    section.outputs.push_back({name, section.line});
    if (!lines.contains(name)) section.parts.push_back({.output = name});
  }
  ASSIGN_OR_RETURN(Specification flat, Flatten(design, section, {}));
  Netlist& netlist = flat.function;
  if (netlist.is_clocked())
    return ErrorIn(design.source, section.line, ".exdc cannot have a .latch");
  // Most likely a misspelt output, whose don't-cares would otherwise be lost without a word.
  const std::vector<bool> drives = NetsDriving(netlist, netlist.output_count());
  for (Net net = netlist.net_count() - 1; net >= netlist.input_count(); --net) {
    if (drives[net] || !lines.contains(netlist.NameOf(net))) continue;
    return ErrorIn(design.source, lines[netlist.NameOf(net)], Quoted(netlist.NameOf(net)),
                   " of .exdc leads to no output");
  }
  // An output that is itself an input cannot be given don't-cares. Its node has no name, since the
  // input has it.
  for (Net& output : netlist.outputs) {
    if (output < netlist.input_count()) output = netlist.Add({});
  }
  return std::move(netlist);
}

class BlifReader {
 public:
  explicit BlifReader(Lines& lines) : lines_(lines), design_{Places(lines.source())} {}

  absl::StatusOr<Specification> Read(const ReadOptions& options) {
    exact_gates_ = options.exact_gates;
    cut_registers_ = options.cut_registers;
    while (lines_.Next()) {
      const std::string keyword = lines_.Keyword();
      if (ended_ && keyword != ".model")
        return lines_.Error(Quoted(lines_.fields()[0]), " follows .end");
      RETURN_IF_ERROR(keyword.empty() ? ReadCube() : ReadDirective(keyword));
    }
    if (design_.models.empty()) return lines_.Error("the file has only black boxes");
    if (options.library != nullptr) RETURN_IF_ERROR(UseLibrary(*options.library));
    ASSIGN_OR_RETURN(const Model* const top, ChooseTop(design_, options));
    ASSIGN_OR_RETURN(Specification specification, Flatten(design_, *top, options));
    if (const auto section = dont_cares_.find(top->name); section != dont_cares_.end()) {
      if (specification.function.is_clocked()) {
        return lines_.ErrorAt(section->second.line,
                              ".exdc is for combinational logic, and this has "
                              "flip-flops; --cut-registers checks the logic alone");
      }
      ASSIGN_OR_RETURN(specification.dont_care,
                       LinkDontCares(design_, std::move(section->second), specification.function));
      dont_cares_.erase(section);
    }
    if (extras_.occurring && top->inputs.size() != words_width_) {
      return lines_.ErrorAt(top->line, "the listed input words are not as wide as the model");
    }
    RETURN_IF_ERROR(LinkResets(specification));
    specification.occurring = std::move(extras_.occurring);
    specification.registers.resize(specification.registers.size() + extras_.registers.size());
    specification.interface = std::move(extras_.interface);
    RETURN_IF_ERROR(ReadInterfacePragmas(lines_, specification.interface));
    std::vector<std::string>& notes = specification.notes;
    if (!ignored_.empty()) notes.push_back("timing is ignored: " + absl::StrJoin(ignored_, ", "));
    if (has_undefined_) notes.emplace_back("a constant of '-' is read as 0");
    if (!dont_cares_.empty()) notes.emplace_back("only the top model's .exdc is used");
    if (options.top.empty() && RootsOf(design_).size() > 1) {
      notes.push_back("the model " + Quoted(top->name) +
                      " is taken as the top; --top picks another");
    }
    return specification;
  }

 private:
  // A model with the name of a cell gives way to it.
  absl::Status UseLibrary(const Library& library) {
    const auto is_cell = [&](const Model& model) { return library.IndexOf(model.name) >= 0; };
    if (!std::ranges::all_of(design_.models, is_cell)) std::erase_if(design_.models, is_cell);
    NamePool models;
    for (const Model& model : design_.models) models.Take(model.name);
    const auto is_model = [&](const std::string& name) { return models.Has(name); };
    for (Model& model : design_.models)
      RETURN_IF_ERROR(ResolveLibraryCells(library, exact_gates_, design_.source, is_model, model));
    return absl::OkStatus();
  }

  void BeginModel(std::string name) {
    model_ = &design_.models.emplace_back(Model{std::move(name), lines_.number()});
    ended_ = in_exdc_ = false;
  }

  absl::Status Add(Part part) {
    part.line = lines_.number();
    model_->parts.push_back(std::move(part));
    return absl::OkStatus();
  }

  absl::Status ReadDirective(const std::string& keyword) {
    cover_ = nullptr;
    if (model_ == nullptr && keyword != ".model") BeginModel(ModelNameFor(lines_.source()));
    if (keyword == ".clock") NoteClocks();
    if (IsTiming(keyword)) ignored_.insert(keyword);
    if (IsTiming(keyword) || keyword == ".cname" || keyword == ".attr") return absl::OkStatus();
    const std::vector<absl::string_view>& fields = lines_.fields();
    if (keyword == ".param") {
      if (fields.size() == 3 && (fields[1] == "LUT_INIT" || fields[1] == "INIT") &&
          !model_->parts.empty()) {
        model_->parts.back().table = std::string(fields[2]);
      }
      return absl::OkStatus();
    }
    if ((names_ += static_cast<int64_t>(fields.size())) > 3 * kMaxParts) {
      return lines_.Error("the file is over the limit of ", 3 * kMaxParts, " names");
    }
    if (keyword == ".subckt" || keyword == ".gate") return ReadInstance();
    std::vector<std::string> names;
    for (size_t i = 1; i < fields.size(); ++i) {
      ASSIGN_OR_RETURN(names.emplace_back(), lines_.Name(fields[i]));
      if (IsConstantName(names.back())) design_.from_yosys = true;
    }
    if (keyword == ".names") return ReadNode(std::move(names));
    if (keyword == ".inputs" || keyword == ".outputs") {
      for (std::string& name : names) {
        (keyword == ".inputs" ? model_->inputs : model_->outputs)
            .push_back({std::move(name), lines_.number()});
      }
      return absl::OkStatus();
    }
    if (keyword == ".conn" || keyword == ".barbuf" || keyword == ".latch") {
      const bool is_latch = keyword == ".latch";
      if (names.size() < 2 || names.size() > (is_latch ? 5 : 2)) {
        return lines_.Error(keyword, " needs its input and then its output");
      }
      return is_latch ? ReadLatch(names)
                      : Add({.kind = Part::Kind::kWire, .output = names[1], .inputs = {names[0]}});
    }
    return ReadStructure(keyword, names);
  }

  // DATA STATE [TYPE CLOCK] [INITIAL]. A cut register needs only the first two.
  absl::Status ReadLatch(const std::vector<std::string>& names) {
    Storage storage{.data = names[0]};
    if (names.size() >= 4) {
      storage.falling = names[2] == "fe";
      if (names[2] != "re" && names[2] != "fe") storage.other_kind = "a latch";
      if (names[3] != "NIL" && !outer_clocks_.contains(names[3])) storage.clock = names[3];
    }
    if (names.size() % 2 == 1) {
      const std::string& initial = names.back();
      if (initial == "0" || initial == "1") storage.initial = initial == "1";
      if (!cut_registers_ && !storage.initial && initial != "2" && initial != "3")
        return lines_.Error("an initial value must be 0, 1, 2 or 3, not ", Quoted(initial));
    }
    return Add(RegisterPart(0, names[1], storage));
  }

  // Those that are not ports as well.
  void NoteClocks() {
    for (const absl::string_view clock : std::span(lines_.fields()).subspan(1)) {
      if (std::ranges::count(model_->inputs, clock, &Port::name) == 0) outer_clocks_.emplace(clock);
    }
  }

  // NAME LEVEL...
  absl::Status LinkResets(Specification& specification) const {
    const Netlist& function = specification.function;
    const auto& [line, words] = resets_;
    for (size_t i = 0; i < words.size() && function.is_clocked(); i += 2) {
      const auto input =
          static_cast<Net>(std::ranges::find(function.inputs, words[i]) - function.inputs.begin());
      if (input >= function.port_count() || input == ClockOf(function).input ||
          i + 1 == words.size() || (words[i + 1] != "0" && words[i + 1] != "1") ||
          std::ranges::count(specification.synchronous_resets, input, &InputLevel::input) > 0)
        return lines_.ErrorAt(line, kResetDirective, " needs inputs, each followed by 0 or 1");
      specification.synchronous_resets.push_back({input, words[i + 1] == "1"});
    }
    return absl::OkStatus();
  }

  absl::Status ReadStructure(const std::string& keyword, const std::vector<std::string>& names) {
    if (keyword == ".model") {
      BeginModel(names.empty() ? ModelNameFor(lines_.source()) : names[0]);
    } else if (keyword == ".end") {
      ended_ = true;
    } else if (keyword == ".exdc" && !std::exchange(in_exdc_, true)) {
      model_ = &(dont_cares_[model_->name] = {model_->name, lines_.number()});
    } else if (keyword == ".blackbox" && !std::exchange(in_exdc_, true)) {
      design_.black_boxes.push_back(model_->name);
      design_.models.pop_back();
      model_ = &black_box_;
    } else if (keyword == kWordsDirective) {
      cover_ = &extras_.occurring.emplace();
      node_ = keyword;
      words_width_ = width_ = model_->inputs.size();
    } else if (keyword == kResetDirective) {
      resets_ = {lines_.number(), names};
    } else if (keyword == kAscendingDirective) {
      extras_.interface.ascending_buses = names;
    } else if (keyword == kRegistersDirective) {
      uint32_t count = 0;
      if (names.size() != 1 || !absl::SimpleAtoi(names[0], &count) || count > kMaxNodes)
        return lines_.Error(keyword, " needs a number up to ", kMaxNodes);
      extras_.registers.resize(count);
    } else if (keyword == ".mlatch" || keyword == ".start_kiss" || keyword == ".search") {
      return lines_.Error(keyword,
                          " is not supported; use .names, .subckt and .latch, in one file");
    } else {
      return lines_.Error("unknown directive ", Quoted(lines_.fields()[0]));
    }
    return absl::OkStatus();
  }

  absl::Status ReadNode(std::vector<std::string> names) {
    if (names.empty()) return lines_.Error(".names needs the name of its output");
    node_ = std::move(names.back());
    names.pop_back();
    width_ = names.size();
    RETURN_IF_ERROR(Add({.output = node_, .inputs = std::move(names)}));
    cover_ = &model_->parts.back().cover;
    return absl::OkStatus();
  }

  absl::Status ReadInstance() {
    const std::vector<absl::string_view>& fields = lines_.fields();
    if (fields.size() < 2) return lines_.Error(fields[0], " needs the name of a model");
    Part part{.kind = Part::Kind::kInstance};
    ASSIGN_OR_RETURN(part.type, lines_.Name(fields[1]));
    for (size_t i = 2; i < fields.size(); ++i) {
      const size_t equals = fields[i].find('=');
      if (equals == 0 || equals == absl::string_view::npos || equals + 1 == fields[i].size()) {
        return lines_.Error(Quoted(fields[i]), " is not of the form pin=net");
      }
      auto& [pin, net] = part.connections.emplace_back();
      ASSIGN_OR_RETURN(pin, lines_.Name(fields[i].substr(0, equals)));
      ASSIGN_OR_RETURN(net, lines_.Name(fields[i].substr(equals + 1)));
      if (IsConstantName(net)) design_.from_yosys = true;
    }
    return Add(std::move(part));
  }

  absl::Status ReadCube() {
    const std::vector<absl::string_view>& fields = lines_.fields();
    if (cover_ == nullptr) {
      return lines_.Error(Quoted(fields[0]), " is neither a directive nor a row of a .names");
    }
    const absl::string_view cube = width_ > 0 ? fields[0] : "";
    if (fields.size() == 2 && fields[1].size() > 1 &&
        cube.size() + fields[1].size() == width_ + 1) {
      return lines_.Error("this row has ", fields[1].size(),
                          " outputs, and a .names can have only one");
    }
    if (fields.size() != (width_ > 0 ? 2 : 1) || cube.size() != width_) {
      return lines_.Error("a row of ", Quoted(node_), " must have ",
                          Counted(static_cast<int64_t>(width_), "input value"),
                          " and then one output value");
    }
    if (const size_t bad = cube.find_first_not_of("01-"); bad != absl::string_view::npos) {
      return lines_.Error("an input value must be 0, 1 or -, not ", Quoted(cube.substr(bad, 1)));
    }
    // Some tools write an undefined constant this way.
    if (width_ == 0 && fields[0] == "-" && cover_->cubes.empty()) {
      if (exact_gates_)
        return lines_.Error(Quoted(node_), " is undefined, and so could be anything");
      has_undefined_ = true;
      return absl::OkStatus();
    }
    if (fields.back() != "0" && fields.back() != "1") {
      return lines_.Error("the output value must be 0 or 1, not ", Quoted(fields.back()));
    }
    const bool value = fields.back() == "1";
    if (!cover_->cubes.empty() && cover_->value != value) {
      return lines_.Error("the rows of ", Quoted(node_), " mix the output values 0 and 1");
    }
    cover_->value = value;
    cover_->cubes.emplace_back(cube);
    return absl::OkStatus();
  }

  Lines& lines_;
  Design design_;
  std::map<std::string, Model> dont_cares_;  // By the model that they belong to.
  Model black_box_;
  Specification extras_;  // What our own directives say.
  size_t words_width_ = 0;
  std::set<std::string> ignored_;
  std::set<std::string> outer_clocks_;
  std::pair<int, std::vector<std::string>> resets_;  // With their line.
  bool exact_gates_ = false;
  bool cut_registers_ = false;
  bool has_undefined_ = false;
  int64_t names_ = 0;

  Model* model_ = nullptr;
  bool ended_ = false;
  bool in_exdc_ = false;

  // The .names whose rows are being read.
  Cover* cover_ = nullptr;
  std::string node_;
  size_t width_ = 0;
};

}  // namespace

absl::StatusOr<Specification> ReadBlif(Lines& lines, const ReadOptions& options) {
  return BlifReader(lines).Read(options);
}

}  // namespace tscgrid

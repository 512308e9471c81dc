#include "common/formats/blif_reader.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "common/base/text.h"
#include "common/formats/netlist_draft.h"

namespace tscgrid {
namespace {

class BlifReader {
 public:
  explicit BlifReader(Lines& lines) : lines_(lines), model_(ModelNameFor(lines.source())) {}

  absl::StatusOr<Specification> Read() {
    Specification specification;
    NetlistDraft function(lines_);
    RETURN_IF_ERROR(ReadSection(function));
    ASSIGN_OR_RETURN(specification.function, std::move(function).Link());
    specification.function.name = model_;
    if (at_exdc_) {
      main_ = &specification.function;
      ASSIGN_OR_RETURN(specification.dont_care, ReadDontCares());
    }
    if (lines_.Next()) {
      return lines_.Error(Quoted(lines_.fields()[0]),
                          " follows .end, and only one flat model is read");
    }
    return specification;
  }

 private:
  absl::StatusOr<Netlist> ReadDontCares() {
    main_outputs_ = main_->OutputNames();
    NetlistDraft draft(lines_);
    for (const std::string& name : main_->inputs) RETURN_IF_ERROR(draft.AddInput(name));
    RETURN_IF_ERROR(ReadSection(draft));
    for (const auto& [name, line] : free_outputs_) {
      if (!draft.Drives(name))
        return lines_.ErrorAt(line, "output ", Quoted(name), " of .exdc has no driver");
    }
    for (const std::string& name : main_outputs_) {
      if (!draft.Drives(name)) RETURN_IF_ERROR(draft.AddNode(name, {}).status());
      RETURN_IF_ERROR(draft.AddOutput(name));
    }
    ASSIGN_OR_RETURN(Netlist netlist, std::move(draft).Link());
    // Most likely a misspelt output, whose don't-cares would otherwise be lost without a word.
    const std::vector<bool> drives = NetsDriving(netlist, netlist.output_count());
    for (Net net = netlist.net_count() - 1; net >= netlist.input_count(); --net) {
      if (drives[net]) continue;
      return lines_.ErrorAt(lines_of_nodes_.at(netlist.NameOf(net)), Quoted(netlist.NameOf(net)),
                            " of .exdc leads to no output");
    }
    // An output that is itself an input cannot be given don't-cares. Its node has no name, since
    // the input has it.
    for (Net& output : netlist.outputs) {
      if (output < netlist.input_count()) output = netlist.Add({});
    }
    return netlist;
  }

  // Reads up to .end, .exdc or the end of the file.
  absl::Status ReadSection(NetlistDraft& draft) {
    at_exdc_ = false;
    while (lines_.Next()) {
      const std::string keyword = lines_.Keyword();
      if (keyword.empty()) {
        RETURN_IF_ERROR(ReadCube());
        continue;
      }
      cover_ = nullptr;
      if (keyword == ".end") break;
      if (keyword == ".exdc" && main_ == nullptr) {
        at_exdc_ = true;
        break;
      }
      RETURN_IF_ERROR(ReadDirective(keyword, draft));
      started_ = true;
    }
    return absl::OkStatus();
  }

  absl::Status ReadDirective(const std::string& keyword, NetlistDraft& draft) {
    if (keyword == ".latch" || keyword == ".mlatch") {
      return lines_.Error("a latch (", keyword, "): only combinational circuits are read");
    }
    if (keyword == ".subckt" || keyword == ".gate") {
      return lines_.Error(keyword, ": only flat BLIF is read; flatten the design to .names first");
    }
    std::vector<std::string> names;
    for (size_t i = 1; i < lines_.fields().size(); ++i) {
      ASSIGN_OR_RETURN(names.emplace_back(), lines_.Name(lines_.fields()[i]));
    }
    if (keyword == ".model") {
      if (started_) return lines_.Error(".model must come first, and only one flat model is read");
      if (!names.empty()) model_ = names[0];
      return absl::OkStatus();
    }
    if (keyword == ".inputs" || keyword == ".outputs") {
      for (const std::string& name : names) {
        RETURN_IF_ERROR(ReadPort(keyword == ".inputs", name, draft));
      }
      return absl::OkStatus();
    }
    if (keyword != ".names") return lines_.Error("unknown directive ", Quoted(lines_.fields()[0]));
    if (names.empty()) return lines_.Error(".names needs the name of its output");
    node_ = std::move(names.back());
    names.pop_back();
    if (main_ != nullptr) lines_of_nodes_[node_] = lines_.number();
    width_ = names.size();
    ASSIGN_OR_RETURN(cover_, draft.AddNode(node_, std::move(names)));
    return absl::OkStatus();
  }

  absl::Status ReadPort(bool is_input, const std::string& name, NetlistDraft& draft) {
    if (main_ == nullptr) return is_input ? draft.AddInput(name) : draft.AddOutput(name);
    if (!is_input) free_outputs_.emplace(name, lines_.number());
    if (absl::c_linear_search(is_input ? main_->inputs : main_outputs_, name))
      return absl::OkStatus();
    return lines_.Error(".exdc lists ", Quoted(name), ", which is not such a port of the model");
  }

  absl::Status ReadCube() {
    const std::vector<absl::string_view>& fields = lines_.fields();
    if (cover_ == nullptr) {
      return lines_.Error(Quoted(fields[0]), " is neither a directive nor a row of a .names");
    }
    const absl::string_view cube = width_ > 0 ? fields[0] : "";
    if (fields.size() != (width_ > 0 ? 2 : 1) || cube.size() != width_) {
      return lines_.Error("a row of ", Quoted(node_), " must have ",
                          Counted(static_cast<int64_t>(width_), "input value"),
                          " and then one output value");
    }
    if (const size_t bad = cube.find_first_not_of("01-"); bad != absl::string_view::npos) {
      return lines_.Error("an input value must be 0, 1 or -, not ", Quoted(cube.substr(bad, 1)));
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
  std::string model_;
  bool started_ = false;
  bool at_exdc_ = false;
  const Netlist* main_ = nullptr;  // Set while the .exdc section is read.
  std::vector<std::string> main_outputs_;
  // The lines on which that section lists each output, and defines each node.
  std::map<std::string, int> free_outputs_;
  std::map<std::string, int> lines_of_nodes_;

  // The .names whose rows are being read.
  Cover* cover_ = nullptr;
  std::string node_;
  size_t width_ = 0;
};

}  // namespace

absl::StatusOr<Specification> ReadBlif(Lines& lines) { return BlifReader(lines).Read(); }

}  // namespace tscgrid

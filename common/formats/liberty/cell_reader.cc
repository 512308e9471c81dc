#include "common/formats/liberty/cell_reader.h"

#include <algorithm>
#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/circuit/sum_of_products.h"
#include "common/formats/liberty/expression.h"
#include "common/formats/liberty/storage.h"
#include "common/formats/source.h"

namespace tscgrid::liberty {
namespace {

bool IsSet(const Group& group, absl::string_view name) {
  return absl::EqualsIgnoreCase(group.Text(name), "true");
}

Unateness UnatenessIn(const TruthTable& function, int pin) {
  bool rises = false, falls = false;
  for (Word word = 0; word < function.words(); ++word) {
    const bool low = function.Get(word & ~(Word{1} << pin));
    const bool high = function.Get(word | Word{1} << pin);
    rises = rises || (high && !low);
    falls = falls || (low && !high);
  }
  return rises == falls ? Unateness::kBinate : rises ? Unateness::kPositive : Unateness::kNegative;
}

class CellReader {
 public:
  CellReader(const Group& group, const Group& library, const Quantities& quantities)
      : group_(group), library_(library), quantities_(quantities) {}

  absl::StatusOr<Cell> Read() && {
    ASSIGN_OR_RETURN(cell_.name, NameIn(group_, group_.names[0]));
    ASSIGN_OR_RETURN(cell_.area, quantities_.Number(group_, "area", 0));
    cell_.thresholds = quantities_.thresholds();
    is_other_ = cell_.area > kMaxCellArea;
    for (const char* mark : {"dont_use", "is_level_shifter", "is_isolation_cell", "always_on",
                             "pad_cell", "is_macro_cell"})
      cell_.dont_use = cell_.dont_use || IsSet(group_, mark);
    for (const Group& member : group_.groups) {
      for (const absl::string_view name : member.names) {
        if (member.type == "pg_pin") cell_.supplies.emplace_back(name);
        if (member.type == "pin") RETURN_IF_ERROR(AddPin(member, name));
      }
      if (member.type == "pin" || member.type == "pg_pin") continue;
      const bool is_bit = (member.type == "ff" || member.type == "latch") && state_ == nullptr;
      is_bit ? void(state_ = &member) : void(is_other_ = true);
    }
    if (is_other_ || cell_.inputs.size() > kMaxCellInputs) return std::move(cell_);
    RETURN_IF_ERROR(ReadFunctions());
    return std::move(cell_);
  }

 private:
  // Names go into BLIF and Verilog as they are, so none may need changing.
  absl::StatusOr<std::string> NameIn(const Group& group, absl::string_view text) const {
    ASSIGN_OR_RETURN(std::string name, ToName(quantities_.source(), group.line, text));
    const auto is_unsafe = [](unsigned char c) {
      return c > '~' || absl::StrContains("=\"`\\/*", c);
    };
    if (name == text && std::ranges::none_of(name, is_unsafe)) return name;
    return ErrorIn(quantities_.source(), group.line, Quoted(text), " cannot be the name of a ",
                   group.type, " in a netlist");
  }

  absl::Status ReadCapacitance(const Group& group, bool is_input, Cell::Pin& pin) const {
    ASSIGN_OR_RETURN(
        const double usual,
        quantities_.Number(library_, is_input ? "default_input_pin_cap" : "default_output_pin_cap",
                           0));
    ASSIGN_OR_RETURN(const double both, quantities_.Number(group, "capacitance", usual));
    for (const int edge : {kRise, kFall}) {
      const std::string name = edge == kRise ? "rise_capacitance" : "fall_capacitance";
      ASSIGN_OR_RETURN(double own, quantities_.Number(group, name, both));
      // The longest delay comes with the most.
      if (const Attribute* const range = group.Find(name + "_range")) {
        ASSIGN_OR_RETURN(const std::vector<double> ends, quantities_.Numbers(*range));
        own = std::max(ends.back(), 0.0);
      }
      pin.capacitance[edge] = own * quantities_.femtofarads();
    }
    return absl::OkStatus();
  }

  absl::Status AddPin(const Group& group, absl::string_view name) {
    const absl::string_view direction = group.Text("direction");
    if (direction == "internal") return absl::OkStatus();
    if (!pin_names_.insert(name).second)
      return ErrorIn(quantities_.source(), group.line, "there are two pins named ", Quoted(name));
    Cell::Pin pin{.is_clock = IsSet(group, "clock")};
    ASSIGN_OR_RETURN(pin.name, NameIn(group, name));
    const bool is_input = direction == "input";
    RETURN_IF_ERROR(ReadCapacitance(group, is_input, pin));
    (is_input ? cell_.inputs : cell_.outputs).push_back(std::move(pin));
    (is_input ? input_groups_ : output_groups_).push_back(&group);
    if (is_input) return absl::OkStatus();
    is_other_ = is_other_ || direction != "output" || group.Text("function").empty() ||
                group.Find("three_state") != nullptr || group.Find("x_function") != nullptr;
    return absl::OkStatus();
  }

  absl::Status ReadFunctions() {
    std::vector<std::string> variables;
    for (const Cell::Pin& pin : cell_.inputs) variables.push_back(pin.name);
    if (state_ != nullptr)
      variables = {std::string(state_->names[0]), std::string(state_->names.back())};
    TruthTable function;
    for (size_t j = 0; j < output_groups_.size(); ++j) {
      const Attribute& attribute = *output_groups_[j]->Find("function");
      absl::StatusOr<TruthTable> value = Evaluate(attribute.values[0], variables);
      if (absl::IsNotFound(value.status())) return absl::OkStatus();
      if (!value.ok())
        return ErrorIn(quantities_.source(), attribute.line, value.status().message());
      function = *std::move(value);
      // A register's second variable is the complement of its first.
      cell_.outputs[j].function =
          state_ != nullptr ? Cover{{function.Get(0b01) ? "1" : "0"}} : ShortCover(function);
    }
    cell_.kind = cell_.outputs.empty() ? Cell::Kind::kPhysical
                 : state_ != nullptr   ? Cell::Kind::kRegister
                                       : Cell::Kind::kLogic;
    if (cell_.kind == Cell::Kind::kRegister && state_->type == "ff") TimeFlipFlop();
    if (!cell_.IsGate()) return absl::OkStatus();
    for (const Group& timing : output_groups_[0]->groups) {
      for (const absl::string_view name :
           absl::StrSplit(timing.Text("related_pin"), ' ', absl::SkipEmpty())) {
        const auto pin = static_cast<int>(std::ranges::find(variables, name) - variables.begin());
        const absl::string_view type = timing.Text("timing_type");
        if (pin < function.inputs() && (type.empty() || absl::StartsWith(type, "combinational")))
          RETURN_IF_ERROR(AddArcs(timing, pin, UnatenessIn(function, pin)));
      }
    }
    return absl::OkStatus();
  }

  // A table that cannot be read only leaves it untimed, since most runs have no use for it.
  void TimeFlipFlop() {
    cell_.storage = ReadStorage(*state_, cell_.inputs);
    if (!cell_.storage || cell_.StateOutput() < 0) return;
    Cell::Storage& storage = *cell_.storage;
    for (const Group& timing : output_groups_[cell_.StateOutput()]->groups) {
      if (absl::EndsWith(timing.Text("timing_type"), "_edge"))
        AddArcs(timing, storage.clock, Unateness::kBinate).IgnoreError();
    }
    if (!storage.data) return;
    for (const Group& timing : input_groups_[*storage.data]->groups) {
      if (!absl::StartsWith(timing.Text("timing_type"), "setup_")) continue;
      for (const Group& table : timing.groups) {
        if (absl::EndsWith(table.type, "_constraint"))
          storage.setup[table.type == "rise_constraint" ? kRise : kFall] =
              quantities_.Table(table).value_or(std::nullopt);
      }
    }
  }

  absl::Status AddArcs(const Group& timing, int pin, Unateness usual) {
    const absl::string_view sense = timing.Text("timing_sense");
    for (const int edge : {kRise, kFall}) {
      const std::string word = edge == kRise ? "rise" : "fall";
      std::optional<DelayTable> delay, slew;
      for (const Group& table : timing.groups) {
        const bool is_delay = table.type == "cell_" + word;
        if (!is_delay && table.type != word + "_transition") continue;
        ASSIGN_OR_RETURN((is_delay ? delay : slew), quantities_.Table(table));
      }
      if (!delay) continue;
      cell_.arcs.push_back({pin,
                            sense == "positive_unate"   ? Unateness::kPositive
                            : sense == "negative_unate" ? Unateness::kNegative
                            : sense == "non_unate"      ? Unateness::kBinate
                                                        : usual,
                            edge, *std::move(delay), slew.value_or(DelayTable{{0}, {0}, {0}})});
    }
    return absl::OkStatus();
  }

  const Group& group_;
  const Group& library_;
  const Quantities& quantities_;
  Cell cell_;
  std::set<absl::string_view> pin_names_;
  std::vector<const Group*> input_groups_;
  std::vector<const Group*> output_groups_;
  const Group* state_ = nullptr;  // Its `ff` or `latch`.
  bool is_other_ = false;
};

}  // namespace

absl::StatusOr<Cell> ReadCell(const Group& cell, const Group& library,
                              const Quantities& quantities) {
  return CellReader(cell, library, quantities).Read();
}

}  // namespace tscgrid::liberty

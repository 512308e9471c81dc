#include "common/formats/liberty/quantities.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "common/formats/source.h"

namespace tscgrid::liberty {
namespace {

// Far beyond any real figure, and yet no product or sum of a few overflows.
constexpr double kLargestNumber = 1e12;

const Group* NamedGroup(const Group& parent, absl::string_view type, absl::string_view name) {
  const auto found = std::ranges::find_if(parent.groups, [&](const Group& group) {
    return group.type == type && group.names[0] == name;
  });
  return found == parent.groups.end() ? nullptr : &*found;
}

std::vector<double> Scaled(std::vector<double> numbers, double unit) {
  for (double& number : numbers) number *= unit;
  return numbers;
}

}  // namespace

absl::StatusOr<Quantities> Quantities::Of(const std::string& source, const Group& library) {
  Quantities own(source, library);
  ASSIGN_OR_RETURN(const double seconds, own.Unit("time_unit", "s", 1e-9));
  ASSIGN_OR_RETURN(const double farads, own.Unit("capacitive_load_unit", "f", 1e-12));
  ASSIGN_OR_RETURN(const double ohms, own.Unit("pulling_resistance_unit", "ohm", 1e3));
  own.picoseconds_ = seconds / 1e-12;
  own.femtofarads_ = farads / 1e-15;
  own.kilohms_ = ohms / 1e3;
  RETURN_IF_ERROR(own.ReadThresholds());
  for (const Group& group : library.groups) {
    if (group.type == "lu_table_template") own.templates_[group.names[0]] = &group;
  }
  return own;
}

// Such as "10ps", or (1, ff).
absl::StatusOr<double> Quantities::Unit(absl::string_view name, absl::string_view base,
                                        double absent) const {
  static const std::map<absl::string_view, double> kPrefixes = {
      {"f", 1e-15}, {"p", 1e-12}, {"n", 1e-9}, {"u", 1e-6}, {"m", 1e-3}, {"", 1}, {"k", 1e3}};
  const Attribute* const attribute = library_.Find(name);
  if (attribute == nullptr) return absent;
  const std::string text = absl::AsciiStrToLower(absl::StrJoin(attribute->values, ""));
  absl::string_view rest = text;
  const bool has_base = absl::ConsumeSuffix(&rest, base);
  const size_t digits = rest.find_last_of("0123456789. ") + 1;
  const auto prefix = kPrefixes.find(rest.substr(digits));
  double count = 0;
  if (has_base && prefix != kPrefixes.end() && absl::SimpleAtod(rest.substr(0, digits), &count) &&
      count > 1 / kLargestNumber && count < kLargestNumber)
    return count * prefix->second;
  return ErrorIn(source_, attribute->line, Quoted(text), " is not a ", name);
}

absl::Status Quantities::ReadThresholds() {
  for (const int edge : {kRise, kFall}) {
    Thresholds& own = thresholds_[edge];
    for (const auto& [name, share] :
         {std::pair("output", &own.delay), std::pair("slew_lower", &own.slew_lower),
          std::pair("slew_upper", &own.slew_upper)}) {
      ASSIGN_OR_RETURN(
          const double percent,
          Number(library_, absl::StrCat(name, "_threshold_pct_", edge == kRise ? "rise" : "fall"),
                 100 * *share));
      *share = percent / 100;
    }
    ASSIGN_OR_RETURN(own.slew_derate, Number(library_, "slew_derate_from_library", 1));
    if (own.slew_lower >= own.slew_upper || own.slew_upper > 1 || own.delay >= 1 ||
        own.slew_derate < 1 / kLargestNumber)
      return ErrorIn(source_, library_.line, "the library's thresholds for slews are out of order");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<double>> Quantities::Numbers(const Attribute& attribute) const {
  std::vector<double> numbers;
  for (const absl::string_view value : attribute.values) {
    for (const absl::string_view field :
         absl::StrSplit(value, absl::ByAnyChar(", \t\n\\"), absl::SkipEmpty())) {
      double& number = numbers.emplace_back();
      if (absl::SimpleAtod(field, &number) && std::abs(number) <= kLargestNumber) continue;
      return ErrorIn(source_, attribute.line, Quoted(field), " in ", Quoted(attribute.name),
                     " is not a number, or is far too large");
    }
  }
  if (!numbers.empty()) return numbers;
  return ErrorIn(source_, attribute.line, Quoted(attribute.name), " has no number");
}

absl::StatusOr<double> Quantities::Number(const Group& group, absl::string_view name,
                                          double absent) const {
  const Attribute* const attribute = group.Find(name);
  if (attribute == nullptr) return absent;
  ASSIGN_OR_RETURN(const std::vector<double> numbers, Numbers(*attribute));
  if (numbers.size() == 1 && numbers[0] >= 0) return numbers[0];
  return ErrorIn(source_, attribute->line, Quoted(name), " must be one number, and not negative");
}

absl::StatusOr<std::optional<DelayTable>> Quantities::Table(const Group& table) const {
  const auto found = templates_.find(table.names[0]);
  if (found == templates_.end() && table.names[0] != "scalar")
    return ErrorIn(source_, table.line, "there is no lu_table_template ", Quoted(table.names[0]));
  DelayTable result;
  bool loads_first = false;
  for (int axis = 1; found != templates_.end() && axis <= 3; ++axis) {
    const absl::string_view variable = found->second->Text(absl::StrCat("variable_", axis));
    if (variable.empty()) break;
    const bool is_constraint = absl::EndsWith(table.type, "_constraint");
    const bool is_load =
        variable == (is_constraint ? "related_pin_transition" : "total_output_net_capacitance");
    std::vector<double>& points = is_load ? result.loads : result.slews;
    if (!points.empty() || (!is_load && (is_constraint ? variable != "constrained_pin_transition"
                                                       : variable != "input_net_transition" &&
                                                             variable != "input_transition_time")))
      return std::nullopt;
    loads_first = loads_first || (is_load && axis == 1);
    const std::string name = absl::StrCat("index_", axis);
    const Attribute* const index =
        (table.Find(name) != nullptr ? table : *found->second).Find(name);
    if (index == nullptr) return ErrorIn(source_, table.line, "the table has no ", name);
    ASSIGN_OR_RETURN(points, Numbers(*index));
    points = Scaled(std::move(points), is_load && !is_constraint ? femtofarads_ : picoseconds_);
    const auto too_near = [](double a, double b) { return b - a < 1 / kLargestNumber; };
    if (std::ranges::adjacent_find(points, too_near) != points.end())
      return ErrorIn(source_, index->line, "the numbers of ", name, " must rise");
  }
  if (result.slews.empty()) result.slews = {0};
  if (result.loads.empty()) result.loads = {0};
  const Attribute* const values = table.Find("values");
  if (values == nullptr) return ErrorIn(source_, table.line, "the table has no values");
  ASSIGN_OR_RETURN(const std::vector<double> numbers, Numbers(*values));
  const size_t rows = result.slews.size(), columns = result.loads.size();
  if (numbers.size() != rows * columns) {
    return ErrorIn(source_, values->line, "the table has ", numbers.size(),
                   " values, but its indexes call for ", rows * columns);
  }
  for (size_t i = 0; i < numbers.size(); ++i)
    result.values.push_back(picoseconds_ *
                            numbers[loads_first ? i % columns * rows + i / columns : i]);
  return result;
}

absl::StatusOr<WireLoad> Quantities::DefaultWireLoad() const {
  WireLoad wire;
  const Group* const group = NamedGroup(library_, "wire_load", library_.Text("default_wire_load"));
  if (group == nullptr) return wire;
  ASSIGN_OR_RETURN(wire.capacitance, Number(*group, "capacitance", 0));
  ASSIGN_OR_RETURN(wire.resistance, Number(*group, "resistance", 0));
  ASSIGN_OR_RETURN(wire.slope, Number(*group, "slope", 0));
  wire.capacitance *= femtofarads_;
  wire.resistance *= kilohms_;
  std::map<double, double> lengths;
  for (const Attribute& attribute : group->attributes) {
    if (attribute.name != "fanout_length") continue;
    ASSIGN_OR_RETURN(const std::vector<double> numbers, Numbers(attribute));
    if (numbers.size() < 2 || numbers[1] < 0)
      return ErrorIn(source_, attribute.line, "fanout_length needs a fan-out and a length");
    lengths[std::round(numbers[0])] = numbers[1];
  }
  wire.lengths.assign(lengths.begin(), lengths.end());
  if (const Group* const conditions = NamedGroup(library_, "operating_conditions",
                                                 library_.Text("default_operating_conditions"))) {
    if (conditions->Text("tree_type") == "best_case_tree") wire.tree = WireLoad::Tree::kBestCase;
    if (conditions->Text("tree_type") == "worst_case_tree") wire.tree = WireLoad::Tree::kWorstCase;
  }
  return wire;
}

}  // namespace tscgrid::liberty

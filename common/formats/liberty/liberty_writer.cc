#include "common/formats/liberty/liberty_writer.h"

#include <array>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace tscgrid {
namespace {

constexpr ByEdge<const char*> kEdgeWords = {"rise", "fall"};

std::string NumberList(const std::vector<double>& numbers, double unit) {
  return absl::StrJoin(numbers, ",", [unit](std::string* out, double number) {
    absl::StrAppendFormat(out, "%.12g", number / unit);
  });
}

std::string FunctionText(const Cell& cell, const Cover& cover) {
  std::vector<std::string> products;
  for (const std::string& cube : cover.cubes) {
    std::string& product = products.emplace_back("1");
    for (size_t pin = 0; pin < cube.size(); ++pin) {
      if (cube[pin] != '-')
        absl::StrAppend(&product, cube[pin] == '1' ? "&" : "&!", cell.inputs[pin].name);
    }
  }
  return absl::StrCat(cover.value ? "(" : "!(",
                      products.empty() ? "0" : absl::StrJoin(products, "|"), ")");
}

std::string WireLoadText(const WireLoad& wire) {
  constexpr std::array kTrees = {"balanced_tree", "best_case_tree", "worst_case_tree"};
  std::string text = absl::StrFormat(
      "operating_conditions (usual) { tree_type : %s; }\ndefault_operating_conditions : usual;\n"
      "wire_load (usual) { capacitance : %.12g; resistance : %.12g; slope : %.12g;\n",
      kTrees[static_cast<size_t>(wire.tree)], wire.capacitance, wire.resistance, wire.slope);
  for (const auto& [fanout, length] : wire.lengths)
    absl::StrAppendFormat(&text, "  fanout_length (%.12g, %.12g);\n", fanout, length);
  return text + "}\ndefault_wire_load : usual;\n";
}

// The start of a `library` group.
std::string LibraryHeading(const Library& library, const ByEdge<Thresholds>& thresholds) {
  std::string text = absl::StrFormat(
      "library (\"%s\") {\ntime_unit : \"%.12gps\";\ncapacitive_load_unit (1, "
      "ff);\npulling_resistance_unit : \"1kohm\";\n"
      "slew_derate_from_library : %.12g;\n",
      library.name(), library.time_unit(), thresholds[kRise].slew_derate);
  for (const int edge : {kRise, kFall}) {
    const Thresholds& own = thresholds[edge];
    for (const auto& [name, share] :
         {std::pair("output", own.delay), std::pair("slew_lower", own.slew_lower),
          std::pair("slew_upper", own.slew_upper)})
      absl::StrAppendFormat(&text, "%s_threshold_pct_%s : %.12g;\n", name, kEdgeWords[edge],
                            100 * share);
  }
  return absl::StrCat(text, WireLoadText(library.wire_load()),
                      "lu_table_template (table) { variable_1 : input_net_transition; variable_2 : "
                      "total_output_net_capacitance; }\n");
}

std::string ArcText(const Cell& cell, const TimingArc& arc, double time_unit) {
  constexpr std::array kSenses = {"positive_unate", "negative_unate", "non_unate"};
  const auto table = [&](const DelayTable& own) {
    return absl::StrFormat(" (table) { index_1 (\"%s\"); index_2 (\"%s\"); values (\"%s\"); }\n",
                           NumberList(own.slews, time_unit), NumberList(own.loads, 1),
                           NumberList(own.values, time_unit));
  };
  return absl::StrCat("    timing () { related_pin : \"", cell.inputs[arc.pin].name,
                      "\"; timing_sense : ", kSenses[static_cast<size_t>(arc.sense)],
                      ";\n      cell_", kEdgeWords[arc.edge], table(arc.delay), "      ",
                      kEdgeWords[arc.edge], "_transition", table(arc.slew), "    }\n");
}

std::string PinHeading(const Cell::Pin& pin, const char* direction) {
  return absl::StrFormat(
      "  pin (\"%s\") { direction : %s; rise_capacitance : %.12g; fall_capacitance : %.12g;",
      pin.name, direction, pin.capacitance[kRise], pin.capacitance[kFall]);
}

std::string CellText(const Cell& cell, double time_unit) {
  std::string text = absl::StrFormat("cell (\"%s\") { area : %.15g;%s\n", cell.name, cell.area,
                                     cell.dont_use ? " dont_use : true;" : "");
  for (const Cell::Pin& pin : cell.inputs) absl::StrAppend(&text, PinHeading(pin, "input"), " }\n");
  for (const Cell::Pin& pin : cell.outputs) {
    absl::StrAppend(&text, PinHeading(pin, "output"), " function : \"",
                    FunctionText(cell, pin.function), "\";\n");
    for (const TimingArc& arc : cell.arcs) text += ArcText(cell, arc, time_unit);
    text += "  }\n";
  }
  return text + "}\n";
}

}  // namespace

// Thresholds belong to a `library` group, so cells from unlike files go into groups of their own.
std::string WriteLiberty(const Library& library, const std::set<std::string>& gates) {
  std::string text;
  std::string heading;
  for (const auto& cell : library.cells()) {
    if (cell->kind != Cell::Kind::kLogic || (!cell->inputs.empty() && !gates.contains(cell->name)))
      continue;
    if (std::string own = LibraryHeading(library, cell->thresholds); own != heading) {
      absl::StrAppend(&text, heading.empty() ? "" : "}\n", own);
      heading = std::move(own);
    }
    text += CellText(*cell, library.time_unit());
  }
  return text + "}\n";
}

}  // namespace tscgrid

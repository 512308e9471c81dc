#include "common/formats/liberty/liberty_writer.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace tscgrid {
namespace {

constexpr ByEdge<const char*> kEdgeWords = {"rise", "fall"};

constexpr const char* kConstraintTemplate =
    "lu_table_template (constraint) { variable_1 : constrained_pin_transition; variable_2 : "
    "related_pin_transition; }\n";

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
std::string LibraryHeading(const Library& library, const ByEdge<Thresholds>& thresholds,
                           bool has_flip_flops) {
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
                      "total_output_net_capacitance; }\n",
                      has_flip_flops ? kConstraintTemplate : "");
}

std::string TableText(const DelayTable& table, bool is_constraint, double time_unit) {
  return absl::StrFormat(" (%s) { index_1 (\"%s\"); index_2 (\"%s\"); values (\"%s\"); }\n",
                         is_constraint ? "constraint" : "table", NumberList(table.slews, time_unit),
                         NumberList(table.loads, is_constraint ? time_unit : 1),
                         NumberList(table.values, time_unit));
}

std::string ArcText(const Cell& cell, const TimingArc& arc, double time_unit) {
  constexpr std::array kSenses = {"positive_unate", "negative_unate", "non_unate"};
  const auto table = [&](const DelayTable& own) { return TableText(own, false, time_unit); };
  const char* const type = !cell.storage           ? ""
                           : cell.storage->falling ? "; timing_type : falling_edge"
                                                   : "; timing_type : rising_edge";
  return absl::StrCat("    timing () { related_pin : \"", cell.inputs[arc.pin].name,
                      "\"; timing_sense : ", kSenses[static_cast<size_t>(arc.sense)], type,
                      ";\n      cell_", kEdgeWords[arc.edge], table(arc.delay), "      ",
                      kEdgeWords[arc.edge], "_transition", table(arc.slew), "    }\n");
}

std::string PinHeading(const Cell::Pin& pin, const char* direction) {
  return absl::StrFormat(
      "  pin (\"%s\") { direction : %s; rise_capacitance : %.12g; fall_capacitance : %.12g;",
      pin.name, direction, pin.capacitance[kRise], pin.capacitance[kFall]);
}

// For one whose next state is a pin.
std::string StorageText(const Cell& cell, const Cell::Storage& storage) {
  const auto literal = [&](int pin, bool level) {
    return absl::StrCat(level ? " : \"" : " : \"!", cell.inputs[pin].name, "\";");
  };
  std::string text =
      absl::StrCat("  ff (IQ, IQN) { next_state", literal(storage.data.value(), true),
                   " clocked_on", literal(storage.clock, !storage.falling));
  for (const auto& [pin, level, value] : storage.controls)
    absl::StrAppend(&text, value ? " preset" : " clear", literal(pin, level));
  return text + " }\n";
}

std::string SetupText(const Cell& cell, const Cell::Storage& storage, double time_unit) {
  std::string text =
      absl::StrCat("\n    timing () { related_pin : \"", cell.inputs[storage.clock].name,
                   "\"; timing_type : setup_", storage.falling ? "falling" : "rising", ";\n");
  for (const int edge : {kRise, kFall}) {
    if (const std::optional<DelayTable>& table = storage.setup[edge])
      absl::StrAppend(&text, "      ", kEdgeWords[edge], "_constraint",
                      TableText(*table, true, time_unit));
  }
  return text + "    }";
}

std::string CellText(const Cell& cell, double time_unit) {
  std::string text = absl::StrFormat("cell (\"%s\") { area : %.15g;%s\n", cell.name, cell.area,
                                     cell.dont_use ? " dont_use : true;" : "");
  const std::optional<Cell::Storage>& storage = cell.storage;
  if (storage) text += StorageText(cell, *storage);
  for (int pin = 0; pin < std::ssize(cell.inputs); ++pin) {
    absl::StrAppend(&text, PinHeading(cell.inputs[pin], "input"),
                    storage && storage->clock == pin ? " clock : true;" : "",
                    storage && storage->data == pin ? SetupText(cell, *storage, time_unit) : "",
                    " }\n");
  }
  for (const Cell::Pin& pin : cell.outputs) {
    const bool is_inverted = storage && pin.function != Cover{{"1"}};
    absl::StrAppend(&text, PinHeading(pin, "output"), " function : \"",
                    !storage      ? FunctionText(cell, pin.function)
                    : is_inverted ? "IQN"
                                  : "IQ",
                    "\";\n");
    for (const TimingArc& arc : cell.arcs) text += is_inverted ? "" : ArcText(cell, arc, time_unit);
    text += "  }\n";
  }
  return text + "}\n";
}

}  // namespace

// Thresholds belong to a `library` group, so cells from unlike files go into groups of their own.
std::string WriteLiberty(const Library& library, const std::set<std::string>& names) {
  std::string text;
  std::string heading;
  const auto is_named_flip_flop = [&](const std::shared_ptr<const Cell>& cell) {
    return cell->storage && cell->storage->data && names.contains(cell->name);
  };
  const bool has_flip_flops = std::ranges::any_of(library.cells(), is_named_flip_flop);
  for (const auto& cell : library.cells()) {
    const bool is_logic =
        cell->kind == Cell::Kind::kLogic && (cell->inputs.empty() || names.contains(cell->name));
    if (!is_logic && !is_named_flip_flop(cell)) continue;
    if (std::string own = LibraryHeading(library, cell->thresholds, has_flip_flops);
        own != heading) {
      absl::StrAppend(&text, heading.empty() ? "" : "}\n", own);
      heading = std::move(own);
    }
    text += CellText(*cell, library.time_unit());
  }
  return text + "}\n";
}

}  // namespace tscgrid

#include "common/input/verilog/operators.h"

#include <algorithm>
#include <bitset>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace tscgrid::verilog {
namespace {

// Nets and constants, least significant first.
using Bus = std::vector<YosysJson>;

Bus Bit(const YosysJson& net) { return Bus(1, net); }  // NOLINT(modernize-return-braced-init-list)

std::string Binary(size_t value) { return std::bitset<32>(value).to_string(); }

Bus Resized(Bus bus, size_t width, bool is_signed = false) {
  const YosysJson fill = is_signed && !bus.empty() ? bus.back() : YosysJson("0");
  bus.resize(width, fill);
  return bus;
}

// Without the high bits that only extend it.
Bus Trimmed(Bus bus, bool is_signed = false) {
  while (bus.size() > 1 && bus.back() == (is_signed ? bus[bus.size() - 2] : YosysJson("0")))
    bus.pop_back();
  return bus;
}

Bus ConstantBus(uint64_t value) {
  Bus bus;
  for (; value > 0; value /= 2) bus.emplace_back(value % 2 == 1 ? "1" : "0");
  return Resized(bus, std::max<size_t>(bus.size(), 1));
}

bool IsVariable(const YosysJson& bus) {
  return std::ranges::any_of(bus, [](const YosysJson& bit) { return bit.is_number(); });
}

bool HasUnknown(const YosysJson& bus) {
  return std::ranges::any_of(bus, [](const YosysJson& bit) { return bit == "x" || bit == "z"; });
}

class OperatorRewriter {
 public:
  OperatorRewriter(YosysJson& module, const Places& places, const LineOfWire& line_of_wire,
                   std::set<int>& unknown_comparisons)
      : module_(module),
        places_(places),
        line_of_wire_(line_of_wire),
        unknown_comparisons_(unknown_comparisons) {}

  absl::Status Run() {
    for (const YosysJson& net : module_.at("netnames")) {
      for (const YosysJson& bit : net.at("bits"))
        last_net_ = std::max(last_net_, bit.is_number() ? bit.get<int64_t>() : 0);
    }
    PlaceSelections();
    YosysJson nets = std::exchange(module_["netnames"], YosysJson::object());
    for (const auto& [name, net] : nets.items())
      module_["netnames"][Renamed(name)] = std::move(net);
    YosysJson cells = std::exchange(module_.at("cells"), YosysJson::object());
    for (const auto& [name, cell] : cells.items()) {
      attributes_ = cell.value("attributes", YosysJson::object());
      ASSIGN_OR_RETURN(const bool is_replaced, Rewrite(name, cell));
      if (!is_replaced) module_["cells"][Renamed(name)] = std::move(cell);
    }
    return absl::OkStatus();
  }

 private:
  // The next Yosys counts from 1 again, and would make the same names.
  static std::string Renamed(const std::string& name) {
    return name.starts_with('$') ? "$first" + name : name;
  }

  // Yosys gives no line to a[i], which may be x. It gets that of what it leads to.
  void PlaceSelections() {
    std::map<int64_t, int> readers;
    std::map<int64_t, std::string> wires;
    for (const YosysJson& cell : module_.at("cells")) {
      const int line = LineOf(cell, 0);
      for (const YosysJson& bits : cell.at("connections")) {
        for (const YosysJson& bit : bits) {
          if (line > 0 && bit.is_number()) readers.emplace(bit, line);
        }
      }
    }
    for (const auto& [name, net] : module_["netnames"].items()) {
      for (const YosysJson& bit : net.at("bits")) {
        if (!name.starts_with('$') && bit.is_number()) wires.emplace(bit, name);
      }
    }
    for (YosysJson& cell : module_["cells"]) {
      if (cell.at("type") != "$shiftx" || LineOf(cell, 0) > 0) continue;
      const int64_t net = cell["connections"].at("Y").at(0);
      const int line = wires.contains(net) ? line_of_wire_(wires[net]) : readers[net];
      cell["attributes"]["src"] = absl::StrCat(kListingFile, ":", line);
    }
  }

  absl::StatusOr<bool> Rewrite(const std::string& name, YosysJson& cell) {
    const std::string type = cell.at("type");
    if (!type.starts_with('$') || type.starts_with("$paramod") || type.starts_with("$_"))
      return false;
    YosysJson& pins = cell.at("connections");
    const bool compares = type == "$eq" || type == "$ne" || type == "$eqx" || type == "$nex";
    if (compares && (HasUnknown(pins.at("A")) || HasUnknown(pins.at("B"))))
      unknown_comparisons_.insert(LineOf(cell, 0));
    const bool reduces = type.starts_with("$reduce_") || type == "$logic_not";
    if ((compares ? IsVariable(pins.at("A")) && IsVariable(pins.at("B"))
                  : reduces && pins.at("A").size() > 1) &&
        !name.starts_with("$proc") && !name.starts_with("$auto")) {
      module_["netnames"][absl::StrCat(kCheckPrefix, ++made_)] = {{"bits", Bit(pins.at("Y").at(0))},
                                                                  {"attributes", attributes_}};
    }
    if (type == "$mem_v2") GuardAddresses(cell);
    if (type == "$shiftx") GuardSelection(cell);
    Bus result;
    if (type == "$div" || type == "$mod") {
      result = Divide(cell, type == "$mod");
    } else if (type == "$pow") {
      ASSIGN_OR_RETURN(result, Power(cell));
    } else if (type == "$tribuf") {
      result = Choose(pins.at("EN").at(0), pins.at("A"), Bus(pins.at("A").size(), "z"));
    } else {
      return false;
    }
    Drive(pins.at("Y"), result);
    return true;
  }

  Bus NewNets(size_t width) {
    Bus bus;
    while (bus.size() < width) bus.emplace_back(++last_net_);
    return bus;
  }

  void AddCell(const std::string& type, YosysJson parameters, YosysJson pins) {
    module_["cells"][absl::StrCat("$tscgrid$", ++made_)] = {{"type", type},
                                                            {"parameters", std::move(parameters)},
                                                            {"attributes", attributes_},
                                                            {"connections", std::move(pins)}};
  }

  // Unsigned, and with one operand if `b` is empty.
  void AddOperator(const std::string& type, const Bus& a, const Bus& b, const Bus& y) {
    YosysJson parameters = {
        {"A_SIGNED", "0"}, {"A_WIDTH", Binary(a.size())}, {"Y_WIDTH", Binary(y.size())}};
    YosysJson pins = {{"A", a}, {"Y", y}};
    if (!b.empty()) {
      parameters.update({{"B_SIGNED", "0"}, {"B_WIDTH", Binary(b.size())}});
      pins["B"] = b;
    }
    AddCell(type, std::move(parameters), std::move(pins));
  }

  Bus Apply(const std::string& type, const Bus& a, const Bus& b, size_t width) {
    Bus y = NewNets(width);
    AddOperator(type, a, b, y);
    return y;
  }

  void Drive(const Bus& nets, const Bus& value) {
    AddOperator("$pos", Resized(value, nets.size()), {}, nets);
  }

  Bus Choose(const YosysJson& select, const Bus& if_one, const Bus& if_zero) {
    if (select == "0" || select == "1") return select == "1" ? if_one : if_zero;
    Bus y = NewNets(if_one.size());
    AddCell("$mux", {{"WIDTH", Binary(y.size())}},
            {{"A", if_zero}, {"B", if_one}, {"S", Bit(select)}, {"Y", y}});
    return y;
  }

  Bus NegatedIf(const YosysJson& negative, const Bus& value, size_t width) {
    if (negative == "0") return value;
    return Choose(negative, Apply("$neg", Resized(value, width), {}, width), Resized(value, width));
  }

  Bus Guarded(const Bus& value, const YosysJson& is_unknown) {
    Bus y = NewNets(value.size());
    AddCell(kGuardCell, YosysJson::object(), {{"A", value}, {"S", Bit(is_unknown)}, {"Y", y}});
    return y;
  }

  // Restoring division, in which no partial remainder is wider than the divisor.
  std::pair<Bus, Bus> DivideMagnitudes(const Bus& dividend, const Bus& divisor) {
    if (divisor.back() == "1" &&
        std::ranges::count(divisor, YosysJson("0")) + 1 == std::ssize(divisor)) {
      const auto cut = dividend.begin() + std::min(std::ssize(divisor) - 1, std::ssize(dividend));
      return {Bus(cut, dividend.end()), Bus(dividend.begin(), cut)};
    }
    Bus quotient;
    Bus remainder;
    for (size_t i = dividend.size(); i-- > 0;) {
      remainder.insert(remainder.begin(), dividend[i]);
      const Bus difference =
          Apply("$sub", remainder, divisor, std::max(remainder.size(), divisor.size()) + 1);
      const size_t width = std::min(remainder.size(), divisor.size());
      remainder = Choose(difference.back(), Resized(remainder, width), Resized(difference, width));
      quotient.insert(quotient.begin(), Apply("$not", Bit(difference.back()), {}, 1)[0]);
    }
    return {std::move(quotient), std::move(remainder)};
  }

  Bus Divide(const YosysJson& cell, bool wants_remainder) {
    const YosysJson& pins = cell.at("connections");
    const bool is_signed = NumberIn(cell, "A_SIGNED") != 0 && NumberIn(cell, "B_SIGNED") != 0;
    const Bus a = Trimmed(pins.at("A"), is_signed);
    const Bus b = Trimmed(pins.at("B"), is_signed);
    const YosysJson a_sign = is_signed ? a.back() : YosysJson("0");
    const YosysJson b_sign = is_signed ? b.back() : YosysJson("0");
    const Bus dividend = Trimmed(NegatedIf(a_sign, a, a.size()));
    const Bus divisor = Trimmed(NegatedIf(b_sign, b, b.size()));
    const auto [quotient, remainder] = DivideMagnitudes(dividend, divisor);
    const size_t width = pins.at("Y").size();
    const YosysJson sign =
        wants_remainder || b_sign == "0" ? a_sign : Apply("$xor", Bit(a_sign), Bit(b_sign), 1)[0];
    const Bus result = NegatedIf(sign, wants_remainder ? remainder : quotient, width);
    return std::ranges::count(b, YosysJson("1")) > 0
               ? result
               : Guarded(result, Apply("$logic_not", b, {}, 1)[0]);
  }

  absl::StatusOr<Bus> Power(const YosysJson& cell) {
    const YosysJson& pins = cell.at("connections");
    if (NumberIn(cell, "B_SIGNED") != 0 && pins.at("B").back() != "0")
      return ErrorIn(
          places_, LineOf(cell, 1),
          "the exponent of this ** may be negative, which is not supported; make it unsigned");
    const size_t width = pins.at("Y").size();
    const auto times = [&](const Bus& p, const Bus& q) {
      if (Trimmed(p) == ConstantBus(1)) return q;
      return Apply("$mul", p, q, std::min(width, p.size() + q.size()));
    };
    const Bus base = Trimmed(Resized(pins.at("A"), width, NumberIn(cell, "A_SIGNED") != 0));
    const Bus exponent = Trimmed(pins.at("B"));
    Bus power = ConstantBus(1);
    for (size_t i = exponent.size(); i-- > 0;) {
      power = times(power, power);
      if (exponent[i] != "0")
        power = times(power, Choose(exponent[i], base, Resized(ConstantBus(1), base.size())));
    }
    return power;
  }

  // Yosys wraps some indexes that are out of range. The same selection from all ones shows where.
  void GuardSelection(YosysJson& cell) {
    YosysJson& pins = cell.at("connections");
    const Bus nets = pins.at("Y");
    const Bus index = Trimmed(pins.at("B"));
    const bool may_be_negative = NumberIn(cell, "B_SIGNED") != 0 && pins["B"].back() != "0";
    constexpr size_t kWidestIndex = 24;
    if (!may_be_negative && index.size() <= kWidestIndex &&
        (size_t{1} << index.size()) + nets.size() - 1 <= pins.at("A").size()) {
      return;
    }
    const Bus is_inside = NewNets(nets.size());
    YosysJson parameters = cell.at("parameters");
    parameters["A_SIGNED"] = "0";
    AddCell("$shift", parameters,
            {{"A", Bus(pins["A"].size(), "1")}, {"B", pins["B"]}, {"Y", is_inside}});
    const Bus is_outside = Apply("$not", is_inside, {}, nets.size());
    const Bus selected = NewNets(nets.size());
    pins["Y"] = selected;
    for (size_t i = 0; i < nets.size(); ++i)
      Drive(Bit(nets[i]), Guarded(Bit(selected[i]), is_outside[i]));
  }

  // Yosys wraps an address that is out of range.
  void GuardAddresses(YosysJson& memory) {
    YosysJson& pins = memory.at("connections");
    const int64_t first = NumberIn(memory, "OFFSET");
    const int64_t size = NumberIn(memory, "SIZE");
    const int64_t address_width = NumberIn(memory, "ABITS");
    const int64_t width = NumberIn(memory, "WIDTH");
    if (first < 0) return;
    for (int64_t port = 0; port < NumberIn(memory, "RD_PORTS"); ++port) {
      const auto slice = [&](const char* pin, int64_t each) {
        Bus bus;
        for (int64_t i = 0; i < each; ++i) bus.push_back(pins.at(pin).at(port * each + i));
        return bus;
      };
      const Bus address = Trimmed(slice("RD_ADDR", address_width));
      if (first == 0 && address.size() < ConstantBus(size).size()) continue;
      const Bus outside = Apply("$or", Apply("$lt", address, ConstantBus(first), 1),
                                Apply("$ge", address, ConstantBus(first + size), 1), 1);
      const Bus read = NewNets(width);
      Drive(slice("RD_DATA", width), Guarded(read, outside[0]));
      for (int64_t i = 0; i < width; ++i) pins["RD_DATA"][port * width + i] = read[i];
    }
  }

  YosysJson& module_;
  const Places& places_;
  const LineOfWire& line_of_wire_;
  std::set<int>& unknown_comparisons_;
  YosysJson attributes_;  // Of the cell at hand.
  int64_t last_net_ = 1;
  int made_ = 0;
};

}  // namespace

absl::StatusOr<std::set<int>> PrepareOperators(YosysJson& modules, const Places& places,
                                               const LineOfWire& line_of_wire) {
  std::set<int> unknown_comparisons;
  for (YosysJson& module : modules)
    RETURN_IF_ERROR(OperatorRewriter(module, places, line_of_wire, unknown_comparisons).Run());
  return unknown_comparisons;
}

}  // namespace tscgrid::verilog

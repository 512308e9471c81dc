#include "common/input/verilog/size_estimate.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "common/circuit/limits.h"

namespace tscgrid::verilog {
namespace {

struct OperatorSize {
  const char* what = "operator";
  double mapped = 0;  // Nets that Yosys makes for it.
  double kept = 0;    // Two-input gates that no tidying takes away.
};

// Each is on the low side.
OperatorSize SizeOf(const YosysJson& cell) {
  constexpr double kPerProductBit = 6;
  constexpr double kPerQuotientBit = 7;
  const std::string type = cell.at("type");
  const YosysJson& pins = cell.at("connections");
  const auto variables = [&](const char* pin) {
    YosysJson bits = pins.value(pin, YosysJson::array());
    const auto end = std::unique(bits.begin(), bits.end());
    return static_cast<double>(
        std::count_if(bits.begin(), end, [](const YosysJson& bit) { return bit.is_number(); }));
  };
  const auto number = [&](const char* parameter) {
    return static_cast<double>(NumberIn(cell, parameter));
  };
  const double y = number("Y_WIDTH");
  // How many pairs of bits there are whose product is below the top.
  const auto pairs = [&](double a, double b) {
    a = std::min(a, y);
    b = std::min(b, y);
    return a * b - std::pow(std::max(a + b - y - 1, 0.0), 2) / 2;
  };
  if (type == "$mul") {
    return {"multiplier", kPerProductBit / 2 * pairs(number("A_WIDTH"), number("B_WIDTH")),
            kPerProductBit * pairs(variables("A"), variables("B"))};
  }
  if (type == "$pow")
    return {"power",
            kPerProductBit * pairs(y, y) * std::max(variables("B") - std::log2(y + 1), 0.0)};
  if (type == "$div" || type == "$mod") {
    const double a = variables("A");
    const double b = variables("B");
    return {"divider", kPerQuotientBit * a * std::max(b, 2.0),
            kPerQuotientBit / 2 * a * std::min(a, b)};
  }
  if (type == "$mem_v2") {
    const double bits = number("SIZE") * number("WIDTH");
    return {"memory", bits * (number("RD_PORTS") + 2 * number("WR_PORTS"))};
  }
  if (type.starts_with("$sh") || type.starts_with("$ssh"))
    return {"shifter",
            variables("A") * std::min(variables("B"), std::log2(variables("A") + 1)) / 2};
  if (type == "$pmux") return {"case statement", number("WIDTH") * number("S_WIDTH")};
  if (type == "$add" || type == "$sub") return {"adder", 5 * variables("A")};
  return {"operator", type.starts_with("$paramod") || !type.starts_with('$')
                          ? 0
                          : std::max({variables("A"), variables("Y"), variables("Q")}) - 1};
}

}  // namespace

absl::Status CheckOperatorSizes(const YosysJson& modules, const Places& places) {
  OperatorSize total;
  OperatorSize largest;
  int line = 1;
  for (const YosysJson& module : modules) {
    for (const YosysJson& cell : module.at("cells")) {
      const OperatorSize size = SizeOf(cell);
      total.mapped += size.mapped;
      total.kept += size.kept;
      if (std::max(size.mapped, size.kept) <= std::max(largest.mapped, largest.kept)) continue;
      largest = size;
      line = LineOf(cell, LineOf(module, 1));
    }
  }
  if (total.kept <= kMaxPlainGates && total.mapped <= kMaxNodes) return absl::OkStatus();
  const bool by_gates = total.kept > kMaxPlainGates;
  return ErrorIn(places, line, "the design comes to at least ",
                 std::llround(by_gates ? total.kept : total.mapped), by_gates ? " gates" : " nets",
                 ", over the limit of ", by_gates ? kMaxPlainGates : kMaxNodes, ", and this ",
                 largest.what,
                 " is its largest part; make it narrower, or protect a smaller block with --top");
}

}  // namespace tscgrid::verilog

#include "common/search/sampled/conditions.h"

#include <numeric>
#include <utility>

#include "common/base/status.h"
#include "common/circuit/grouped_circuit.h"
#include "common/search/seed/factoring.h"
#include "common/search/seed/gate_builder.h"

namespace tscgrid {

absl::StatusOr<Circuit> ConditionsOf(const Specification& specification, const Rules& rules) {
  constexpr int kMostGates = 2'000'000;
  const Netlist& function = specification.function;
  const std::vector<Literal> inputs = InputLiterals(function.input_count());
  GateBuilder builder(function.input_count(), kMostGates);
  const auto append = [&](const Netlist& netlist) -> absl::StatusOr<std::vector<Literal>> {
    if (const std::optional<Circuit> circuit = FactorNetlist(netlist, kMostGates / 3))
      return builder.Append(*circuit, inputs);
    return BadInput("the don't-cares or input words are over the limit of ", kMostGates / 3,
                    " gates");
  };
  std::vector<Literal> free(function.output_count(), kFalse);
  if (specification.dont_care) {
    ASSIGN_OR_RETURN(free, append(*specification.dont_care));
  }
  std::vector<Literal> occurs = {kTrue};
  if (specification.occurring) {
    Netlist listed{.inputs = function.inputs};
    std::vector<Net> pins(inputs.size());
    std::iota(pins.begin(), pins.end(), 0);
    listed.outputs = {listed.Add({"", std::move(pins), *specification.occurring})};
    ASSIGN_OR_RETURN(occurs, append(listed));
  }
  std::vector<Literal> outputs = occurs;
  Literal specifies = rules.care_words ? kFalse : kTrue;
  for (const Literal output : free) {
    outputs.push_back(builder.And(rules.free_elsewhere ? occurs[0] : kTrue, ~output));
    specifies = builder.Or(specifies, outputs.back());
  }
  outputs[0] = builder.And(occurs[0], specifies);
  return Compact({std::move(builder).Finish(std::move(outputs))}).logic;
}

Circuit NoConditions(int inputs, int outputs) {
  return {.inputs = inputs, .outputs = std::vector(outputs + 1, kTrue)};
}

}  // namespace tscgrid

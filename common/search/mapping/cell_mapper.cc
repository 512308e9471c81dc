#include "common/search/mapping/cell_mapper.h"

#include <numeric>

#include "common/base/status.h"
#include "common/cost/area.h"
#include "common/search/mapping/instantiation.h"
#include "common/search/mapping/polarity.h"

namespace tscgrid {

absl::StatusOr<std::shared_ptr<const CellMapper>> CellMapper::For(
    std::shared_ptr<const Library> library) {
  ASSIGN_OR_RETURN(const std::vector<int> usable, UsableGates(*library));
  return std::make_shared<const CellMapper>(std::move(library), usable);
}

CellMapper::CellMapper(std::shared_ptr<const Library> library, std::span<const int> usable)
    : CostModel(FromArea(TypicalGate(*library, usable).area)),
      library_(std::move(library)),
      delays_(*library_, TypicalGate(*library_, usable)),
      patterns_(*library_, usable, delays_),
      two_rail_(std::ranges::min(
          std::vector{MeasureTwoRail(false, true), MeasureTwoRail(true, true),
                      MeasureTwoRail(false, false), MeasureTwoRail(true, false)},
          {}, [](const TwoRailForm& form) { return std::pair(form.price, form.delay); })) {}

TwoRailForm CellMapper::MeasureTwoRail(bool ors_first, bool inverts) const {
  Circuit half{.inputs = 4};
  const auto product = [&](int first) {
    return half.Add(Gate::Of(kAnd, Literal(first, ors_first), Literal(first + 1, ors_first)));
  };
  const Literal a = product(kFirstInput);
  const Literal b = product(kFirstInput + 2);
  half.outputs = {half.Add(Gate::Of(kAnd, ~a, ~b)) ^ (ors_first == inverts)};
  const MappedCircuit mapped = Map(half);
  TwoRailForm form{ors_first, inverts, 2 * static_cast<int>(TreeCover(patterns_, {half}).price()),
                   mapped.Depth()};
  form.delay = static_cast<float>(form.levels - 1) * delays_.DelayOf(mapped.cells.front(), 1) +
               delays_.DelayOf(mapped.cells.back(), 2);
  form.capacitance = delays_.PinsOf(mapped.cells.front())->capacitance;
  return form;
}

MappedCircuit CellMapper::Map(const Circuit& circuit, std::vector<Signal>* origins) const {
  GroupedCircuit whole{circuit};
  for (size_t i = 0; i < circuit.checks.size(); ++i)
    whole.logic.outputs.emplace_back(circuit.checks[i], i == 1 && !circuit.parity);
  const TreeCover cover(patterns_, whole);
  Instantiation instances(cover, whole.logic);
  const MappedCircuit& mapped = instances.Run(whole.logic.outputs);
  for (int i = 0; origins != nullptr && i < mapped.instance_count(); ++i)
    origins->push_back(instances.OriginOf(i));
  return mapped;
}

Circuit CellMapper::ChoosePolarities(const Circuit& plain) const {
  const GroupedCircuit bare = WithoutSharedInverters({plain});
  TreeCover cover(patterns_, bare);
  ShareInverters(cover, true);
  std::vector<Signal> vertices(bare.logic.signal_count());
  std::iota(vertices.begin(), vertices.end(), 0);
  return WithRealPolarity(bare, cover, vertices).logic;
}

Cost CellMapper::Of(const MappedCircuit& circuit) const {
  Cost sum;
  for (const int cell : circuit.cells) sum += FromArea(library_->cells()[cell]->area);
  return sum;
}

Cost CellMapper::OfFlipFlop(const FlipFlop& flip_flop) const {
  return flip_flop.cell != nullptr ? FromArea(flip_flop.cell->area) : Cost();
}

Cost CellMapper::OfGate(const Node& gate) const {
  return gate.cell != nullptr ? FromArea(gate.cell->area) : Cost();
}

}  // namespace tscgrid

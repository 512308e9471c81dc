#include "common/formats/liberty/storage.h"

#include <string>
#include <utility>

#include "common/circuit/sum_of_products.h"
#include "common/formats/liberty/expression.h"

namespace tscgrid::liberty {
namespace {

// The variable that the function is, and the value of that which makes it 1.
std::optional<std::pair<int, bool>> AsLiteral(const absl::StatusOr<TruthTable>& function) {
  for (int pin = 0; function.ok() && pin < function->inputs(); ++pin) {
    const TruthTable variable = TruthTable::Input(function->inputs(), pin);
    if (*function == variable || *function == ~variable)
      return std::pair(pin, *function == variable);
  }
  return std::nullopt;
}

}  // namespace

std::optional<Cell::Storage> ReadStorage(const Group& ff, const std::vector<Cell::Pin>& inputs) {
  constexpr size_t kMostPins = 10;
  if (inputs.size() > kMostPins || ff.Find("clocked_on_also") != nullptr) return std::nullopt;
  std::vector<std::string> variables;
  variables.reserve(inputs.size() + 2);
  for (const Cell::Pin& pin : inputs) variables.push_back(pin.name);
  const auto clock = AsLiteral(Evaluate(ff.Text("clocked_on"), variables));
  if (!clock) return std::nullopt;
  Cell::Storage storage{.clock = clock->first, .falling = !clock->second};
  for (const bool value : {false, true}) {
    const absl::string_view text = ff.Text(value ? "preset" : "clear");
    if (text.empty()) continue;
    const auto control = AsLiteral(Evaluate(text, variables));
    if (!control) return std::nullopt;
    storage.controls.push_back({control->first, control->second, value});
  }
  variables.insert(variables.end(), {std::string(ff.names[0]), std::string(ff.names.back())});
  const absl::StatusOr<TruthTable> either = Evaluate(ff.Text("next_state"), variables);
  if (!either.ok()) return std::nullopt;
  // The last variable is the complement of the state.
  const int pins = static_cast<int>(inputs.size());
  const TruthTable state = TruthTable::Input(pins + 1, pins);
  const TruthTable next = (either->Half(false) & state) | (either->Half(true) & ~state);
  storage.next = ShortCover(next);
  if (const auto data = AsLiteral(next); data && data->second && data->first < pins)
    storage.data = data->first;
  return storage;
}

}  // namespace tscgrid::liberty

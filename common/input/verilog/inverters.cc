#include "common/input/verilog/inverters.h"

#include <map>
#include <string>
#include <utility>

#include "absl/strings/match.h"

namespace tscgrid::verilog {

void AbsorbInverters(Model& model) {
  std::map<std::string, int> reads;
  std::map<std::string, Part*> drivers;
  for (Part& part : model.parts) {
    for (const std::string& net : part.inputs) ++reads[net];
    for (const auto& [pin, net] : part.connections) reads[net] += 2;
    if (part.storage != nullptr) ++reads[part.storage->clock];
    if (part.kind == Part::Kind::kNode) drivers[part.output] = &part;
  }
  for (const RtlSignal& signal : model.signals) {
    for (const std::string& net : signal.nets) reads[net] += 2;
    // A guard is known by its form.
    if (signal.kind != RtlSignal::Kind::kGuarded) continue;
    for (const std::string& net : drivers.at(signal.nets[0])->inputs) reads[net] += 2;
  }
  const auto is_inverter = [](const Part& part) {
    return part.kind == Part::Kind::kNode && part.cover == Cover{{"0"}};
  };
  const auto private_driver = [&](const std::string& net) {
    return absl::StartsWith(net, "$n") && reads[net] == 1 && drivers.contains(net) ? drivers[net]
                                                                                   : nullptr;
  };
  for (Part& part : model.parts) {
    Part* const driver = is_inverter(part) ? private_driver(part.inputs[0]) : nullptr;
    if (driver == nullptr || driver->inputs.size() < 2) continue;
    driver->cover.value = !driver->cover.value;
    drivers[part.output] = driver;
    driver->output = std::exchange(part, {}).output;
  }
  for (Part& part : model.parts) {
    for (size_t pin = 0;
         part.kind == Part::Kind::kNode && part.inputs.size() > 1 && pin < part.inputs.size();
         ++pin) {
      Part* const driver = private_driver(part.inputs[pin]);
      if (driver == nullptr || !is_inverter(*driver)) continue;
      part.inputs[pin] = std::exchange(*driver, {}).inputs[0];
      for (std::string& cube : part.cover.cubes) {
        if (cube[pin] != '-') cube[pin] = cube[pin] == '0' ? '1' : '0';
      }
    }
  }
  std::erase_if(model.parts, [](const Part& part) {
    return part.kind == Part::Kind::kNode && part.output.empty();
  });
}

}  // namespace tscgrid::verilog

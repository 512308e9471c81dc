#include "common/search/blocks/fabric.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"

namespace tscgrid {

// Works from the outputs back. A gate is ready once all its readers are placed, so the regions come
// out in an order, and a gate that only its own region reads costs no output.
class Fabric::Cutter {
 public:
  Cutter(const Fabric& fabric, const std::vector<Signal>& gates, int most_inputs, Random& random)
      : fabric_(fabric), most_inputs_(most_inputs), random_(random) {
    for (const Signal gate : gates) unplaced_readers_[gate] = 0;
    for (const Signal gate : gates) CountReads(gate, 1);
    for (const Signal gate : gates) {
      if (unplaced_readers_[gate] == 0) ready_.insert(gate);
    }
  }

  std::vector<Region> Run() {
    std::vector<Region> regions;
    while (!ready_.empty()) regions.push_back(fabric_.RegionOf(Grow()));
    std::reverse(regions.begin(), regions.end());
    return regions;
  }

 private:
  void CountReads(Signal gate, int change) {
    for (const Signal input : {fabric_.plain_.GateOf(gate).a, fabric_.plain_.GateOf(gate).b}) {
      const auto count = unplaced_readers_.find(input);
      if (count == unplaced_readers_.end()) continue;
      (count->second += change) == 0 ? void(ready_.insert(input)) : void(ready_.erase(input));
    }
  }

  bool WouldBeOutput(Signal gate) const {
    return fabric_.is_output_[gate] || absl::c_any_of(fabric_.readers_[gate], [&](Signal reader) {
             return !absl::c_linear_search(part_, reader);
           });
  }

  // A ready gate that drives the part or shares an input with it, and widens it least.
  Signal ChooseNext(const std::set<Signal>& inputs) {
    constexpr size_t kReadersTried = 12;
    Signal best = kZero;
    double least = 1e9;
    const auto consider = [&](Signal gate) {
      if (!ready_.contains(gate)) return;
      const Gate& own = fabric_.plain_.GateOf(gate);
      const double cost = static_cast<double>(!inputs.contains(own.a)) +
                          static_cast<double>(!inputs.contains(own.b)) -
                          static_cast<double>(inputs.contains(gate)) +
                          (WouldBeOutput(gate) ? 1.2 : 0) + random_.Unit();
      if (cost < least) std::tie(best, least) = std::pair(gate, cost);
    };
    for (const Signal input : inputs) {
      consider(input);
      const std::vector<Signal>& readers = fabric_.readers_[input];
      for (size_t i = 0; i < std::min(readers.size(), kReadersTried); ++i) {
        consider(readers.size() <= kReadersTried ? readers[i] : random_.Pick(readers));
      }
    }
    return best;
  }

  // It grows a little too far, since paths may meet again, and then goes back to its best shape.
  std::vector<Signal> Grow() {
    part_.clear();
    std::set<Signal> inputs;
    int outputs = 0;
    size_t best_size = 0;
    double best_ratio = 1e9;
    for (Signal gate =
             *std::next(ready_.rbegin(), random_.Below(std::min<size_t>(ready_.size(), 8)));
         gate != kZero && static_cast<int>(inputs.size()) <= most_inputs_ + 2 &&
         part_.size() < Region::kMostGates;
         gate = ChooseNext(inputs)) {
      outputs += WouldBeOutput(gate) ? 1 : 0;
      part_.push_back(gate);
      ready_.erase(gate);
      CountReads(gate, -1);
      inputs.erase(gate);
      inputs.insert({fabric_.plain_.GateOf(gate).a, fabric_.plain_.GateOf(gate).b});
      const double ratio = (0.3 * static_cast<double>(inputs.size()) + outputs + 1) /
                           static_cast<double>(part_.size());
      if (static_cast<int>(inputs.size()) <= most_inputs_ && ratio <= best_ratio)
        std::tie(best_size, best_ratio) = std::pair(part_.size(), ratio);
    }
    for (; part_.size() > best_size; part_.pop_back()) {
      CountReads(part_.back(), 1);
      ready_.insert(part_.back());
    }
    return part_;
  }

  const Fabric& fabric_;
  const int most_inputs_;
  Random& random_;
  absl::flat_hash_map<Signal, int> unplaced_readers_;
  std::set<Signal> ready_;
  std::vector<Signal> part_;
};

Fabric::Fabric(Circuit plain)
    : plain_(std::move(plain)), readers_(plain_.signal_count()), is_output_(plain_.signal_count()) {
  for (const Signal gate : AllGates()) {
    readers_[plain_.GateOf(gate).a].push_back(gate);
    readers_[plain_.GateOf(gate).b].push_back(gate);
  }
  for (const Literal output : plain_.outputs) is_output_[output.signal()] = true;
}

std::vector<Signal> Fabric::AllGates() const {
  std::vector<Signal> gates(plain_.gates.size());
  std::iota(gates.begin(), gates.end(), plain_.first_gate());
  return gates;
}

Region Fabric::RegionOf(std::vector<Signal> gates) const {
  Region region{std::move(gates)};
  absl::c_sort(region.gates);
  const auto is_outside = [&](Signal signal) {
    return !absl::c_binary_search(region.gates, signal);
  };
  for (const Signal gate : region.gates) {
    for (const Signal input : {plain_.GateOf(gate).a, plain_.GateOf(gate).b}) {
      if (is_outside(input)) region.inputs.push_back(input);
    }
    // A locked gate that nothing reads has to be watched like an output.
    if (is_output_[gate] || readers_[gate].empty() || absl::c_any_of(readers_[gate], is_outside))
      region.outputs.push_back(gate);
  }
  absl::c_sort(region.inputs);
  region.inputs.erase(std::unique(region.inputs.begin(), region.inputs.end()), region.inputs.end());
  return region;
}

Circuit Fabric::Extract(const Region& region) const {
  Circuit local{.inputs = static_cast<int>(region.inputs.size())};
  const auto place = [&](Signal signal) -> Signal {
    if (absl::c_binary_search(region.inputs, signal))
      return kFirstInput + (absl::c_lower_bound(region.inputs, signal) - region.inputs.begin());
    return local.first_gate() + (absl::c_lower_bound(region.gates, signal) - region.gates.begin());
  };
  for (const Signal signal : region.gates) {
    const Gate& gate = plain_.GateOf(signal);
    local.Add({place(gate.a), place(gate.b), gate.function});
  }
  for (const Signal signal : region.outputs) local.outputs.emplace_back(place(signal));
  if (plain_.locked > 0) local.locked = local.gate_count();
  return local;
}

std::vector<Region> Fabric::Cut(const std::vector<Signal>& gates, int most_inputs,
                                Random& random) const {
  return Cutter(*this, gates, most_inputs, random).Run();
}

}  // namespace tscgrid

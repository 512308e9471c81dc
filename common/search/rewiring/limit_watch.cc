#include "common/search/rewiring/limit_watch.h"

#include <algorithm>
#include <bit>

#include "common/search/options/tuning.h"

namespace tscgrid {

LimitWatch::LimitWatch(const Network& network, const TreeCover& cover, const CellMapper& mapper,
                       const Circuit& circuit, CellLimits limits)
    : network_(network),
      cover_(cover),
      limits_(std::move(limits)),
      instances_(cover, circuit),
      timer_(mapper, true),
      groups_(kMaxWindowGroups) {
  if (limits_.ports_are_measured) {
    std::vector<PortConditions> ports = std::exchange(limits_.ports, {});
    Time();
    const MappedCircuit& mapped = instances_.circuit();
    std::vector<bool> has_port(mapped.net_count());
    for (int i = 0; i < std::ssize(ports); ++i) {
      const int net =
          i < mapped.inputs ? MappedCircuit::kFirstInputNet + i : mapped.outputs[i - mapped.inputs];
      PinLoad& load = ports[i].outside;
      ports[i].arrival[Clock::kDelay] -=
          ports[i].resistance * (load.capacitance + mapper.delays().WireFor(load.fanout));
      load = has_port[net]
                 ? PinLoad()
                 : PinLoad{std::max(load.capacitance - timer_.LoadOf(net).capacitance, 0.0F),
                           std::max(load.fanout - timer_.LoadOf(net).fanout, 0)};
      has_port[net] = true;
    }
    limits_.ports = std::move(ports);
  }
  Time();
  for (const Clock clock : kClocks) {
    for (size_t end = 0; end < limits_.deadlines[clock].size(); ++end) {
      auto& [limit, measured] = limits_.deadlines[clock][end];
      if (measured)
        limit += (TimeAt(clock, end) - *measured) * (*measured > limit ? limit / *measured : 1);
    }
  }
  Survey();
}

void LimitWatch::Time() {
  const MappedCircuit& mapped = instances_.Run(network_.outputs());
  const uint64_t used = network_.used_groups();
  const std::span groups = std::span(groups_).first(std::popcount(used));
  uint64_t rest = used;
  for (CheckedNets& group : groups) {
    group.nets.clear();
    group.equal = ((network_.parities() ^ cover_.inverted_groups()) & rest & -rest) == 0;
    rest &= rest - 1;
  }
  for (Signal s = kFirstInput; used != 0 && s < cover_.end(); ++s) {
    for (rest = network_[s].groups; rest != 0; rest &= rest - 1)
      groups[std::popcount(used & ((rest & -rest) - 1))].nets.push_back(instances_.NetOf(s));
  }
  timer_.Load(mapped, groups, limits_.ports);
  for (const Clock clock : kClocks) {
    if (!limits_.deadlines[clock].empty()) timer_.Run(clock);
  }
}

float LimitWatch::TimeAt(Clock clock, size_t end) const {
  const std::vector<int>& outputs = instances_.circuit().outputs;
  return end < outputs.size() ? timer_.TimeOf(clock, outputs[end]) : timer_.RailTime(clock);
}

double LimitWatch::Excess() {
  constexpr float kRounding = 1e-3;
  Time();
  double excess = 0;
  for (const Clock clock : kClocks) {
    // Outputs that are late mostly share a path.
    double sum = 0, most = 0;
    for (size_t end = 0; end < limits_.deadlines[clock].size(); ++end) {
      const double late =
          std::max(TimeAt(clock, end) - limits_.deadlines[clock][end].limit - kRounding, 0.0F);
      sum += late;
      most = std::max(most, late);
    }
    excess += (most + tuning::kOtherLateShare * (sum - most)) / timer_.StepOf(clock);
  }
  for (int net = MappedCircuit::kFirstInputNet;
       limits_.max_fanout && net < instances_.circuit().net_count(); ++net)
    excess += tuning::kExcessPerPin * std::max(timer_.LoadOf(net).fanout - *limits_.max_fanout, 0);
  return excess;
}

void LimitWatch::Survey() {
  constexpr float kStepsPerGate = 8;
  Time();
  const MappedCircuit& mapped = instances_.circuit();
  std::vector<bool> is_critical(mapped.net_count());
  arrivals_.assign(network_.slots(), 0);
  for (const Clock clock : kClocks) {
    const std::vector<Deadline>& deadlines = limits_.deadlines[clock];
    if (deadlines.empty()) continue;
    std::vector<float> spare;
    for (size_t end = 0; end < deadlines.size(); ++end)
      spare.push_back(deadlines[end].limit - TimeAt(clock, end));
    const std::vector<float> slacks =
        timer_.Slacks(clock, std::span(spare).first(mapped.outputs.size()), spare.back());
    const float least = std::min(std::ranges::min(slacks), 0.0F);
    for (int net = mapped.first_instance(); net < mapped.net_count(); ++net) {
      if (slacks[net] < least / 2 + tuning::kCriticalSlack * timer_.StepOf(clock))
        is_critical[net] = true;
      arrivals_[instances_.OriginOf(net - mapped.first_instance())] =
          static_cast<int16_t>(std::clamp<float>(
              kStepsPerGate * timer_.TimeOf(clock, net) / timer_.StepOf(clock), 0, INT16_MAX));
    }
  }
  for (const Slot gate : network_.order())
    arrivals_[gate] =
        std::max({arrivals_[gate], arrivals_[network_[gate].a], arrivals_[network_[gate].b]});
  critical_.clear();
  for (int net = MappedCircuit::kFirstInputNet; net < mapped.net_count(); ++net) {
    if (is_critical[net] || timer_.LoadOf(net).fanout > limits_.max_fanout.value_or(INT32_MAX))
      critical_.push_back(net < mapped.first_instance()
                              ? net - MappedCircuit::kFirstInputNet + kFirstInput
                              : instances_.OriginOf(net - mapped.first_instance()));
  }
}

}  // namespace tscgrid

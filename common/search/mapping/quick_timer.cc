#include "common/search/mapping/quick_timer.h"

#include <algorithm>
#include <cmath>

#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

// The least time by which a tree of two-input stages, each of that delay, can join the arrivals.
// Any real tree takes less than one stage more.
class TreeTime {
 public:
  explicit TreeTime(float stage) : stage_(stage) {}

  void Add(float arrival) {
    const float ahead = (arrival - latest_) / stage_;
    weight_ = ahead > 0 ? 1 + weight_ * std::exp2(-ahead) : weight_ + std::exp2(ahead);
    latest_ = std::max(latest_, arrival);
  }

  float latest() const { return latest_; }
  float Joined() const { return latest_ + stage_ * std::log2(std::max(weight_, 1.0F)); }

 private:
  const float stage_;
  float latest_ = 0;
  float weight_ = 0;
};

}  // namespace

QuickTimer::QuickTimer(const CellMapper& mapper, bool smooth)
    : mapper_(mapper),
      xor_delay_(mapper.xor_delay()),
      inverter_delay_(mapper.delays().DelayOf(mapper.patterns().inverter().cell, 2)),
      softness_((smooth ? tuning::kArrivalSoftness : 1e-6F) * StepOf(Clock::kDelay)) {}

void QuickTimer::Load(const MappedCircuit& circuit, std::span<const CheckedNets> groups,
                      std::span<const PortConditions> ports) {
  circuit_ = &circuit;
  groups_ = groups;
  ports_ = ports;
  loads_.assign(circuit.net_count(), {});
  const auto add = [&](int net, float capacitance, int fanout) {
    loads_[net].capacitance += capacitance;
    loads_[net].fanout += fanout;
  };
  const DelayModel& delays = mapper_.delays();
  for (int i = 0; i < circuit.instance_count(); ++i) {
    const PinModel* pin = delays.PinsOf(circuit.cells[i]);
    for (const int net : circuit.PinsOf(i)) add(net, pin++->capacitance, 1);
  }
  for (const int output : circuit.outputs) add(output, 0, 1);
  for (int i = 0; i < std::ssize(ports); ++i) {
    add(i < circuit.inputs ? MappedCircuit::kFirstInputNet + i
                           : circuit.outputs[i - circuit.inputs],
        ports[i].outside.capacitance, ports[i].outside.fanout);
  }
  const PatternTable::Size& any_xor = mapper_.patterns().any_xor();
  for (const CheckedNets& group : groups) {
    const bool is_pair = group.nets.size() == 2;
    const int pins = (is_pair ? groups.size() > 1 : any_xor.levels > 1) ? 2 : 1;
    const float each = !is_pair            ? delays.PinsOf(any_xor.cell)->capacitance
                       : groups.size() > 1 ? mapper_.two_rail().capacitance
                                           : 0;
    for (const int net : group.nets) add(net, static_cast<float>(pins) * each, pins);
  }
}

void QuickTimer::Run(Clock clock) {
  std::vector<float>& times = times_[clock];
  times.assign(circuit_->net_count(), 0);
  for (int i = 0; i < circuit_->inputs && !ports_.empty(); ++i)
    times[MappedCircuit::kFirstInputNet + i] = ports_[i].arrival[clock];
  clock == Clock::kDelay ? RunDelays() : RunDepths();
}

void QuickTimer::RunDepths() {
  std::vector<float>& times = times_[Clock::kDepth];
  for (int i = 0; i < circuit_->instance_count(); ++i) {
    float& level = times[circuit_->first_instance() + i];
    for (const int pin : circuit_->PinsOf(i)) level = std::max(level, times[pin] + 1);
  }
}

void QuickTimer::RunDelays() {
  const DelayModel& delays = mapper_.delays();
  std::vector<float>& times = times_[Clock::kDelay];
  edges_.resize(circuit_->net_count());
  const auto load_of = [&](int net) {
    return loads_[net].capacitance + delays.WireFor(loads_[net].fanout);
  };
  for (int i = 0; i < circuit_->inputs && !ports_.empty(); ++i) {
    const int net = MappedCircuit::kFirstInputNet + i;
    edges_[net].arrivals.fill(times[net] += ports_[i].resistance * load_of(net));
    edges_[net].slews.fill(ports_[i].slew);
  }
  const float softness = softness_, curvature = 0.25F / softness;
  for (int i = 0, net = circuit_->first_instance(); i < circuit_->instance_count(); ++i, ++net) {
    const float load = load_of(net);
    const PinModel* pin = delays.PinsOf(circuit_->cells[i]);
    EdgePairs arrivals, slews{};
    arrivals.fill(-softness);
    for (const int input : circuit_->PinsOf(i)) {
      const Edges from = edges_[input];
      for (int k = 0; k < 4; ++k) {
        const float arrival =
            from.arrivals[k] + pin->delay[k] + pin->delay_per_load[k] * load +
            from.slews[k] * (pin->delay_per_slew[k] + pin->delay_per_both[k] * load);
        const float nearness = std::max(softness - std::abs(arrival - arrivals[k]), 0.0F);
        arrivals[k] = std::max(arrivals[k], arrival) + nearness * nearness * curvature;
        slews[k] = std::max(slews[k], pin->slew[k] + pin->slew_per_load[k] * load +
                                          pin->slew_per_slew[k] * from.slews[k]);
      }
      ++pin;
    }
    const auto by_input_edge = [](const EdgePairs& values) {
      const float rise = std::max(values[0], values[1]), fall = std::max(values[2], values[3]);
      return EdgePairs{rise, fall, rise, fall};
    };
    edges_[net] = {by_input_edge(arrivals), by_input_edge(slews)};
    times[net] = std::max(edges_[net].arrivals[0], edges_[net].arrivals[1]);
  }
}

// Its last XOR is not needed, since the group has two rails.
float QuickTimer::GroupTime(Clock clock, const CheckedNets& group) const {
  const float stage =
      clock == Clock::kDelay ? xor_delay_ : static_cast<float>(mapper_.xor_levels());
  if (group.nets.size() == 2) {
    const auto [early, late] =
        std::minmax({TimeOf(clock, group.nets[0]), TimeOf(clock, group.nets[1])});
    return std::max(late, early + (!group.equal             ? 0
                                   : clock == Clock::kDelay ? inverter_delay_
                                                            : 1));
  }
  TreeTime tree(stage);
  for (const int net : group.nets) tree.Add(TimeOf(clock, net));
  const float time = std::max(tree.Joined() - stage, tree.latest());
  return clock == Clock::kDepth && groups_.size() > 1 ? std::ceil(time) : time;
}

float QuickTimer::RailTime(Clock clock) const {
  const TwoRailForm& cell = mapper_.two_rail();
  TreeTime tree(clock == Clock::kDelay ? cell.delay : static_cast<float>(cell.levels));
  for (const CheckedNets& group : groups_) tree.Add(GroupTime(clock, group));
  return tree.Joined();
}

std::vector<float> QuickTimer::Slacks(Clock clock, std::span<const float> outputs,
                                      float rails) const {
  const std::vector<float>& times = times_[clock];
  std::vector<float> slacks(times.size(), HUGE_VALF);
  const auto limit = [&](int net, float slack) { slacks[net] = std::min(slacks[net], slack); };
  for (size_t j = 0; j < outputs.size(); ++j) limit(circuit_->outputs[j], outputs[j]);
  float latest_check = 0;
  for (const CheckedNets& group : groups_) {
    for (const int net : group.nets) latest_check = std::max(latest_check, times[net]);
  }
  // An early check has room, but those that come later make the tree deeper.
  for (const CheckedNets& group : groups_) {
    for (const int net : group.nets) limit(net, rails + (latest_check - times[net]) / 2);
  }
  for (int i = circuit_->instance_count() - 1; i >= 0; --i) {
    float latest = 0;
    for (const int pin : circuit_->PinsOf(i)) latest = std::max(latest, times[pin]);
    for (const int pin : circuit_->PinsOf(i))
      limit(pin, slacks[circuit_->first_instance() + i] + latest - times[pin]);
  }
  return slacks;
}

}  // namespace tscgrid

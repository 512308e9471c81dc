#include "common/proof/clocked/machine.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace tscgrid::clocked {
namespace {

uint64_t AllIf(bool value) { return value ? kAllLanes : 0; }

}  // namespace

Lanes LanesOf(const InputWord& word) {
  Lanes lanes(word.size());
  std::ranges::transform(word, lanes.begin(), [](char value) { return AllIf(value == '1'); });
  return lanes;
}

InputWord WordIn(std::span<const uint64_t> lanes, int lane) {
  InputWord word(lanes.size(), '0');
  for (size_t i = 0; i < lanes.size(); ++i)
    word[i] = static_cast<char>('0' + (lanes[i] >> lane & 1));
  return word;
}

void SetLane(const InputWord& word, int lane, Lanes& lanes) {
  for (size_t i = 0; i < word.size(); ++i)
    lanes[i] ^= (lanes[i] ^ AllIf(word[i] == '1')) & uint64_t{1} << lane;
}

Machine::Machine(const TransitionLogic& logic)
    : logic_(logic),
      operations_(logic.netlist.input_count()),
      values_(logic.netlist.net_count()),
      outputs_(logic.outputs),
      next_(logic.bits) {
  for (const Node& node : logic.netlist.nodes) {
    Operation& operation = operations_.emplace_back();
    if (node.fanins.empty() || node.fanins.size() > 2) continue;
    int terms = static_cast<int>(LocalFunction(node).chunks()[0]);
    terms ^= (terms & 0b0101) << 1;
    operation = {node.fanins.front(), node.fanins.back(),
                 node.fanins.size() == 1 ? terms : terms ^ (terms & 0b0011) << 2};
  }
}

uint64_t Machine::ValueOf(Net net, int stuck_pin, uint64_t stuck) const {
  const Node& node = logic_.netlist.NodeOf(net);
  uint64_t sum = 0;
  for (const std::string& cube : node.cover.cubes) {
    uint64_t product = kAllLanes;
    for (int pin = 0; pin < std::ssize(cube); ++pin) {
      if (cube[pin] != '-')
        product &= (pin == stuck_pin ? stuck : values_[node.fanins[pin]]) ^ AllIf(cube[pin] == '0');
    }
    sum |= product;
  }
  return sum ^ AllIf(!node.cover.value);
}

void Machine::Evaluate(Net begin, Net end) {
  for (Net net = begin; net < end; ++net) {
    const auto [first, second, terms] = operations_[net];
    const auto term = [all = terms](int bit) { return uint64_t{0} - (all >> bit & 1); };
    const uint64_t a = values_[first], b = values_[second];
    values_[net] =
        terms < 0 ? ValueOf(net, -1, 0) : term(0) ^ (a & term(1)) ^ (b & (term(2) ^ (a & term(3))));
  }
}

void Machine::Run(std::span<const uint64_t> inputs, std::span<const uint64_t> state,
                  const std::optional<Fault>& site) {
  const Netlist& netlist = logic_.netlist;
  std::ranges::copy(state, std::ranges::copy(inputs, values_.begin()).out);
  Evaluate(netlist.input_count(), site ? site->gate : netlist.net_count());
  if (site) {
    const uint64_t stuck = AllIf(site->stuck_at);
    values_[site->gate] = site->pin ? ValueOf(site->gate, *site->pin, stuck) : stuck;
    Evaluate(site->gate + 1, netlist.net_count());
  }
  for (int j = 0; j < logic_.outputs; ++j) outputs_[j] = values_[netlist.outputs[j]];
  for (int bit = 0; bit < logic_.bits; ++bit) next_[bit] = values_[logic_.NextOf(bit)];
}

State Machine::Step(const InputWord& word, const State& state) {
  Run(LanesOf(word), LanesOf(state));
  return WordIn(next_, 0);
}

State Machine::FirstState(const Startup& startup) {
  return startup.has_reset() ? Step(startup.reset_word, logic_.initial) : logic_.initial;
}

std::optional<int> Machine::FindAlarm(const Startup& startup, std::span<const Sequence> sequences,
                                      const Fault& site) {
  for (size_t first = 0; first < sequences.size(); first += kLanes) {
    const std::span batch =
        sequences.subspan(first, std::min<size_t>(kLanes, sequences.size() - first));
    std::vector<std::pair<size_t, int>> places(batch.size());  // The step, and its cycles so far.
    Lanes inputs(logic_.inputs), state = LanesOf(logic_.initial);
    for (bool resets = startup.has_reset();; resets = false) {
      uint64_t running = 0;
      for (int lane = 0; lane < std::ssize(batch); ++lane) {
        auto& [step, cycles] = places[lane];
        if (step == batch[lane].steps.size()) continue;
        running |= uint64_t{1} << lane;
        if (cycles == 0) SetLane(batch[lane].steps[step].word, lane, inputs);
        if (++cycles == batch[lane].steps[step].cycles) places[lane] = {step + 1, 0};
      }
      if (running == 0) break;
      Run(inputs, state, resets ? std::nullopt : std::optional(site));
      if (!resets && (Alarm() & running) != 0) return first + std::countr_zero(Alarm() & running);
      state = next_;
    }
  }
  return std::nullopt;
}

// A quarter of the cases are mostly zeros, and a quarter mostly ones.
Stimulus::Stimulus(const Startup& startup, Random& random)
    : startup_(startup), random_(random), usual_(startup.reset_word.size()), inputs_(usual_) {
  constexpr uint64_t kZeros = 0x1111111111111111, kOnes = 0x2222222222222222;
  for (uint64_t& value : usual_) {
    uint64_t rare = random.Bits();
    rare &= random.Bits();
    rare &= random.Bits();
    value = (random.Bits() & ~(kZeros | kOnes)) | (rare & kZeros) | (~rare & kOnes);
  }
}

const Lanes& Stimulus::Next() {
  constexpr uint64_t kAtOnce = 0xffffff, kOften = 0xffffffffff, kSeldom = 0xffffffffffffff;
  const auto rare = [&](uint64_t but_for) { return random_.Bits() | but_for; };
  for (size_t i = 0; i < inputs_.size(); ++i) {
    uint64_t changes = random_.Bits() & kSeldom;
    for (const uint64_t spared : {kAtOnce, kAtOnce, kOften, kOften}) changes &= rare(spared);
    inputs_[i] = usual_[i] ^ changes;
  }
  uint64_t held = kOften;
  for (int halvings = 0; halvings < 5; ++halvings) held &= random_.Bits();
  for (const auto& [input, level] : startup_.resets) inputs_[input] = level ? held : ~held;
  return inputs_;
}

}  // namespace tscgrid::clocked

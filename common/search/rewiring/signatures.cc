#include "common/search/rewiring/signatures.h"

#include <algorithm>
#include <bit>

namespace tscgrid {
namespace {

template <class Bits>
std::optional<int> FirstWordOf(int chunks, const Bits& bits) {
  uint64_t any = 0;
  for (int i = 0; i < chunks; ++i) any |= bits(i);
  for (int i = 0; any != 0; ++i) {
    if (bits(i) != 0) return 64 * i + std::countr_zero(bits(i));
  }
  return std::nullopt;
}

}  // namespace

Signatures::Signatures(const Network& network, const Window& window, const WordRows& words,
                       const RowKernels& kernels)
    : network_(network),
      conditions_(window.conditions),
      output_groups_(window.output_groups),
      kernels_(kernels),
      chunks_(words.chunks),
      first_state_(kFirstInput + network.inputs() - window.flip_flops),
      storage_(chunks_, 2 * network.slots()),
      fixed_(chunks_, kAppliedRow + static_cast<int>(conditions_.outputs.size())),
      sums_(chunks_, kMaxWindowGroups),
      rows_(network.slots()),
      flipped_(network.slots()),
      old_rows_(network.slots()),
      condition_values_(conditions_.signal_count()),
      scratch_(chunks_, network.slots()),
      reach_of_(network.slots()),
      reach_(network.slots() + 64),
      cone_(2 * static_cast<size_t>(network.slots())) {
  output_groups_.resize(network.outputs().size());
  for (int slot = 0; slot < network.slots(); ++slot) {
    SetRow(slot, storage_[slot]);
    spare_.push_back(storage_[2 * network.slots() - 1 - slot]);
  }
  for (int i = 0; i < network.inputs(); ++i)
    std::copy_n(words.values[i], chunks_, rows_[kFirstInput + i]);
  for (const Slot gate : network.order()) Evaluate(gate);
  std::copy_n(words.tests[0], chunks_, fixed_[kRealRow]);
  const Rows specified = ValuesOf(conditions_, words, conditions_.outputs);
  std::copy_n(specified[0], conditions_.outputs.size() * chunks_, fixed_[kAppliedRow]);
  for (int i = 0; i < chunks_; ++i) fixed_[kTestedRow][i] = real()[i] & applied()[i];
}

void Signatures::SetWord(int word, std::span<const uint8_t> inputs, bool real) {
  for (size_t i = 0; i < inputs.size(); ++i) SetBit(rows_[kFirstInput + i], word, inputs[i] != 0);
  const int chunk = word / 64;
  for (const Slot slot : network_.order()) {
    const SlotGate& gate = network_[slot];
    rows_[slot][chunk] = Apply(gate.function, rows_[gate.a][chunk], rows_[gate.b][chunk]);
  }
  std::vector<uint8_t>& values = condition_values_;
  std::ranges::copy(inputs, values.begin() + kFirstInput);
  int signal = conditions_.first_gate();
  for (const Gate& gate : conditions_.gates)
    values[signal++] = ValueAt(gate.function, values[gate.a] + 2 * values[gate.b]) ? 1 : 0;
  int row = kAppliedRow;
  for (const Literal output : conditions_.outputs)
    SetBit(fixed_[row++], word, (values[output.signal()] != 0) != output.inverted());
  SetBit(fixed_[kRealRow], word, real);
  SetBit(fixed_[kTestedRow], word, real && BitOf(applied(), word));
}

void Signatures::CopyWord(int word, const Signatures& from, int its_word) {
  for (int input = kFirstInput; input <= network_.inputs(); ++input)
    SetBit(rows_[input], word, BitOf(from[input], its_word));
  const int chunk = word / 64;
  for (const Slot slot : network_.order()) {
    const SlotGate& gate = network_[slot];
    rows_[slot][chunk] = Apply(gate.function, rows_[gate.a][chunk], rows_[gate.b][chunk]);
  }
  for (int row = 0; row < kAppliedRow + std::ssize(conditions_.outputs); ++row)
    SetBit(fixed_[row], word, BitOf(from.fixed_[row], its_word));
}

void Signatures::Evaluate(Slot gate) {
  const SlotGate& own = network_[gate];
  kernels_.evaluate(own.function, rows_[own.a], rows_[own.b], rows_[gate], rows_[own.a], chunks_);
}

void Signatures::Update() {
  redefined_.clear();
  for (const auto& [slot, old] : network_.saved()) {
    if (network_.IsRedefined(slot)) redefined_.push_back(network_.PositionOf(slot));
  }
  std::ranges::sort(redefined_);
  const std::span<const Slot> order = network_.order();
  const auto end = static_cast<int>(order.size());
  redefined_.push_back(end);
  int unread = 0;  // Pins still to come that read a changed gate.
  for (int position = redefined_[0], next = 0;
       position<end; position = unread> 0 ? position + 1 : redefined_[next]) {
    const Slot slot = order[position];
    const SlotGate& gate = network_[slot];
    const int changed_pins = (IsChanged(gate.a) ? 1 : 0) + (IsChanged(gate.b) ? 1 : 0);
    if (position == redefined_[next]) {
      ++next;
    } else if (changed_pins == 0) {
      continue;
    }
    unread -= changed_pins;
    ++simulated_gates_;
    if (!network_.Before(slot).live) {
      Evaluate(slot);
    } else if (kernels_.evaluate(gate.function, rows_[gate.a], rows_[gate.b], spare_.back(),
                                 rows_[slot], chunks_)) {
      changes_.push_back({slot, rows_[slot]});
      old_rows_[slot] = rows_[slot];
      SetRow(slot, spare_.back());
      spare_.pop_back();
      unread += gate.readers;
    }
  }
}

std::optional<int> Signatures::CompareOutput(int output, Literal before) const {
  const Literal now = network_.outputs()[output];
  const uint64_t* const a = Before(before.signal());
  const uint64_t* const b = rows_[now.signal()];
  const uint64_t* const specified = care(output);
  const uint64_t invert = Spread(before.inverted() != now.inverted());
  return FirstWordOf(chunks_, [&](int i) { return (a[i] ^ b[i] ^ invert) & specified[i]; });
}

std::optional<int> Signatures::CompareGroup(int group) {
  uint64_t* const sum = scratch_[0];
  std::fill_n(sum, chunks_, Spread((network_.flipped_parities() >> group & 1) != 0));
  const auto add = [&](const uint64_t* row) {
    kernels_.evaluate(kXor, sum, row, sum, sum, chunks_);
  };
  for (const auto& [slot, old] : changes_) {
    if ((network_.Before(slot).groups >> group & 1) == 0) continue;
    add(old);
    add(rows_[slot]);
  }
  for (const auto& [slot, old] : network_.saved()) {
    if (((old.groups ^ network_[slot].groups) >> group & 1) != 0) add(rows_[slot]);
  }
  const uint64_t* const words = applied();
  return FirstWordOf(chunks_, [&](int i) { return sum[i] & words[i]; });
}

std::optional<int> Signatures::FindViolation() {
  const auto redirected = network_.redirected();
  for (const auto& [output, before] : redirected) {
    if (const std::optional<int> word = CompareOutput(output, before)) return word;
  }
  uint64_t groups = network_.flipped_parities();
  for (const auto& [slot, old] : network_.saved()) groups |= old.groups ^ network_[slot].groups;
  for (const Change& change : changes_) {
    groups |= network_[change.slot].groups;
    for (int output = network_.first_output()[change.slot]; output >= 0;
         output = network_.next_output()[output]) {
      if (std::ranges::count(redirected, output, &std::pair<int, Literal>::first) > 0) continue;
      if (const auto word = CompareOutput(output, network_.outputs()[output])) return word;
    }
  }
  for (; groups != 0; groups &= groups - 1) {
    if (const std::optional<int> word = CompareGroup(std::countr_zero(groups))) return word;
  }
  return std::nullopt;
}

void Signatures::Commit() {
  for (const auto& [slot, old] : changes_) {
    spare_.push_back(old);
    old_rows_[slot] = nullptr;
  }
  changes_.clear();
}

void Signatures::Undo() {
  for (const auto& [slot, old] : changes_) {
    spare_.push_back(rows_[slot]);
    SetRow(slot, old);
    old_rows_[slot] = nullptr;
  }
  changes_.clear();
}

uint32_t Signatures::TraceCones(std::span<const Slot> gates) {
  const std::span<const Slot> order = network_.order();
  std::ranges::fill(reach_of_, 0);
  size_t first = order.size();
  for (size_t i = 0; i < gates.size(); ++i) {
    reach_of_[gates[i]] |= 1 << i;
    first = IsState(gates[i]) ? 0 : std::min<size_t>(first, network_.PositionOf(gates[i]));
  }
  uint16_t* const reach_of = reach_of_.data();
  uint16_t* const reach = reach_.data();
  const SlotGate* const all = network_.gates();
  for (size_t position = first; position < order.size(); ++position) {
    const Slot slot = order[position];
    reach[position] = reach_of[slot] |= reach_of[all[slot].a] | reach_of[all[slot].b];
  }
  uint32_t observed = 0;
  for (const Literal output : network_.outputs()) observed |= reach_of[output.signal()];
  return observed;
}

std::span<const Slot> Signatures::Flip(Slot gate, int index, uint64_t* wrong, uint64_t* alarm) {
  const int size = kernels_.flip({.gates = network_.gates(),
                                  .order = network_.order().data(),
                                  .reach = reach_.data(),
                                  .input = IsState(gate) ? gate : Slot{0},
                                  .first = IsState(gate) ? 0 : network_.PositionOf(gate),
                                  .end = static_cast<int>(network_.order().size()),
                                  .bit = static_cast<uint16_t>(1 << index),
                                  .chunks = chunks_,
                                  .good = rows_.data(),
                                  .now = flipped_.data(),
                                  .scratch = scratch_[0],
                                  .sums = sums_[0],
                                  .first_output = network_.first_output(),
                                  .next_output = network_.next_output(),
                                  .care = care(0),
                                  .output_groups = output_groups_.data(),
                                  .applied = applied(),
                                  .wrong = wrong,
                                  .alarm = alarm,
                                  .cone = cone_.data()});
  simulated_gates_ += size;
  return {cone_.data(), static_cast<size_t>(size)};
}

}  // namespace tscgrid

#include "common/sim/simulator.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace tscgrid {

static_assert(std::endian::native == std::endian::little, "lanes are read as little-endian");

Simulator::Simulator(const WordSet& words, const VectorTarget& target)
    : words_(&words),
      kernels_(target.kernels),
      values_(words.chunks(), kFirstInput + words.inputs()),
      scratch_(kMaxTileChunks, 0),
      lanes_(1, 0),
      cones_(words),
      wrong_(words.chunks(), 0),
      alarm_(words.chunks(), 0) {
  for (int i = 0; i < words.inputs(); ++i) {
    std::copy_n(words.input(i), words.chunks(), values_[kFirstInput + i]);
  }
}

void Simulator::Reserve(int signals) {
  capacity_ = (signals + kMaxLanes - 1) / kMaxLanes * kMaxLanes;
  values_.Reserve(capacity_);
  scratch_.Reserve(capacity_);
  weaknesses_.reserve(capacity_);
  if (words_->packs_faults()) {
    lane_stride_ = capacity_ * words_->lane_bits() / 64;
    lanes_.Reserve(words_->chunks() * kPackedArrays * lane_stride_);
  } else {
    wrong_.Reserve(capacity_);
    alarm_.Reserve(capacity_);
  }
}

void Simulator::Load(const Circuit& circuit) {
  circuit_ = &circuit;
  cones_loaded_ = false;
  weaknesses_.clear();
  if (circuit.signal_count() > capacity_) Reserve(circuit.signal_count());
  // On few words, the good values and all the flips come cheapest together.
  flipped_all_ = words_->packs_faults();
  if (flipped_all_) {
    kernels_->flip_packed(
        {&circuit, words_, values_[0], scratch_[0], lanes_[0], lane_stride_, &weaknesses_});
  } else {
    kernels_->evaluate_wide(circuit, words_->chunks(), values_[0]);
  }
}

bool Simulator::ComputesFunction() const {
  for (int j = 0; j < words_->outputs(); ++j) {
    const Literal output = circuit_->outputs[j];
    for (int i = 0; i < words_->chunks(); ++i) {
      const uint64_t value = values_[output.signal()][i] ^ Spread(output.inverted());
      if (((value ^ words_->ones(j)[i]) & words_->care(j)[i]) != 0) return false;
    }
  }
  return true;
}

bool Simulator::HasFalseAlarm() const {
  for (int i = 0; i < words_->chunks(); ++i) {
    uint64_t alarm = Spread(circuit_->parity);
    for (const Signal check : circuit_->checks) alarm ^= values_[check][i];
    if ((alarm & words_->applied()[i]) != 0) return true;
  }
  return false;
}

std::span<const Weakness> Simulator::FindWeaknesses() {
  if (!flipped_all_) FlipAllWide();
  flipped_all_ = true;
  return weaknesses_;
}

uint64_t Simulator::PackedLane(int chunk, PackedArray array, Signal gate) const {
  const auto* bytes = reinterpret_cast<const unsigned char*>(
      lanes_[(chunk * kPackedArrays + array) * lane_stride_]);
  uint64_t lane = 0;
  std::memcpy(&lane, bytes + (gate - circuit_->first_gate()) * words_->lane_bits() / 8,
              sizeof(lane));
  return lane & words_->lane_mask();
}

WideResult Simulator::FlipWide(Signal gate, bool stop_at_dominator) {
  if (!cones_loaded_) cones_.Load(*circuit_);
  cones_loaded_ = true;
  WideJob job{.words = words_,
              .values = values_[0],
              .scratch = scratch_[0],
              .wrong = wrong_[0],
              .alarm = alarm_[0]};
  cones_.Trace(gate, stop_at_dominator, job);
  return kernels_->flip_wide(job);
}

// Last gate first, so that a dominator's masks are ready when its cone needs them.
void Simulator::FlipAllWide() {
  for (int gate = circuit_->signal_count() - 1; gate >= circuit_->first_gate(); --gate) {
    const WideResult result = FlipWide(gate, true);
    const int untested =
        kUntestedFaults[circuit_->GateOf(gate).function][result.signalled_patterns];
    if (result.silent_words + untested > 0) {
      weaknesses_.push_back({static_cast<Signal>(gate), result.silent_words, untested});
    }
  }
  std::reverse(weaknesses_.begin(), weaknesses_.end());
}

void Simulator::Masks(Signal gate, uint64_t* wrong, uint64_t* alarm) {
  if (words_->packs_faults()) {
    for (int i = 0; i < words_->chunks(); ++i) {
      wrong[i] = PackedLane(i, kWrong, gate);
      alarm[i] = PackedLane(i, kAlarm, gate);
    }
    return;
  }
  if (!flipped_all_) FlipWide(gate, false);
  std::copy_n(wrong_[gate], words_->chunks(), wrong);
  std::copy_n(alarm_[gate], words_->chunks(), alarm);
}

}  // namespace tscgrid

#include "common/search/walk/move_filter.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

double Insecurity(int silent_words, int words) {
  if (silent_words == 0) return 0;
  return 1 + tuning::kSilenceWeight *
                 std::sqrt(static_cast<float>(silent_words) / static_cast<float>(words));
}

double SumOf(std::span<const Weakness> weaknesses, const WordSet& words) {
  if (weaknesses.empty()) return 0;
  const double rarity = 1 - static_cast<double>(words.tested_size()) / words.size();
  const double untested_weight = tuning::kUntestedWeight + tuning::kRareWeight * rarity;
  double sum = 0;
  for (const Weakness& weakness : weaknesses) {
    sum += Insecurity(weakness.silent_words, words.size()) +
           (weakness.untested_faults == 0 ? 0 : untested_weight);
  }
  return sum;
}

double Steepen(double sum) { return sum + tuning::kPenaltyConvexity * sum * sum; }

}  // namespace

double Unsoundness(std::span<const Weakness> weaknesses, const WordSet& words) {
  return Steepen(SumOf(weaknesses, words));
}

bool MoveFilter::Pays(const Circuit& circuit) const {
  return int64_t{circuit.gate_count()} * words_.chunks() * words_.lane_bits() >
         tuning::kFilterLeastBits;
}

double MoveFilter::Estimate(const Circuit& changed, const Editor& editor,
                            std::span<const Weakness> before) {
  std::array<Signal, Probe::kGates> gates{};
  size_t count = 0;
  const auto suspect = [&](Signal signal) {
    if (count < gates.size() && signal >= changed.first_gate() &&
        std::find(gates.begin(), gates.end(), signal) == gates.end()) {
      gates[count++] = signal;
    }
  };
  editor.ForEachTouched(suspect);
  for (size_t i = 0; i < count && count < gates.size(); ++i) {
    suspect(changed.GateOf(gates[i]).a);
    suspect(changed.GateOf(gates[i]).b);
  }
  double damage = 0;
  for (const int silent : probe_.SilentWords(changed, std::span(gates).first(count)))
    damage += Insecurity(silent, probe_.words());
  if (damage == 0) return 0;
  for (const Weakness& old : before) {
    const Signal now = editor.NewPlaceOf(old.gate);
    if (now == kZero || std::find(gates.begin(), gates.end(), now) != gates.end()) {
      damage -= Insecurity(old.silent_words, words_.size());
    }
  }
  return damage > tuning::kFilterLeastDamage ? Steepen(SumOf(before, words_) + damage) : 0;
}

}  // namespace tscgrid

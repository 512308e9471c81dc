#include "common/search/paper/fitness.h"

#include <bit>
#include <cmath>
#include <utility>

#include "common/search/checker/rails.h"
#include "common/search/moves/editor.h"

namespace tscgrid {

// Over the specified words. An exact match is 1 and an exact complement -1, with no rounding. Any
// other response is 0 if it or the specification is constant.
double FitnessEvaluator::Correlation(int output, Literal driver) const {
  const WordSet& words = simulator_.words();
  const uint64_t* const care = words.care(output);
  const uint64_t* const ones = words.ones(output);
  const uint64_t* const values = simulator_.Values(driver.signal());
  const uint64_t invert = Spread(driver.inverted());
  uint64_t mismatch = 0;
  for (int i = 0; i < words.chunks(); ++i) mismatch |= (values[i] ^ invert ^ ones[i]) & care[i];
  if (mismatch == 0) return 1;

  int64_t all = 0, wanted = 0, given = 0, both = 0;
  for (int i = 0; i < words.chunks(); ++i) {
    const uint64_t response = (values[i] ^ invert) & care[i];
    all += std::popcount(care[i]);
    wanted += std::popcount(ones[i]);
    given += std::popcount(response);
    both += std::popcount(response & ones[i]);
  }
  if (wanted == 0 || wanted == all || given == 0 || given == all) return 0;
  if (both == 0 && wanted + given == all) return -1;
  const double spread =
      static_cast<double>(wanted * (all - wanted)) * static_cast<double>(given * (all - given));
  return static_cast<double>(all * both - wanted * given) / std::sqrt(spread);
}

Fitness FitnessEvaluator::Evaluate(Circuit& circuit) {
  simulator_.Load(circuit);
  Fitness fitness;
  bool turned = false;
  for (size_t j = 0; j < circuit.outputs.size(); ++j) {
    const double correlation = Correlation(static_cast<int>(j), circuit.outputs[j]);
    fitness.function += std::abs(correlation);
    if (correlation >= 0) continue;
    circuit.outputs[j] = ~circuit.outputs[j];
    turned = true;
  }
  fitness.function /= static_cast<double>(circuit.outputs.size());
  const bool false_alarm = simulator_.HasFalseAlarm();
  if (turned) AddOutputInverters(circuit, scratch_);
  if (!false_alarm && (turned || !circuit.parity)) {
    circuit = SettlePolarity(std::move(circuit));
    simulator_.Load(circuit);
  }
  fitness.parsimony = static_cast<double>(room_ - circuit.gate_count()) / room_;
  if (false_alarm) return fitness;

  double untested = 0;
  double silent = 0;
  for (const Weakness& weakness : simulator_.FindWeaknesses()) {
    untested += weakness.untested_faults;
    silent += weakness.silent_words;
  }
  fitness.self_testing = 1 / (1 + 25 * untested);
  fitness.fault_secure = 1 / (1 + 200 * silent);
  return fitness;
}

}  // namespace tscgrid

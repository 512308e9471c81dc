#include "common/search/blocks/terrain.h"

#include <algorithm>
#include <array>

namespace tscgrid {

WordSet PatternsOf(const Circuit& local, const std::vector<bool>& occurs) {
  std::vector<TruthTable> values = {TruthTable(local.inputs)};
  for (int i = 0; i < local.inputs; ++i) values.push_back(TruthTable::Input(local.inputs, i));
  for (const Gate& gate : local.gates) {
    TruthTable value(local.inputs);
    for (size_t i = 0; i < value.chunks().size(); ++i) {
      value.chunks()[i] =
          Apply(gate.function, values[gate.a].chunks()[i], values[gate.b].chunks()[i]) &
          value.ChunkMask();
    }
    values.push_back(std::move(value));
  }
  const TruthTable all(local.inputs, true);
  Behaviour behaviour{local.inputs};
  for (const Literal output : local.outputs)
    behaviour.outputs.push_back({values[output.signal()], all});
  std::vector<Word> words = ScrambledWords(all);
  const auto untested = std::stable_partition(
      words.begin(), words.end(), [&](Word word) { return occurs.empty() || occurs[word]; });
  return {behaviour, words, static_cast<int>(untested - words.begin())};
}

Terrain::Terrain(const Circuit& seed, const std::vector<InputWord>& sample, const Rules& rules)
    : fabric_(seed), sample_(sample), rules_(rules) {
  values_.Load(fabric_.plain());
}

WordSet Terrain::PatternsFor(const Region& region) const {
  std::vector<bool> occurs(size_t{1} << region.inputs.size());
  for (int chunk = 0; chunk < sample_.chunks(); ++chunk) {
    std::array<Word, 64> patterns{};
    for (size_t i = 0; i < region.inputs.size(); ++i) {
      const uint64_t bits = values_.Values(region.inputs[i])[chunk];
      for (int k = 0; k < 64; ++k) patterns[k] |= (bits >> k & 1) << i;
    }
    for (const Word pattern : patterns) occurs[pattern] = true;
  }
  return PatternsOf(fabric_.Extract(region), occurs);
}

}  // namespace tscgrid

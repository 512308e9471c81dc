#include "common/search/sampled/word_store.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "common/circuit/limits.h"
#include "common/search/options/tuning.h"
#include "common/search/seed/gate_builder.h"

namespace tscgrid {
namespace {

constexpr int kTileWords = 64 * WordRows::kChunksPerTile;

int ChunksFor(size_t words) {
  return static_cast<int>((words + kTileWords - 1) / kTileWords) * WordRows::kChunksPerTile;
}

WordRows RowsOf(const std::vector<Word>& words, int inputs) {
  WordRows rows(inputs, ChunksFor(words.size()));
  for (int i = 0; i < inputs; ++i) {
    for (int place = 0; place < 64 * rows.chunks; ++place)
      SetBit(rows.values[i], place, (words[place % words.size()] >> i & 1) != 0);
  }
  return rows;
}

}  // namespace

WordStore::WordStore(const Circuit& conditions, const std::vector<InputWord>& first_words,
                     const Registers* registers)
    : conditions_(conditions), first_words_(first_words), registers_(registers) {}

WordRows WordStore::AllRows() const {
  std::vector<Word> words(size_t{1} << conditions_.inputs);
  std::iota(words.begin(), words.end(), 0);
  return RowsOf(words, conditions_.inputs);
}

WordRows WordStore::RowsThatMatter() const {
  const Rows asked = ValuesOf(conditions_, AllRows(), conditions_.outputs);
  std::vector<Word> words;
  for (int word = 0; word < 1 << conditions_.inputs; ++word) {
    bool matters = false;
    for (int row = 0; row < std::ssize(conditions_.outputs) && !matters; ++row)
      matters = BitOf(asked[row], word);
    if (matters) words.push_back(word);
  }
  return RowsOf(words, conditions_.inputs);
}

// Hardly any random state may be valid. A few stay as they are, since a reset must end those too.
void WordStore::MakeStatesValid(int first_chunk, WordRows& words, Random& random) const {
  for (const auto& [checks, parity] : registers_->check_bits) {
    for (int chunk = first_chunk; chunk < words.chunks; ++chunk) {
      uint64_t wrong = Spread(parity);
      for (const Signal input : checks) wrong ^= words.values[input - kFirstInput][chunk];
      words.values[checks.back() - kFirstInput][chunk] ^= wrong;
    }
  }
  const Rows applied = ValuesOf(conditions_, words, std::span(conditions_.outputs).first(1));
  const WordRows& valid = registers_->applied_words;
  for (int chunk = first_chunk; chunk < words.chunks; ++chunk) {
    if (random.Chance(tuning::kInvalidStateShare)) continue;
    const int from = random.Below(valid.chunks), turn = random.Below(64);
    for (const Signal input : registers_->check.checks) {
      uint64_t& own = words.values[input - kFirstInput][chunk];
      own ^= (own ^ std::rotl(valid.values[input - kFirstInput][from], turn)) & ~applied[0][chunk];
    }
  }
}

bool WordStore::exhaustive() const { return conditions_.inputs <= kMaxEnumeratedInputs; }

const WordRows& WordStore::rows() {
  if (rows_) return *rows_;
  const int inputs = conditions_.inputs;
  if (exhaustive()) {
    rows_ = registers_ != nullptr ? RowsThatMatter() : AllRows();
  } else {
    const size_t count = learnt_.size() + first_words_.size();
    rows_.emplace(inputs, ChunksFor(count));
    for (int word = 0; word < 64 * rows_->chunks; ++word) {
      const size_t age = (64 * rows_->chunks - 1 - word) % count;
      const InputWord& values = age < learnt_.size() ? learnt_[learnt_.size() - 1 - age]
                                                     : first_words_[age - learnt_.size()];
      for (int i = 0; i < inputs; ++i)
        rows_->values[i][word / 64] |= static_cast<uint64_t>(values[i] & 1) << (word % 64);
    }
  }
  rows_->tests = ValuesOf(conditions_, *rows_, std::span(conditions_.outputs).first(1));
  return *rows_;
}

WordRows WordStore::ManyRows(int gates, Random& random) {
  if (exhaustive()) return rows();
  const int known = rows().chunks;
  const int tiles = std::min(tuning::kMostAuditGateTiles / (gates + 1), tuning::kMostAuditTiles);
  WordRows many = WithRandomWords(rows(), conditions_.inputs, tiles, true, random);
  for (int chunk = known; chunk < many.chunks; ++chunk) {
    const int style = random.Below(4);
    const int rarity = random.Below(4) + (style == 0 ? 1 : 0);
    const InputWord& centre =
        learnt_.empty() || random.Chance(0.3) ? random.Pick(first_words_) : random.Pick(learnt_);
    for (int i = 0; i < conditions_.inputs; ++i) {
      uint64_t& bits = many.values[i][chunk];
      for (int k = 0; k < rarity; ++k) bits &= random.Bits();
      bits ^= Spread(style == 0 || style == 1 ? centre[i] == '1' : style == 2);
    }
  }
  if (registers_ != nullptr) MakeStatesValid(known, many, random);
  many.tests = ValuesOf(conditions_, many, std::span(conditions_.outputs).first(1));
  return many;
}

void WordStore::Learn(const InputWord& word) {
  if (exhaustive() || !known_.insert(word).second) return;
  learnt_.push_back(word);
  rows_.reset();
  if (learnt_.size() <= tuning::kMostLearntWords) return;
  known_.erase(learnt_.front());
  learnt_.pop_front();
}

Window WordStore::WholeWindow(GroupedCircuit circuit, Random& random) {
  if (circuit.groups.empty()) return QuickWindow(std::move(circuit), random);
  const WordRows words = ManyRows(circuit.logic.gate_count(), random);
  return WindowOn(words, std::move(circuit), random);
}

Window WordStore::WindowOn(const WordRows& words, GroupedCircuit circuit, Random& random) const {
  const int tiles = exhaustive() ? 0 : tuning::kSpareTiles;
  Window window{.circuit = std::move(circuit),
                .conditions = conditions_,
                .words = WithRandomWords(words, conditions_.inputs, tiles, true, random),
                .spare_words = tiles * kTileWords,
                .whole = true};
  std::fill_n(window.words.tests[0], window.words.chunks, ~uint64_t{0});
  std::vector<Literal>& conditions = window.conditions.outputs;
  if (const size_t outputs = window.circuit.logic.outputs.size(); outputs >= conditions.size()) {
    conditions.resize(1);
    conditions.resize(1 + outputs, kTrue);
  }
  window.scarce_tests = conditions[0] != kTrue || window.circuit.logic.locked > 0;
  if (registers_ != nullptr) {
    // Most applied words are not at hand, but a solver can find them.
    window.scarce_tests = exhaustive() || window.circuit.logic.locked > 0;
    window.tolerates_untested = registers_->tolerates_untested;
    window.flip_flops = window.circuit.groups.empty() ? 0 : registers_->count();
    window.state_parity = registers_->check.parity;
  }
  return window;
}

WordRows WithRandomWords(const WordRows& words, int inputs, int tiles, bool real, Random& random) {
  WordRows more(inputs, words.chunks + tiles * WordRows::kChunksPerTile);
  for (int i = 0; i < inputs; ++i) {
    std::copy_n(words.values[i], words.chunks, more.values[i]);
    std::generate(more.values[i] + words.chunks, more.values[i] + more.chunks,
                  [&] { return random.Bits(); });
  }
  std::fill_n(more.tests[0], more.chunks, Spread(real));
  std::copy_n(words.tests[0], words.chunks, more.tests[0]);
  return more;
}

}  // namespace tscgrid

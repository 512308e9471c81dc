#include "common/proof/sat/world.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace tscgrid::sat {
namespace {

constexpr int kRandomBatches = 32;
constexpr size_t kMostExampleBatches = 256;
constexpr int kMergeConflicts = 1000;

InputWord DrawWord(std::string cube, int round, Random& random) {
  constexpr std::array<double, 8> kChances = {0.5, 0.5, 0.5, 0.5, 0.2, 0.8, 0.05, 0.95};
  for (char& value : cube) {
    if (value == '-') value = random.Chance(kChances[round % kChances.size()]) ? '1' : '0';
  }
  return cube;
}

}  // namespace

std::vector<InputWord> RandomWords(const Specification& specification, const Rules& rules,
                                   int count) {
  Random random(0);
  const std::vector<std::string> anything = {
      std::string(specification.function.inputs.size(), '-')};
  const std::vector<std::string>& cubes =
      specification.occurring ? specification.occurring->cubes : anything;
  std::vector<InputWord> words;
  for (int k = 0; k < count && !cubes.empty(); ++k) {
    words.push_back(DrawWord(
        static_cast<int>(cubes.size()) <= count ? cubes[k % cubes.size()] : random.Pick(cubes),
        random.Below(8), random));
  }
  if (!rules.care_words || !specification.dont_care || words.empty()) return words;
  const std::vector<TruthTable> free = EvaluateNets(*specification.dont_care, words);
  const std::vector<Net>& outputs = specification.dont_care->outputs;
  std::vector<InputWord> kept;
  for (Word k = 0; k < words.size(); ++k) {
    if (std::any_of(outputs.begin(), outputs.end(), [&](Net net) { return !free[net].Get(k); }))
      kept.push_back(words[k]);
  }
  return kept;
}

World::World(const Specification& specification, const Rules& rules, int conflicts,
             const std::stop_token& stop)
    : specification_(specification), rules_(rules), conflicts_(conflicts), solver_(graph_, stop) {
  const Netlist& function = specification.function;
  for (int i = 0; i < function.input_count(); ++i) graph_.NewVariable();
  if (specification.occurring)
    applied_ = graph_.OfCover(*specification.occurring, graph_.variables());
  care_.assign(function.output_count(), rules.free_elsewhere ? applied_ : kAlways);
  if (specification.dont_care) {
    const std::vector<Edge> free = Add(*specification.dont_care, {});
    for (size_t j = 0; j < care_.size(); ++j)
      care_[j] = graph_.And(care_[j], Not(free[specification.dont_care->outputs[j]]));
  }
  if (rules.care_words) {
    Edge any = kNever;
    for (const Edge care : care_) any = graph_.Or(any, care);
    applied_ = graph_.And(applied_, any);
  }
  for (int round = 0; round < kRandomBatches; ++round) {
    std::vector<InputWord> words;
    for (int k = 0; k < 64; ++k)
      words.push_back(DrawWord(std::string(function.inputs.size(), '-'), round, random_));
    random_batches_.push_back({CasesOf(words, 0)});
  }
  Merge(kNever);
  for (const Edge variable : graph_.variables()) Merge(variable);
}

std::vector<Edge> World::Add(const Netlist& netlist, const std::vector<bool>& merging) {
  std::vector<Edge> nets = graph_.variables();
  for (const Node& node : netlist.nodes) {
    const Edge edge = graph_.OfNode(node, nets);
    nets.push_back(!merging.empty() && merging[nets.size()] ? Merge(edge) : edge);
  }
  return nets;
}

std::vector<Edge> World::AddFunction() {
  const Netlist& function = specification_.function;
  const std::vector<Edge> nets = Add(function, NetsDriving(function, function.output_count()));
  std::vector<Edge> outputs;
  for (const Net net : function.outputs) outputs.push_back(nets[net]);
  return outputs;
}

bool World::LookAlike(Edge a, Edge b) {
  return std::all_of(example_batches_.rbegin(), example_batches_.rend(), [&](Batch& batch) {
    if (static_cast<int>(batch.values.size()) <= std::max(a, b) / 2)
      graph_.Simulate(batch.inputs, batch.values);
    return ValueOf(a, batch.values) == ValueOf(b, batch.values);
  });
}

Edge World::Merge(Edge edge) {
  for (Batch& batch : random_batches_) graph_.Simulate(batch.inputs, batch.values);
  // A signal and its complement belong together, so each is taken as 0 on the first word.
  const int invert = static_cast<int>(ValueOf(edge, random_batches_[0].values) & 1);
  const Edge own = edge ^ invert;
  const auto [entry, is_new] = merged_.emplace(own, own);
  if (!is_new) return entry->second ^ invert;
  uint64_t hash = 0;
  for (const Batch& batch : random_batches_)
    hash = Random::Derive(hash, ValueOf(own, batch.values));
  std::vector<Edge>& alike = classes_[hash];
  for (const Edge other : alike) {
    if (!LookAlike(own, other)) continue;
    Answer answer = solver_.Solve({own, Not(other)}, std::min(conflicts_, kMergeConflicts));
    if (answer == Answer::kImpossible)
      answer = solver_.Solve({Not(own), other}, std::min(conflicts_, kMergeConflicts));
    if (answer == Answer::kImpossible) return (entry->second = other) ^ invert;
    if (answer == Answer::kUnknown) break;
    const size_t slot = examples_++ % kMostExampleBatches;
    example_batches_.resize(std::max(example_batches_.size(), slot + 1));
    example_batches_[slot] = {NeighboursOf(solver_.Example(random_), random_)};
    // With the oldest examples forgotten, one signal could go on meeting look-alikes for long.
    if (examples_ > kMostExampleBatches && random_.Chance(0.3)) break;
  }
  alike.push_back(own);
  return edge;
}

World::Finding World::Ask(const std::vector<Edge>& edges) {
  Finding finding{solver_.Solve(edges, conflicts_)};
  if (finding.answer == Answer::kPossible) finding.word = solver_.Example(random_);
  return finding;
}

std::vector<Answer> World::Reach(const std::vector<Edge>& targets, std::set<InputWord>& witnesses) {
  std::vector<Answer> answers(targets.size(), Answer::kUnknown);
  std::vector<size_t> open(targets.size());
  std::iota(open.begin(), open.end(), 0);
  std::vector<uint64_t> values;
  const auto attempt = [&](const std::vector<uint64_t>& inputs) {
    values.clear();
    graph_.Simulate(inputs, values);
    uint64_t used = 0;
    std::erase_if(open, [&](size_t i) {
      const uint64_t hits = ValueOf(targets[i], values) & ValueOf(applied_, values);
      if (hits == 0) return false;
      if ((hits & used) == 0) used |= hits & (0 - hits);
      answers[i] = Answer::kPossible;
      return true;
    });
    for (; used != 0; used &= used - 1)
      witnesses.insert(WordOfCase(inputs, std::countr_zero(used)));
  };
  const std::vector<InputWord> words = RandomWords(specification_, rules_, 4096);
  for (size_t first = 0; first < words.size() && !open.empty(); first += 64)
    attempt(CasesOf(words, first));
  while (!open.empty()) {
    const size_t last = open.back();
    const Finding finding = Ask({targets[last], applied_});
    if (finding.answer == Answer::kPossible) attempt(NeighboursOf(finding.word, random_));
    if (finding.answer == Answer::kImpossible) {
      answers[last] = finding.answer;
      open.pop_back();
    }
    // An example counts only once simulation has confirmed it.
    if (answers[last] == Answer::kUnknown) break;
  }
  return answers;
}

std::vector<uint64_t> World::ValuesOn(const InputWord& word) const {
  std::vector<uint64_t> values;
  graph_.Simulate(CasesOf({word}, 0), values);
  return values;
}

}  // namespace tscgrid::sat

// A decision diagram, built as gates. Equal sub-functions are shared across all outputs, and
// don't-cares are spent on dropping an input or on matching a sub-function that already exists.
#include "common/search/seed/decomposition.h"

#include <utility>

#include "common/search/seed/gate_builder.h"

namespace tscgrid {
namespace {

// Whether `a`, complemented if `invert`, equals `b` wherever `care` is set.
bool Agree(const TruthTable& a, bool invert, const TruthTable& b, const TruthTable& care) {
  for (size_t i = 0; i < care.chunks().size(); ++i) {
    if (((a.chunks()[i] ^ Spread(invert) ^ b.chunks()[i]) & care.chunks()[i]) != 0) return false;
  }
  return true;
}

TruthTable Join(const TruthTable& low, const TruthTable& high) {
  TruthTable whole(low.inputs() + 1);
  for (Word word = 0; word < low.words(); ++word) {
    if (low.Get(word)) whole.Set(word);
    if (high.Get(word)) whole.Set(word + low.words());
  }
  return whole;
}

class Decomposer {
 public:
  // A signal, with its value on every word of the inputs that are not yet split on.
  struct Built {
    Literal literal;
    TruthTable value;
  };

  Decomposer(const std::vector<int>& order, Expansion expansion, GateBuilder& builder)
      : order_(order), expansion_(expansion), builder_(builder), built_(order.size() + 1) {}

  Built Build(const TruthTable& ones, const TruthTable& care) {
    const int level = ones.inputs();
    if (!(ones & care).Any() || builder_.full()) return {kFalse, TruthTable(level, false)};
    if (!(~ones & care).Any()) return {kTrue, TruthTable(level, true)};
    for (const Built& known : built_[level]) {
      if (Agree(known.value, false, ones, care)) return known;
      if (Agree(known.value, true, ones, care)) return {~known.literal, ~known.value};
    }
    return built_[level].emplace_back(Split(ones & care, care));
  }

 private:
  Built Split(const TruthTable& ones, const TruthTable& care) {
    const Literal x(kFirstInput + order_[ones.inputs() - 1]);
    const TruthTable f0 = ones.Half(false), care0 = care.Half(false);
    const TruthTable f1 = ones.Half(true), care1 = care.Half(true);
    if (Agree(f0, false, f1, care0 & care1)) {
      const Built both = Build(f0 | f1, care0 | care1);
      return {both.literal, Join(both.value, both.value)};
    }
    if (Agree(f0, true, f1, care0 & care1)) {
      const Built low = Build(f0 | (~f1 & care1), care0 | care1);
      return {builder_.Xor(x, low.literal), Join(low.value, ~low.value)};
    }
    const auto is_constant = [](const TruthTable& f, const TruthTable& where) {
      return !f.Any() || f == where;
    };
    if (expansion_ == Expansion::kShannon || is_constant(f0, care0) || is_constant(f1, care1)) {
      const Built low = Build(f0, care0);
      const Built high = Build(f1, care1);
      return {Choose(x, high.literal, low.literal), Join(low.value, high.value)};
    }
    const bool positive = expansion_ == Expansion::kPositiveDavio;
    const Built base = positive ? Build(f0, care0) : Build(f1, care1);
    const Built change = Build(base.value ^ (positive ? f1 : f0), positive ? care1 : care0);
    const TruthTable other = base.value ^ change.value;
    return {builder_.Xor(base.literal, builder_.And(x ^ !positive, change.literal)),
            positive ? Join(base.value, other) : Join(other, base.value)};
  }

  Literal Choose(Literal x, Literal high, Literal low) {
    if (high == kTrue) return builder_.Or(x, low);
    if (low == kTrue) return builder_.Or(~x, high);
    const Literal when_high = builder_.And(x, high);
    return builder_.Or(when_high, builder_.And(~x, low));
  }

  const std::vector<int>& order_;
  Expansion expansion_;
  GateBuilder& builder_;
  std::vector<std::vector<Built>> built_;  // By the number of inputs left.
};

}  // namespace

std::optional<Circuit> Decompose(const Behaviour& behaviour, const std::vector<int>& order,
                                 Expansion expansion, int max_gates) {
  std::vector<Word> original = {0};  // By reordered word.
  for (const int input : order) {
    for (size_t i = 0, count = original.size(); i < count; ++i) {
      original.push_back(original[i] | Word{1} << input);
    }
  }
  const auto reorder = [&](const TruthTable& table) {
    TruthTable result(behaviour.inputs);
    for (Word word = 0; word < result.words(); ++word) {
      if (table.Get(original[word])) result.Set(word);
    }
    return result;
  };

  GateBuilder builder(behaviour.inputs, max_gates);
  Decomposer decomposer(order, expansion, builder);
  std::vector<Literal> outputs;
  for (const Behaviour::Output& output : behaviour.outputs) {
    outputs.push_back(decomposer.Build(reorder(output.ones), reorder(output.care)).literal);
    if (builder.full()) return std::nullopt;
  }
  return std::move(builder).Finish(std::move(outputs));
}

}  // namespace tscgrid

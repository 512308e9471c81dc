#include "common/search/clocked/code_choice.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <utility>

#include "common/circuit/clocking.h"
#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

std::vector<std::optional<InputLevel>> AsynchronousResets(const Netlist& function) {
  std::vector<std::optional<InputLevel>> resets;
  resets.reserve(function.flip_flops.size());
  for (const FlipFlop& flip_flop : function.flip_flops)
    resets.push_back(AsynchronousResetOf(function, flip_flop));
  return resets;
}

// A bit that is read in the cycle of reset stays, since it is no copy of anything yet.
std::vector<bool> NeededBits(const Netlist& function, const clocked::ClockedProver& prover) {
  const clocked::StateSpace& space = prover.state_space();
  const std::vector<std::optional<InputLevel>> resets = AsynchronousResets(function);
  std::vector<bool> must_stay(resets.size());
  if (prover.startup().has_reset()) {
    const clocked::NextState in_reset(prover.logic(), prover.startup().resets);
    for (const int bit : in_reset.SupportOf(in_reset.next)) must_stay[bit] = true;
  }
  clocked::Relation copies;
  for (int bit = 0; bit < std::ssize(resets); ++bit) {
    const std::vector<int>& terms = space.relation[bit].terms;
    const bool is_copy = !must_stay[bit] &&
                         (terms.empty() || (terms.size() == 1 && resets[terms[0]] == resets[bit]));
    copies.push_back(is_copy ? space.relation[bit] : clocked::Sum{{bit}});
  }
  const clocked::NextState formula(prover.logic(), {}, copies);
  std::vector<bool> needed(resets.size());
  for (std::vector<sat::Edge> ends = formula.outputs; !ends.empty();) {
    for (const int bit : formula.SupportOf(std::exchange(ends, {}))) {
      if (!needed[bit]) ends.push_back(formula.next[bit]);
      needed[bit] = true;
    }
  }
  return needed;
}

// Of the parities that always hold, the XOR that has the most bits, as far as a greedy choice
// finds.
std::vector<bool> SelfCheckedBits(const Netlist& function, const clocked::Relation& relation,
                                  const std::vector<bool>& needed) {
  const std::vector<std::optional<InputLevel>> resets = AsynchronousResets(function);
  std::vector<bool> covered(needed.size());
  for (int bit = 0; bit < std::ssize(needed); ++bit) {
    std::vector<int> bits = relation[bit].terms;
    bits.push_back(bit);
    const auto is_usable = [&](int each) { return needed[each] && resets[each] == resets[bit]; };
    if (clocked::IsFree(relation, bit) || bits.size() < 2 ||
        !std::ranges::all_of(bits, is_usable) ||
        2 * std::ranges::count_if(bits, [&](int each) { return covered[each]; }) >=
            std::ssize(bits))
      continue;
    for (const int each : bits) covered[each] = !covered[each];
  }
  return covered;
}

}  // namespace

StateCode NaturalCode(const Specification& specification, const clocked::ClockedProver& prover,
                      bool keeps_all, int check_bits) {
  const Netlist& function = specification.function;
  const std::vector<bool> needed =
      keeps_all ? std::vector(function.flip_flops.size(), true) : NeededBits(function, prover);
  const std::vector<bool> covered =
      keeps_all ? std::vector(needed.size(), false)
                : SelfCheckedBits(function, prover.state_space().relation, needed);
  StateCode code{std::vector(needed.size(), StateCode::kDropped)};
  std::map<std::pair<Net, bool>, std::vector<int>> domains;
  for (int bit = 0; bit < std::ssize(needed); ++bit) {
    const InputLevel reset =
        AsynchronousResetOf(function, function.flip_flops[bit]).value_or(InputLevel{kNoNet});
    if (covered[bit]) code.parts[bit] = StateCode::kSelfChecked;
    if (needed[bit] && !covered[bit]) domains[{reset.input, reset.level}].push_back(bit);
  }
  int part = StateCode::kFirstCheckBit;
  for (const auto& [reset, bits] : domains) {
    const int size = static_cast<int>(bits.size());
    const int count = std::max(
        std::min({check_bits, size, StateCode::kMostCheckBits / static_cast<int>(domains.size())}),
        1);
    for (int k = 0; k < size; ++k) code.parts[bits[k]] = part + k * count / size;
    part += count;
  }
  return code;
}

CodeProposer::CodeProposer(const StateTable& table)
    : states_(table.size()),
      initial_(table.initial),
      affinities_(4, Affinity(static_cast<size_t>(states_) * states_)) {
  const auto words = static_cast<int>(table.next[0].size());
  for (int a = 0; a < states_; ++a) {
    for (int word = 0; word < words; ++word) {
      const int next = table.next[a][word];
      for (int b = 0; b < states_; ++b) {
        affinities_[0][a * states_ + b] += next == table.next[b][word] ? 1 : 0;
        affinities_[1][a * states_ + b] +=
            std::inner_product(table.outputs[a][word].begin(), table.outputs[a][word].end(),
                               table.outputs[b][word].begin(), 0, std::plus(), std::equal_to());
        // Where a small change of the state or of the inputs picks another next state.
        affinities_[2][next * states_ + table.next[b][word]] += 1;
      }
      for (int bit = 1; bit < words; bit *= 2)
        affinities_[3][next * states_ + table.next[a][word ^ bit]] += 1;
    }
  }
  // Each then has a mean of 0 and a deviation of 1, over the pairs of different states.
  for (Affinity& affinity : affinities_) {
    Affinity both(affinity.size());
    double sum = 0, squares = 0;
    for (int a = 0; a < states_; ++a) {
      for (int b = 0; b < states_; ++b) {
        const double value = both[a * states_ + b] =
            a == b ? 0 : std::sqrt(affinity[a * states_ + b] + affinity[b * states_ + a]);
        sum += value;
        squares += value * value;
      }
    }
    const double pairs = std::max(states_ * (states_ - 1), 1), mean = sum / pairs;
    const double deviation = std::sqrt(std::max(squares / pairs - mean * mean, 1e-9));
    for (size_t pair = 0; pair < both.size(); ++pair)
      affinity[pair] = (both[pair] - mean) / deviation;
  }
}

StateCode CodeProposer::Propose(Random& random) const {
  Affinity affinity(affinities_[0].size());
  for (const Affinity& each : affinities_) {
    const double weight = std::pow(random.Unit(), 2);
    for (size_t pair = 0; pair < each.size(); ++pair) affinity[pair] += weight * each[pair];
  }
  const int width = std::max<int>(std::bit_width(states_ - 1U), 1) +
                    (random.Chance(tuning::kWiderCodeChance) ? 1 : 0);
  // Those past the states are the codes that are not used.
  std::vector<Word> codes(size_t{1} << width);
  std::iota(codes.begin(), codes.end(), 0);
  random.Shuffle(codes);
  const auto tension = [&](int state) {
    double sum = 0;
    for (int other = 0; state < states_ && other < states_; ++other)
      sum += affinity[state * states_ + other] * std::popcount(codes[state] ^ codes[other]);
    return sum;
  };
  const int moves = tuning::kCodeMovesPerState * states_;
  for (int move = 0; move < moves; ++move) {
    const int a = random.Below(states_), b = random.Below(codes.size());
    const double limit =
        tension(a) + tension(b) - std::log(random.Unit()) * 2 * (moves - move) / moves;
    std::swap(codes[a], codes[b]);
    if (tension(a) + tension(b) > limit) std::swap(codes[a], codes[b]);
  }
  codes.resize(states_);
  Word used = 0, odd = 0;
  for (const Word first = codes[0]; Word & code : codes) {
    used |= code ^= first;
    odd |= std::popcount(code) % 2;
  }
  StateCode code{{}, codes, codes[initial_]};
  for (int bit = 0; bit < width; ++bit)
    code.parts.push_back((used >> bit & 1) == 0 ? StateCode::kDropped
                         : odd != 0             ? StateCode::kFirstCheckBit
                                                : StateCode::kSelfChecked);
  return code;
}

}  // namespace tscgrid

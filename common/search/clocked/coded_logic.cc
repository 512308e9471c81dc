#include "common/search/clocked/coded_logic.h"

#include <algorithm>
#include <deque>
#include <iterator>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "common/circuit/clocking.h"
#include "common/circuit/sum_of_products.h"

namespace tscgrid {
namespace {

class LogicBuilder {
 public:
  LogicBuilder(const StateLayout& layout, const StateMeaning& meaning)
      : layout_(layout),
        meaning_(meaning),
        given_(layout.specification().function),
        netlist_{.name = given_.name} {
    for (Net net = 0; net < given_.net_count(); ++net) names_.Take(given_.NameOf(net));
    for (const Net port : layout.ports()) netlist_.inputs.push_back(given_.inputs[port]);
    sources_.assign(layout.code().parts.size(), kNoNet);
    for (const StateLayout::Bit& bit : layout.bits()) {
      names_.Take(bit.name);
      stored_.push_back(netlist_.input_count());
      netlist_.inputs.push_back(bit.name);
    }
    for (size_t k = 0; k < stored_.size(); ++k) {
      const StateLayout::Bit& bit = layout.bits()[k];
      if (bit.source >= 0)
        sources_[bit.source] = bit.is_inverted ? Add({stored_[k]}, {{"0"}}) : stored_[k];
    }
  }

  Netlist Logic() && {
    std::vector<Net> nets(given_.net_count(), kNoNet);
    for (size_t i = 0; i < layout_.ports().size(); ++i)
      nets[layout_.ports()[i]] = static_cast<Net>(i);
    // A constant keeps the name of each other port from being given to a gate.
    for (Net port = 0; port < given_.port_count(); ++port) {
      if (nets[port] == kNoNet) nets[port] = netlist_.Add({given_.inputs[port]});
    }
    for (int bit = 0; bit < given_.flip_flop_count(); ++bit) {
      const Net value = Decoded(bit);
      const std::string& name = given_.NameOf(given_.StateOf(bit));
      nets[given_.StateOf(bit)] =
          netlist_.NameOf(value) == name ? value : netlist_.Add({name, {value}, {{"1"}}});
    }
    for (Net net = given_.input_count(); net < given_.net_count(); ++net) {
      Node node = given_.NodeOf(net);
      for (Net& fanin : node.fanins) fanin = nets[fanin];
      nets[net] = netlist_.Add(node.is_ideal ? Node{node.name} : node);
    }
    for (const Net output : given_.outputs) netlist_.outputs.push_back(nets[output]);
    std::vector<Net> next, data;
    for (const FlipFlop& flip_flop : given_.flip_flops) next.push_back(nets[flip_flop.data]);
    for (const StateLayout::Bit& bit : layout_.bits()) {
      const Net value = bit.source < 0                ? Parity(bit.members, data)
                        : layout_.code().is_recoded() ? Recoded(bit.source, next)
                                                      : next[bit.source];
      data.push_back(bit.is_inverted ? Add({value}, {{"0"}}) : value);
      netlist_.outputs.push_back(
          netlist_.Add({names_.Fresh(WithSuffix(bit.name, "_next")), {data.back()}, {{"1"}}}));
    }
    return std::move(netlist_);
  }

  Netlist Conditions(bool trusts_check_bits) && {
    const Specification& specification = layout_.specification();
    const std::vector<StateLayout::Bit>& bits = layout_.bits();
    const Net never = Add({}, {});
    Net checks_hold = Not(never), all_forced = checks_hold, any_forced = never;
    std::map<Net, Net> forced;  // By reset: whether its bits have their values.
    for (size_t k = 0; k < bits.size(); ++k) {
      if (bits[k].source < 0)
        checks_hold = And(checks_hold, Add({Parity(bits[k].members, stored_), stored_[k]},
                                           {{"00", "11"}, !bits[k].is_inverted}));
      if (const std::optional<InputLevel>& reset = bits[k].reset) {
        Net& own = forced.emplace(reset->input, Not(never)).first->second;
        own = And(own, bits[k].reset_value ? stored_[k] : Not(stored_[k]));
      }
    }
    for (const auto& [reset, own] : forced) {
      all_forced = And(all_forced, own);
      any_forced = Or(any_forced, own);
    }
    const Net clocked_state = IsValid(false);
    const Net valid =
        forced.empty() ? clocked_state : Or(clocked_state, And(any_forced, IsValid(true)));
    const Net applied = And(valid, checks_hold);
    const Net specified = trusts_check_bits ? applied : valid;
    Net in_reset = ResetsOf(specification).empty() ? never : all_forced;
    for (const auto& [input, level] : specification.synchronous_resets) {
      const auto port =
          static_cast<Net>(std::ranges::find(layout_.ports(), input) - layout_.ports().begin());
      in_reset = And(in_reset, level ? port : Not(port));
    }
    const Net needed = Or(specified, in_reset);
    netlist_.outputs.assign(1, applied);
    netlist_.outputs.resize(1 + given_.outputs.size(), specified);
    for (const StateLayout::Bit& bit : bits)
      netlist_.outputs.push_back(bit.reset ? specified : needed);
    return std::move(netlist_);
  }

 private:
  Net Add(std::vector<Net> fanins, Cover cover) {
    return netlist_.Add({names_.Fresh(absl::StrCat("check", netlist_.nodes.size())),
                         std::move(fanins), std::move(cover)});
  }
  Net Not(Net a) { return Add({a}, {{"0"}}); }
  Net And(Net a, Net b) { return Add({a, b}, {{"11"}}); }
  Net Or(Net a, Net b) { return Add({a, b}, {{"00"}, false}); }

  Net Parity(const std::vector<int>& terms, const std::vector<Net>& nets) {
    std::deque<Net> open;
    for (const int term : terms) open.push_back(nets[term]);
    for (; open.size() > 1; open.erase(open.begin(), open.begin() + 2))
      open.push_back(Add({open[0], open[1]}, {{"01", "10"}}));
    return open.empty() ? Add({}, {}) : open[0];
  }

  // A function of the code, which is 1 for those states.
  template <class IsOne>
  Net OfCode(const IsOne& is_one) {
    TruthTable table(static_cast<int>(sources_.size()));
    const std::vector<Word>& codes = layout_.code().codes;
    for (int state = 0; meaning_.table != nullptr && state < std::ssize(codes); ++state) {
      if (is_one(state)) table.Set(codes[state]);
    }
    std::vector<Net> pins = sources_;
    if (std::ranges::count(pins, kNoNet) > 0) std::ranges::replace(pins, kNoNet, Add({}, {}));
    return Add(std::move(pins), ShortCover(table));
  }

  // The specification's bit. One that nothing needs is 0.
  Net Decoded(int bit) {
    if (layout_.code().is_recoded())
      return OfCode([&](int state) { return meaning_.table->members[state][0][bit] == '1'; });
    if (sources_[bit] != kNoNet) return sources_[bit];
    if (!IsKnown(bit)) return Add({}, {});
    const clocked::Sum& sum = meaning_.space->relation[bit];
    const Net value = Parity(sum.terms, sources_);
    return sum.constant ? Not(value) : value;
  }

  // Whether the relation gives it from bits that are kept.
  bool IsKnown(int bit) const {
    return meaning_.space != nullptr &&
           std::ranges::none_of(meaning_.space->relation[bit].terms,
                                [&](int term) { return sources_[term] == kNoNet; });
  }

  Net Recoded(int code_bit, const std::vector<Net>& next) {
    Cover cover;
    for (int state = 0; meaning_.table != nullptr && state < meaning_.table->size(); ++state) {
      if ((layout_.code().codes[state] >> code_bit & 1) != 0)
        std::ranges::copy(meaning_.table->members[state], std::back_inserter(cover.cubes));
    }
    return Add(next, std::move(cover));
  }

  // With `in_reset`, for any values of the bits that an asynchronous reset may have just forced.
  Net IsValid(bool in_reset) {
    if (layout_.code().is_recoded())
      return OfCode([&](int state) { return !in_reset || state == 0; });
    Net valid = Add({}, {{""}});
    if (meaning_.space == nullptr) return valid;
    const auto domain = [&](int bit) {
      return AsynchronousResetOf(given_, given_.flip_flops[bit]);
    };
    std::vector<Net> bits;
    for (int bit = 0; bit < given_.flip_flop_count(); ++bit) {
      bits.push_back(sources_[bit] != kNoNet || IsKnown(bit) ? Decoded(bit) : kNoNet);
      const clocked::Sum& sum = meaning_.space->relation[bit];
      if (sources_[bit] == kNoNet || !IsKnown(bit) ||
          clocked::IsFree(meaning_.space->relation, bit) ||
          (in_reset &&
           std::ranges::any_of(sum.terms, [&](int term) { return domain(term) != domain(bit); })))
        continue;
      valid =
          And(valid, Add({Parity(sum.terms, sources_), bits[bit]}, {{"00", "11"}, !sum.constant}));
    }
    return And(valid, meaning_.space->invariant.AddTo(netlist_, bits,
                                                      in_reset ? "forced " : "valid ", in_reset));
  }

  const StateLayout& layout_;
  const StateMeaning& meaning_;
  const Netlist& given_;
  Netlist netlist_;
  NamePool names_;
  std::vector<Net> stored_;   // By bit of the layout.
  std::vector<Net> sources_;  // By part of the code, if it is kept.
};

}  // namespace

Specification LogicFor(const StateLayout& layout, const StateMeaning& meaning) {
  return {.function = LogicBuilder(layout, meaning).Logic(),
          .library = layout.specification().library};
}

Netlist ConditionsFor(const StateLayout& layout, const StateMeaning& meaning,
                      bool trusts_check_bits) {
  return LogicBuilder(layout, meaning).Conditions(trusts_check_bits);
}

InputWord Encoded(const StateLayout& layout, const StateMeaning& meaning,
                  const clocked::State& state) {
  InputWord sources = state;
  if (const StateCode& code = layout.code(); code.is_recoded()) {
    const auto& all = meaning.table->members;
    const auto own = std::ranges::find_if(
        all, [&](const auto& members) { return std::ranges::count(members, state) > 0; });
    sources = FormatWord(code.codes[own == all.end() ? 0 : own - all.begin()],
                         static_cast<int>(code.parts.size()));
  }
  InputWord word;
  for (const StateLayout::Bit& bit : layout.bits()) {
    bool value = (bit.source >= 0 && sources[bit.source] == '1') != bit.is_inverted;
    for (const int member : bit.members) value ^= word[member] == '1';
    word += value ? '1' : '0';
  }
  return word;
}

}  // namespace tscgrid

#include "common/proof/clocked/obligations.h"

#include <numeric>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"

namespace tscgrid::clocked {
namespace {

Net AddIdeal(Netlist& netlist, std::string name, std::vector<Net> fanins, Cover cover) {
  return netlist.Add({std::move(name), std::move(fanins), std::move(cover), nullptr, true});
}

Net AddSum(Netlist& netlist, const std::string& name, const Sum& sum,
           const std::vector<Net>& bits) {
  if (sum.terms.empty()) return AddIdeal(netlist, name, {}, sum.constant ? Cover{{""}} : Cover());
  Net value = bits[sum.terms[0]];
  for (size_t k = 1; k < sum.terms.size(); ++k)
    value =
        AddIdeal(netlist, absl::StrCat(name, ":", k), {value, bits[sum.terms[k]]}, {{"01", "10"}});
  return AddIdeal(netlist, name, {value}, {{sum.constant ? "0" : "1"}});
}

// The start of each netlist: its inputs, and a net for each bit of both circuits.
struct Frame {
  Frame(int input_count, const std::vector<Sum>& sums, const std::vector<bool>& is_variable) {
    for (int i = 0; i < input_count; ++i) {
      inputs.push_back(i);
      netlist.inputs.push_back(absl::StrCat("i:", i));
    }
    std::vector<Net> variables(is_variable.size());
    for (size_t bit = 0; bit < is_variable.size(); ++bit) {
      variables[bit] = netlist.input_count();
      if (is_variable[bit]) netlist.inputs.push_back(absl::StrCat("v:", bit));
    }
    for (const Sum& sum : sums)
      bits.push_back(AddSum(netlist, absl::StrCat("a:", bits.size()), sum, variables));
  }

  // Its state starts at bit `first`. Returns the place of each of its nets.
  std::vector<Net> Add(const TransitionLogic& logic, const char* prefix, int first) {
    std::vector<Net> nets = inputs;
    nets.insert(nets.end(), bits.begin() + first, bits.begin() + first + logic.bits);
    for (Node node : logic.netlist.nodes) {
      node.name.insert(0, prefix);
      for (Net& fanin : node.fanins) fanin = nets[fanin];
      nets.push_back(netlist.Add(std::move(node)));
    }
    for (int j = 0; j < logic.outputs; ++j) outputs.push_back(nets[logic.netlist.outputs[j]]);
    for (int bit = 0; bit < logic.bits; ++bit) next.push_back(nets[logic.NextOf(bit)]);
    return nets;
  }

  void AddOutput(const std::string& name, Net net) {
    netlist.outputs.push_back(AddIdeal(netlist, name, {net}, {{"1"}}));
  }

  // Once both circuits are added: what the relation asks of the next bits from `first` on. A parity
  // of the result is of the result's own bits where it has them, which a solver finds far easier.
  void AddExpected(const Relation& relation, int own_bits, int first) {
    std::vector<int> copy_of(own_bits);
    std::iota(copy_of.begin(), copy_of.end(), 0);
    for (int bit = static_cast<int>(relation.size()) - 1; bit >= own_bits; --bit) {
      if (relation[bit].terms.size() == 1) copy_of[relation[bit].terms[0]] = bit;
    }
    for (int bit = first; bit < std::ssize(relation); ++bit) {
      if (IsFree(relation, bit)) continue;
      Sum sum = relation[bit];
      for (int& term : sum.terms) {
        if (bit < own_bits || sum.terms.size() == 1) break;
        term = copy_of[term];
        sum.constant ^= relation[term].constant;
      }
      netlist.outputs.push_back(AddSum(netlist, absl::StrCat("e:", bit), sum, next));
    }
  }

  Netlist netlist;
  std::vector<Net> inputs;
  std::vector<Net> bits;
  std::vector<Net> outputs;
  std::vector<Net> next;
};

Frame RelatedFrame(int inputs, const Relation& relation) {
  std::vector<bool> is_free(relation.size());
  for (int bit = 0; bit < std::ssize(relation); ++bit) is_free[bit] = IsFree(relation, bit);
  return {inputs, relation, is_free};
}

// Every output is free outside the invariant.
void LimitTo(const Invariant& invariant, Frame frame, Specification& wanted) {
  const Net holds = invariant.AddTo(frame.netlist, frame.bits, "j:");
  for (const std::string& name : wanted.function.OutputNames())
    frame.netlist.outputs.push_back(AddIdeal(frame.netlist, name, {holds}, {{"0"}}));
  wanted.dont_care = std::move(frame.netlist);
}

// That the next state of the frame's circuits is within the relation and the invariant.
Obligation NextIsWithin(Frame frame, const Relation& relation, int own_bits,
                        const Invariant& invariant) {
  Frame wanted = frame;
  wanted.AddExpected(relation, own_bits, 0);
  wanted.netlist.outputs.push_back(AddIdeal(wanted.netlist, "e:j", {}, {{""}}));
  for (int bit = 0; bit < std::ssize(relation); ++bit) {
    if (!IsFree(relation, bit)) frame.AddOutput(absl::StrCat("e:", bit), frame.next[bit]);
  }
  frame.AddOutput("e:j", invariant.AddTo(frame.netlist, frame.next, "k:"));
  return {{.function = std::move(wanted.netlist)}, std::move(frame.netlist)};
}

// By net, whether it leads to the next value of one bit, and to nothing else.
std::vector<bool> PrivateNets(const TransitionLogic& logic) {
  constexpr int kNowhere = -1, kShared = -2;
  const Netlist& netlist = logic.netlist;
  std::vector<int> ends(netlist.net_count(), kNowhere);
  for (int j = 0; j < netlist.output_count(); ++j)
    ends[netlist.outputs[j]] = j < logic.outputs ? kShared : j;
  std::vector<bool> is_private(netlist.net_count());
  for (Net net = netlist.net_count() - 1; net >= netlist.input_count(); --net) {
    is_private[net] = ends[net] >= 0;
    for (const Net fanin : netlist.NodeOf(net).fanins) {
      if (ends[net] != kNowhere)
        ends[fanin] = ends[fanin] == kNowhere || ends[fanin] == ends[net] ? ends[net] : kShared;
    }
  }
  // The argument rests on the flips of the flip-flops' outputs.
  for (int bit = 0; bit < logic.bits; ++bit)
    is_private[logic.places[logic.inputs + 1 + bit]] = false;
  return is_private;
}

}  // namespace

Obligation ClosureObligation(const TransitionLogic& wanted, const Relation& relation,
                             const Invariant& invariant) {
  const Frame start = RelatedFrame(wanted.inputs, relation);
  Frame frame = start;
  frame.Add(wanted, "s", 0);
  Obligation obligation = NextIsWithin(std::move(frame), relation, wanted.bits, invariant);
  LimitTo(invariant, start, obligation.wanted);
  return obligation;
}

Obligation PowerUpObligation(const Subject& subject, const Relation& relation,
                             const Invariant& invariant, const std::vector<Sum>& sources) {
  std::vector<Sum> sums = sources;
  for (int bit = 0; bit < subject.made.bits; ++bit) sums.push_back({{bit}});
  Frame frame(subject.made.inputs, sums, std::vector(subject.made.bits, true));
  for (const auto& [input, level] : subject.startup.resets)
    frame.inputs[input] = AddSum(frame.netlist, absl::StrCat("c:", input), {{}, level}, {});
  frame.Add(subject.wanted, "s", 0);
  frame.Add(subject.made, "r", subject.wanted.bits);
  return NextIsWithin(std::move(frame), relation, subject.wanted.bits, invariant);
}

Obligation StepObligation(const Subject& subject, const Relation& relation,
                          const Invariant& invariant, std::vector<Net>& origins) {
  const int own_bits = subject.wanted.bits, outputs = subject.wanted.outputs;
  const Frame start = RelatedFrame(subject.made.inputs, relation);
  Frame wanted = start;
  wanted.Add(subject.wanted, "s", 0);
  wanted.Add(subject.made, "r", own_bits);
  for (int j = 0; j < outputs; ++j) wanted.AddOutput(absl::StrCat("y:", j), wanted.outputs[j]);
  wanted.AddExpected(relation, own_bits, own_bits);

  Frame found = start;
  const std::vector<Net> nets = found.Add(subject.made, "r", own_bits);
  for (int j = 0; j < outputs; ++j) found.AddOutput(absl::StrCat("y:", j), found.outputs[j]);
  for (int bit = 0; bit < subject.made.bits; ++bit)
    found.AddOutput(absl::StrCat("e:", own_bits + bit), found.next[bit]);
  for (const int rail : {0, 1})
    found.AddOutput(absl::StrCat("z:", rail), found.outputs[outputs + rail]);
  const std::vector<bool> is_private = PrivateNets(subject.made);
  for (size_t net = 0; net < nets.size(); ++net) {
    if (is_private[net])
      found.netlist.nodes[nets[net] - found.netlist.input_count()].is_ideal = true;
  }
  origins.assign(found.netlist.net_count(), kNoNet);
  for (Net net = subject.result.port_count(); net < subject.result.net_count(); ++net) {
    if (subject.made.places[net] != kNoNet) origins[nets[subject.made.places[net]]] = net;
  }
  Obligation obligation{{.function = std::move(wanted.netlist)}, std::move(found.netlist)};
  LimitTo(invariant, start, obligation.wanted);
  return obligation;
}

}  // namespace tscgrid::clocked
